#pragma once

#include "sim/runner/simulation.h"

#include <deque>

namespace tonebench {

/// The latest minute of what the jack has played.
class SoundTape {
public:
    static constexpr Time kLongest = 60 * kSecond;

    /// Takes what is new. With more than a second between calls, the older sound is dropped.
    void catchUp(const Simulation& simulation);

    bool empty() const { return frames_.empty(); }
    double startSeconds() const;
    double endSeconds() const;
    /// The bytes of a WAV file, which is mono if the channels are the same.
    std::string wav() const;

private:
    std::deque<std::array<int16_t, 2>> frames_;
    uint64_t end_ = 0; ///< The number of the next frame.
};

} // namespace tonebench
