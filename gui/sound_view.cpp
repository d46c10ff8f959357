#include "gui/sound_view.h"

#include "gui/plot.h"
#include "gui/units.h"

#include <algorithm>
#include <cmath>

namespace tonebench::gui {
namespace {

constexpr double kSilence = 1e-4;
constexpr double kLowestHertz = 20;
constexpr double kHighestHertz = 20'000;
constexpr double kFloorDecibels = -100;

} // namespace

size_t triggerPoint(std::span<const float> samples, size_t length, size_t period) {
    const size_t latest = samples.size() - std::min(length, samples.size());
    const auto search = samples.first(latest).last(std::min(latest, 2 * period));
    if (search.empty())
        return latest;
    const auto [lowest, highest] = std::minmax_element(search.begin(), search.end());
    const float middle = (*lowest + *highest) / 2;
    // Of several rises in a period, the one after the deepest trough is always the same one.
    const auto half = search.begin() + std::ptrdiff_t(search.size() + 1) / 2;
    const auto rise = std::find_if(std::min_element(search.begin(), half), search.end(),
                                   [middle](float sample) { return sample > middle; });
    return latest - size_t(search.end() - rise);
}

SoundView::SoundView(QWidget* parent) : QWidget(parent) {
    setAccessibleName("Oscilloscope and spectrum");
    setAttribute(Qt::WA_OpaquePaintEvent);
}

void SoundView::showSound(std::span<const StereoLevel> frames, double rate) {
    samples_ = toMono(frames);
    rate_ = rate;
    const auto newest = std::span(samples_).last(std::min(samples_.size(), kFramesWanted / 2));
    level_ = rmsLevel(newest);
    pitch_ = level_ < kSilence ? std::nullopt : estimatePitch(newest, rate);
    spectrum_ = level_ < kSilence ? Spectrum{} : magnitudeSpectrum(samples_, rate);
    update();
}

QString SoundView::pitchText() const {
    if (!pitch_)
        return level_ < kSilence ? "Silence" : "No single pitch";
    const Note note = nearestNote(*pitch_);
    return QString::asprintf("%s · %.1f Hz · %+d cents", note.name.c_str(), *pitch_,
                             qRound(note.cents));
}

void SoundView::paintEvent(QPaintEvent* /*event*/) {
    Plot plot(this);
    const double line = plot.lineHeight();
    const double left = plot.textWidth("-100 dB") + 18;
    const double top = 3.4 * line;
    const double each = (height() - top) / 2;
    const QRectF scope(left, top + 1.4 * line, width() - left - 16, each - 3.6 * line);
    const QRectF spectrum = scope.translated(0, each);

    paintScope(plot, scope);
    paintSpectrum(plot, spectrum);

    if (level_ >= kSilence) {
        plot.label({scope.right(), top / 2}, Qt::AlignRight,
                   QString::asprintf("Level %.1f dB RMS", toDecibels(level_)), plot.theme.faint);
    }
    plot.setFont(scaled(font(), 1.8));
    plot.title({left, top / 2}, Qt::AlignLeft, pitchText(),
               pitch_ ? plot.theme.text : plot.theme.faint);
}

void SoundView::paintScope(Plot& plot, const QRectF& area) const {
    plot.caption(area, "Oscilloscope", "the jack's output, as a share of full scale");
    plot.fillRect(area, plot.theme.lane);
    const double seconds = pitch_ ? std::min(roundStep(2.5 / *pitch_), 0.05) : 0.02;
    const auto length = std::min(size_t(seconds * rate_) + 1, samples_.size());
    const auto period = size_t(std::ceil(rate_ * (pitch_ ? 1 / *pitch_ : 0.02)));
    const auto trace = std::span(samples_).subspan(triggerPoint(samples_, length, period), length);

    float peak = 0.01F;
    for (const float sample : trace)
        peak = std::max(peak, std::abs(sample));
    const double reach = level_ < kSilence ? 1 : std::min(roundStep(peak), 1.0);
    const double edge = std::max<double>(reach, peak) * 1.1;
    const Scale x = Scale::across(area, 0, seconds);
    const Scale y = Scale::upward(area, -edge, edge);
    for (const double tick : {-reach, -reach / 2, 0.0, reach / 2, reach})
        plot.valueTick(area, y.pixel(tick), numberText(tick * 100) + "%");
    for (const double tick : roundTicks(0, seconds, area.width() / 70))
        plot.bottomTick(area, x.pixel(tick), durationText(tick));

    QPolygonF points;
    for (size_t i = 0; i < trace.size(); ++i)
        points.append({x.pixel(double(i) / rate_), y.pixel(trace[i])});
    // Qt strokes a long line far faster with hairlines than with one wide pen.
    plot.setRenderHint(QPainter::Antialiasing);
    plot.setPen(QPen(plot.theme.wave, 0));
    for (const QPointF shift : {QPointF(0, -0.4), QPointF(0.4, 0.3), QPointF(-0.4, 0.3)})
        plot.drawPolyline(points.translated(shift));
    plot.setRenderHint(QPainter::Antialiasing, false);
}

void SoundView::paintSpectrum(Plot& plot, const QRectF& area) const {
    plot.caption(area, "Spectrum", "relative to full scale");
    plot.fillRect(area, plot.theme.lane);
    const Scale x = Scale::across(area, std::log(kLowestHertz), std::log(kHighestHertz));
    const Scale y = Scale::upward(area, kFloorDecibels, 0);
    for (const double tick : roundTicks(kFloorDecibels, 0, area.height() / 28))
        plot.valueTick(area, y.pixel(tick), numberText(tick) + " dB");
    for (const double tick : {20, 50, 100, 200, 500, 1000, 2000, 5000, 10'000, 20'000})
        plot.bottomTick(area, x.pixel(std::log(tick)), frequencyText(tick));

    const std::vector<float>& bins = spectrum_.magnitudes;
    const auto binAt = [&](double pixel) {
        const double share = (pixel - area.left()) / area.width();
        return std::exp(std::lerp(x.low, x.high, share)) / spectrum_.binHertz;
    };
    const QColor body = withAlpha(plot.theme.wave, 0.3);
    const double step = 1 / devicePixelRatioF();
    std::optional<double> previous;
    for (int column = 0; !bins.empty() && column < area.width() / step; ++column) {
        const double pixel = area.left() + column * step;
        const double from = binAt(pixel);
        const auto first = size_t(from);
        const auto last = size_t(binAt(pixel + step));
        if (last + 1 >= bins.size())
            break;
        const double decibels =
            first == last ? std::lerp(toDecibels(bins[first]), toDecibels(bins[first + 1]),
                                      from - double(first))
                          : toDecibels(*std::max_element(&bins[first + 1], &bins[last + 1]));
        const double top = y.pixel(std::clamp(decibels, kFloorDecibels, 0.0));
        plot.bar(pixel, pixel + step, top, area.bottom(), body, 0);
        plot.bar(pixel, pixel + step, top, previous.value_or(top), plot.theme.wave);
        previous = top;
    }
}

} // namespace tonebench::gui
