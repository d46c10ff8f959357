#pragma once

#include "sim/formats/image.h"

namespace tonebench {

/// One number in the firmware's memory.
struct Variable {
    enum class Kind : uint8_t { Unsigned, Signed, Float };

    uint32_t address = 0;
    uint32_t size = 4; ///< 1, 2, 4 or 8 bytes.
    Kind kind = Kind::Signed;
    ByteOrder order = ByteOrder::Big;
    uint8_t bitPosition = 0;
    uint8_t bitWidth = 0; ///< 0 unless it is a bit field.
    /// False where the image has no type for it, so that it is taken as a signed integer.
    bool typeKnown = false;

    /// Its value, given the `size` bytes at its address.
    double decode(const uint8_t* bytes) const;
};

/// Finds a global or a static, or a part of one: `count`, `voices[2].phase`, `sound.c:count`.
/// Throws InputError, which suggests a similar name, if that is not one number in this image.
Variable findVariable(const Image& image, std::string_view expression);

/// The names, sorted, of the globals and statics that findVariable() takes as they are.
std::vector<std::string> scalarVariableNames(const Image& image);

} // namespace tonebench
