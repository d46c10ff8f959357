#pragma once

#include "sim/audio/signal_analysis.h"

#include <QWidget>

namespace tonebench::gui {

class Plot;

/// Where a triggered trace of `length` samples starts: at a rise through the middle level, the same
/// one in each `period`, so that a steady tone stands still.
size_t triggerPoint(std::span<const float> samples, size_t length, size_t period);

/// The oscilloscope and the spectrum of what the jack plays, under its pitch.
class SoundView : public QWidget {
public:
    /// Enough to tell apart two semitones in the middle of a piano.
    static constexpr size_t kFramesWanted = 8192;

    explicit SoundView(QWidget* parent = nullptr);

    void showSound(std::span<const StereoLevel> frames, double rate);
    /// Such as "A4 · 440.0 Hz · +0 cents".
    QString pitchText() const;

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    void paintScope(Plot& plot, const QRectF& area) const;
    void paintSpectrum(Plot& plot, const QRectF& area) const;

    std::vector<float> samples_;
    double rate_ = 48'000;
    double level_ = 0;
    std::optional<double> pitch_;
    Spectrum spectrum_;
};

} // namespace tonebench::gui
