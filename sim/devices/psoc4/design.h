#pragma once

#include "sim/devices/psoc4/memory_map.h"

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace tonebench::psoc4 {

struct PinId {
    unsigned port = 0;
    unsigned pin = 0;

    std::string name() const { return {'P', char('0' + port), '.', char('0' + pin)}; }
    bool operator==(const PinId&) const = default;
};

/// What the digital blocks hold and how they are connected, which the chip's routing bits would say
/// if they were documented. Every name in it must lead somewhere, and no connection in a circle.
struct Design {
    /// An output, such as "PWM1.pwm" or "TCPWM0.line", or a pin, such as "P2.7".
    struct Source {
        std::string name;
        bool inverted = false;
    };

    /// The blocks that hold a PWM's registers. A datapath of 16 bits takes the next block too.
    struct Placement {
        std::string name;
        unsigned datapath = 0;
        unsigned control = 0;
        std::optional<unsigned> status{};
    };
    struct Pwm : Placement {
        unsigned bits = 8;
        std::optional<unsigned> divider{}; ///< Without one it counts HFCLK.
        std::optional<Placement> selector{};
    };
    struct Control {
        std::string name;
        unsigned udb = 0;
    };
    struct Status {
        std::string name;
        unsigned udb = 0;
        std::map<unsigned, Source> inputs{}; ///< By bit.
        uint32_t sticky = 0;                 ///< These bits stay set until they are read.
    };

    std::vector<Pwm> pwms;
    std::vector<Control> controls;
    std::vector<Status> statuses;
    std::vector<std::pair<PinId, Source>> pins;
    std::map<unsigned, Source> interrupts;
    std::vector<PinId> inputPins; ///< Those that are a source.
    /// One pin for both channels, or the left and the right.
    std::vector<PinId> audio;
};

} // namespace tonebench::psoc4
