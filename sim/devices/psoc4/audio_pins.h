#pragma once

#include "sim/devices/psoc4/wire.h"
#include "sim/kernel/system.h"

namespace tonebench::psoc4 {

/// Passes the edges of the audio pins on as sound, and their mean on to the graphs.
class AudioPins {
public:
    static constexpr uint32_t kLeft = 1, kRight = 2;

    explicit AudioPins(System& system);

    /// `channels` is kLeft, kRight or both. The edges may be up to Generator::kLongestLag old.
    void follow(uint32_t channels, bool wasHigh, Edges edges);

private:
    struct Channel {
        Time lastEdge = 0;
        Time windowStart = 0;
        Time highInWindow = 0;
    };

    void draw(uint32_t channels, float level, Time time);
    void drawRestingLevels();

    struct State {
        StereoLevel level;
        StereoLevel drawn;
        std::array<Channel, 4> channels; ///< By the mask.
    } state_;
    System& system_;
    Event rest_;
};

} // namespace tonebench::psoc4
