#pragma once

#include "sim/devices/parts/push_switch.h"
#include "sim/runner/board.h"

namespace tonebench::stk1000 {

constexpr size_t kColumns = 8; ///< Each has a switch and an LED.

struct PortPin {
    char port = 'A';
    unsigned pin = 0;
    bool operator==(const PortPin&) const = default;
};

/// The board itself holds these low: the audio filter's inputs, and two outputs of the idle
/// Ethernet PHY. So real boards read 0x7fcfffff on PIOB and 0xffff3fff on PIOC.
constexpr PortPin kPinsHeldLow[] = {{'B', 20}, {'B', 21}, {'C', 14}, {'C', 15}};

/// What the settings say: where the two flat cables lead, and how the switches behave.
struct Cabling {
    using Cable = std::array<PortPin, kColumns>;
    Cable switches;
    Cable leds;
    Bounce bounce;
};

std::vector<SettingInfo> describeSettings();
/// Throws InputError.
Cabling parseCabling(const Settings& settings);

} // namespace tonebench::stk1000
