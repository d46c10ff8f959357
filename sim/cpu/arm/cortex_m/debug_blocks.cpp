#include "sim/cpu/arm/cortex_m/debug_blocks.h"

namespace tonebench::cortex_m {
namespace {

using Access = Register::Access;

// clang-format off
enum DebugOffset : uint32_t {
    kDwtCtrl = 0, kCyccnt = 4,
    kLastPort = 0x7c, kTer = 0xe00, kTpr = 0xe40, kTcr = 0xe80, kLar = 0xfb0, kLsr = 0xfb4,
};

constexpr Register kDwtRegisters[] = {
    {"CTRL", kDwtCtrl, Access::ReadWrite, 0x40000000}, {"CYCCNT", kCyccnt},
    {"CPICNT", 0x08, Access::NotModelled}, {"EXCCNT", 0x0c, Access::NotModelled},
    {"SLEEPCNT", 0x10, Access::NotModelled}, {"LSUCNT", 0x14, Access::NotModelled},
    {"FOLDCNT", 0x18, Access::NotModelled}, {"PCSR", 0x1c, Access::NotModelled},
    {"LAR", kLar, Access::WriteOnly}, {"LSR", kLsr, Access::ReadOnly},
};

constexpr Register kTracePortRegisters[] = {
    {"CSPSR", 0x004, Access::ReadWrite, 1}, {"ACPR", 0x010},
    {"SPPR", 0x0f0, Access::ReadWrite, 1}, {"FFCR", 0x304, Access::ReadWrite, 0x102},
};
// clang-format on

std::span<const Register> itmRegisters() {
    static const RegisterList list({{"TER", kTer, Access::ReadWrite, 1},
                                    {"TPR", kTpr},
                                    {"TCR", kTcr, Access::ReadWrite, 1},
                                    {"LAR", kLar, Access::WriteOnly},
                                    {"LSR", kLsr, Access::ReadOnly}},
                                   {{"STIM", 0, 32}});
    return list.rows();
}

} // namespace

Dwt::Dwt(System& system, const Clock& clock, const uint32_t& demcr)
    : SystemBlock(system, "DWT", kDwtRegisters), clock_(clock), demcr_(demcr) {
    keep(state_);
}

uint32_t Dwt::ticks() const {
    if (!bitIsSet(state_.control, 0))
        return 0;
    return clock_.cycles() - system().processor().counters().sleepCycles;
}

uint32_t Dwt::readRegister(uint32_t offset) {
    constexpr unsigned kTraceEnable = 24;
    if (offset != kCyccnt)
        return offset == kDwtCtrl ? resetValue(kDwtCtrl) | state_.control : 0;
    if (!bitIsSet(demcr_, kTraceEnable))
        warn(Blame::Firmware, offset,
             "counts on the board only under a debugger; set DEMCR.TRCENA");
    return state_.countLessTicks + ticks();
}

void Dwt::writeRegister(uint32_t offset, uint32_t value) {
    const uint32_t count = offset == kCyccnt ? value : state_.countLessTicks + ticks();
    if (offset == kDwtCtrl)
        state_.control = value & 0x007f1fff;
    state_.countLessTicks = count - ticks();
}

Itm::Itm(System& system) : Peripheral(system, "ITM", itmRegisters()) {
    keep(state_);
}

uint32_t Itm::readRegister(uint32_t offset) {
    constexpr uint32_t kReady = 1;
    if (offset <= kLastPort)
        return kReady;
    return offset == kTer ? state_.ports : offset == kTcr ? state_.control : 0;
}

void Itm::writeNarrow(uint32_t offset, uint32_t value, unsigned size) {
    if (offset == kTer) {
        state_.ports = value;
    } else if (offset == kTcr) {
        state_.control = value & 0x007f0f1f;
    } else if (offset == 0 && bitIsSet(state_.ports & state_.control, 0)) {
        std::array<uint8_t, 4> bytes{};
        storeValue(bytes.data(), size, ByteOrder::Little, value);
        state_.written += size;
        system().monitor().consoleWritten({reinterpret_cast<const char*>(bytes.data()), size});
    }
}

InertBlock::InertBlock(System& system, std::string name, std::span<const Register> registers)
    : SystemBlock(system, std::move(name), registers) {
    keep(words_);
}

void InertBlock::reset() {
    for (const Register& entry : registers())
        wordAt(entry.offset) = entry.resetValue;
}

uint32_t& InertBlock::wordAt(uint32_t offset) {
    size_t row = 0;
    while (registers()[row].offset != offset)
        ++row;
    return words_.at(row);
}

std::array<Register, 2> InertBlock::auxiliaryRegisters(uint32_t lineCount) {
    return {{{"ICTR", 4, Access::ReadOnly, (lineCount - 1) / 32}, {"ACTLR", 8}}};
}

std::span<const Register> InertBlock::tracePortRegisters() {
    return kTracePortRegisters;
}

} // namespace tonebench::cortex_m
