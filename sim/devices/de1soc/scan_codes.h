#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

namespace tonebench::de1soc {

/// A key of a 104-key keyboard.
struct Ps2Key {
    std::string_view name;
    uint16_t code = 0;          ///< Of scan code set 2, with its prefix if it has one: 0xe075.
    std::string_view hostKey{}; ///< As ControlInfo::key. Empty where that is the name itself.

    std::vector<uint8_t> make() const;
    std::vector<uint8_t> release() const;
    /// Empty for a key that does not repeat.
    std::vector<uint8_t> repeat() const;
};

std::span<const Ps2Key> ps2Keys();

} // namespace tonebench::de1soc
