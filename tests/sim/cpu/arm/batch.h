#pragma once

#include "random_code.h"

#include <string>

namespace tonebench::arm {

/// Random streams that each run from several sets of registers, and the memory to start from.
class Batch {
public:
    static constexpr uint32_t kCode = 0x08000000;
    static constexpr uint32_t kRam = 0x20000000;
    static constexpr uint32_t kBytes = 0x40000;

    /// Thumb source that runs every stream from the label `next`, and ends with `done`. A core's
    /// own set-up goes ahead of it, and may use the words TICK and TICKS.
    static std::string_view harness();

    /// `start` is all that, assembled for kCode.
    Batch(const Dialect& forDialect, std::vector<uint8_t> start, unsigned seed);

    /// Throws if it does not come to the end.
    std::vector<uint8_t> ramAfterUnicorn() const;
    /// Names the first word that differs, with the stream that it came from.
    std::string difference(std::span<const uint8_t> actual,
                           std::span<const uint8_t> expected) const;

    Dialect dialect;
    std::vector<uint8_t> code;
    std::vector<uint32_t> ram;
    size_t instructions = 0;

private:
    size_t recordWords() const;
    void fillRecord(RandomCode& random, uint32_t entry, uint32_t* record) const;
    void addStream(const RandomCode::Instructions& stream);
    std::string listing(uint32_t address) const;
};

} // namespace tonebench::arm
