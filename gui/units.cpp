#include "gui/units.h"

#include <QLocale>

#include <cmath>

namespace tonebench::gui {
namespace {

QString threeFigures(double value) {
    return std::abs(value) < 999.5 ? QString::number(value, 'g', 3) : numberText(std::round(value));
}

QString grouped(const QString& digits) {
    QString text = digits;
    for (qsizetype at = 3; at < text.size(); at += 4)
        text.insert(at, QChar(0x202f));
    return text;
}

} // namespace

QString durationText(double seconds) {
    const double size = std::abs(seconds);
    if (size >= 0.9995 || size == 0)
        return threeFigures(seconds) + " s";
    if (size >= 0.9995e-3)
        return threeFigures(seconds * 1e3) + " ms";
    if (size >= 0.9995e-6)
        return threeFigures(seconds * 1e6) + " µs";
    return threeFigures(seconds * 1e9) + " ns";
}

QString momentText(Time time, Time resolution) {
    int decimals = 0;
    for (Time unit = kSecond; unit > std::max<Time>(resolution, 1); unit /= 10)
        ++decimals;
    const QString fraction = QString::number(time % kSecond).rightJustified(12, '0').left(decimals);
    return QString::number(time / kSecond) + (decimals > 0 ? "." : "") + grouped(fraction) + " s";
}

QString frequencyText(double hertz) {
    if (hertz >= 999.5e3)
        return threeFigures(hertz / 1e6) + " MHz";
    return hertz >= 999.5 ? threeFigures(hertz / 1e3) + " kHz" : threeFigures(hertz) + " Hz";
}

QString numberText(double value) {
    if (value == std::round(value) && std::abs(value) < 1e15)
        return QLocale(QLocale::English).toString(static_cast<qlonglong>(value));
    return QString::number(value);
}

QString shareText(double share) {
    return share > 0 && share < 0.0005 ? "<0.1%" : QString::number(share * 100, 'f', 1) + "%";
}

QString countText(uint64_t count, const QString& one, const QString& many) {
    return numberText(static_cast<double>(count)) + " " + (count == 1 ? one : many);
}

double roundStep(double least) {
    const double decade = std::pow(10, std::floor(std::log10(least)));
    for (const double factor : {1, 2, 5}) {
        if (factor * decade >= least * (1 - 1e-9))
            return factor * decade;
    }
    return 10 * decade;
}

std::vector<double> roundTicks(double low, double high, double most) {
    std::vector<double> ticks;
    if (!std::isfinite(high - low) || high <= low)
        return ticks;
    const double step = roundStep((high - low) / std::max(most, 1.0));
    const double first = std::ceil(low / step);
    const auto count = static_cast<int>(std::floor(high / step + 1e-9) - first) + 1;
    ticks.reserve(std::max(count, 0));
    for (int i = 0; i < count; ++i)
        ticks.push_back((first + i) * step);
    return ticks;
}

} // namespace tonebench::gui
