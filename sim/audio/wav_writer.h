#pragma once

#include "sim/kernel/monitor.h"

#include <memory>
#include <span>
#include <string>

namespace tonebench {

/// Streams 16-bit stereo to a WAV file, which appears under its name at finish(). Levels beyond
/// full scale are clipped. Every failure throws InputError.
class WavWriter {
public:
    static constexpr uint32_t kRate = 48'000;

    explicit WavWriter(const std::string& path);
    ~WavWriter();

    void write(std::span<const StereoLevel> frames);
    /// Takes back the latest frames, unless they have gone into a pipe.
    void unwrite(uint64_t frames);
    void finish();

private:
    struct Stream;
    std::unique_ptr<Stream> stream_;
};

} // namespace tonebench
