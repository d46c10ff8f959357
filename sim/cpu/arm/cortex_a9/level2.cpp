#include "sim/cpu/arm/cortex_a9/level2.h"

namespace tonebench::cortex_a9 {
namespace {

using enum Register::Access;

enum Offset : uint32_t {
    kControl = 0x100,
    kSync = 0x730,
    kInvalidateLine = 0x770,
    kInvalidateWays = 0x77c,
    kFlushLine = 0x7f0,
    kFlushIndex = 0x7f8,
    kFlushWays = 0x7fc,
};

constexpr Register kRegisters[] = {
    {"CONTROL", kControl, ReadWrite, 0, "EN:0"},
    {"CACHE_ID", 0x000, ReadOnly, 0x410030c9},
    {"CACHE_TYPE", 0x004, ReadOnly, 0x1a340340},
    {"AUX_CONTROL", 0x104, ReadWrite, 0x02060000, "WAY_SIZE:19-17 ASSOCIATIVITY:16"},
    {"TAG_RAM_CONTROL", 0x108},
    {"DATA_RAM_CONTROL", 0x10c},
    {"EV_COUNTER_CTRL", 0x200, NotModelled},
    {"INT_MASK", 0x214},
    {"INT_MASK_STATUS", 0x218, ReadOnly},
    {"INT_RAW_STATUS", 0x21c, ReadOnly},
    {"INT_CLEAR", 0x220, WriteOnly},
    {"CACHE_SYNC", kSync},
    {"INV_PA", kInvalidateLine},
    {"INV_WAY", kInvalidateWays},
    {"CLEAN_PA", 0x7b0},
    {"CLEAN_INDEX", 0x7b8},
    {"CLEAN_WAY", 0x7bc},
    {"CLEAN_INV_PA", kFlushLine},
    {"CLEAN_INV_INDEX", kFlushIndex},
    {"CLEAN_INV_WAY", kFlushWays},
    {"D_LOCKDOWN0", 0x900, NotModelled},
    {"I_LOCKDOWN0", 0x904, NotModelled},
    {"ADDR_FILTERING_START", 0xc00, ReadWrite, 1},
    {"ADDR_FILTERING_END", 0xc04, ReadWrite, 0xc0000000},
    {"DEBUG_CTRL", 0xf40},
    {"PREFETCH_CTRL", 0xf60},
    {"POWER_CTRL", 0xf80},
};

size_t rowOf(uint32_t offset) {
    const auto isAt = [offset](const Register& row) { return row.offset == offset; };
    return std::find_if(std::begin(kRegisters), std::end(kRegisters), isAt) - kRegisters;
}

} // namespace

Level2::Level2(System& system) : Peripheral(system, "L2C", kRegisters) {
    keep(values_);
    system.savedState().add("L2 tags", bytesOf(tags_));
    reset();
}

void Level2::reset() {
    for (const Register& row : kRegisters)
        values_.at(rowOf(row.offset)) = row.resetValue;
    tags_ = {};
}

bool Level2::supplies(uint32_t physical) {
    if (values_[rowOf(kControl)] % 2 == 0)
        return false;
    const bool hit = tags_.holds(physical);
    if (!hit)
        tags_.fill(physical);
    return hit;
}

uint32_t Level2::readRegister(uint32_t offset) {
    return values_[rowOf(offset)];
}

void Level2::writeRegister(uint32_t offset, uint32_t value) {
    if (offset < kSync || offset > kFlushWays)
        values_[rowOf(offset)] = value;
    else if (offset == kInvalidateLine || offset == kFlushLine)
        tags_.evict(value);
    else if (offset == kInvalidateWays || offset == kFlushWays)
        tags_.evictWays(value);
    else if (offset == kFlushIndex)
        tags_.evictBySetAndWay(value << 1 >> 29 << 29 | (value & 0xffff)); // The way is in 30:28.
}

} // namespace tonebench::cortex_a9
