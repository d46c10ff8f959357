#include "sim/devices/ap7000/memory_controllers.h"

#include "sim/devices/ap7000/timing.h"
#include "sim/kernel/bits.h"

namespace tonebench::ap7000 {

namespace {

enum SmcOffset : uint32_t { SETUP = 0x0, PULSE = 0x4, CYCLE = 0x8, MODE = 0xc };
constexpr uint32_t kChipSelects = 6;
constexpr uint32_t kChipSelectStride = 0x10;
constexpr uint32_t kPageMode = 1U << 24;

std::span<const Register> smcTable() {
    static const RegisterTable registers{
        {{"SETUP", SETUP, kReadWrite, 0x01010101}, kChipSelects, kChipSelectStride},
        {{"PULSE", PULSE, kReadWrite, 0x01010101}, kChipSelects, kChipSelectStride},
        {{"CYCLE", CYCLE, kReadWrite, 0x00030003}, kChipSelects, kChipSelectStride},
        // Sixteen bits wide, or the chip could not start from its flash.
        {{"MODE", MODE, kReadWrite, 0x10001103}, kChipSelects, kChipSelectStride},
    };
    return registers.rows();
}

/// The two top bits of a nine-bit cycle field count 256 each.
uint32_t cycleLength(uint32_t field) {
    return std::max(1U, 256 * bitField(field, 7, 2) + bitField(field, 0, 7));
}

constexpr uint32_t kSdramConfiguration = 0x08;

constexpr Register kSdramcRegisters[] = {
    {"MR", 0x00, kReadWrite},
    {"TR", 0x04, kReadWrite},
    {"CR", kSdramConfiguration, kReadWrite, 0x852372c0},
    {"HSR", 0x0c, kReadWrite},
    {"LPR", 0x10, kReadWrite},
    {"IER", 0x14, kNotModelled},
    {"IDR", 0x18, kNotModelled},
    {"IMR", 0x1c, kReadOnly},
    {"ISR", 0x20, kReadOnly},
    {"MDR", 0x24, kReadWrite},
};

std::span<const Register> hmatrixTable() {
    static const RegisterTable registers{
        {{"MCFG", 0x000, kReadWrite, 0x00000002}, 16},
        {{"SCFG", 0x040, kReadWrite, 0x00010010}, 16},
        {{"PRAS", 0x080}, 16, 8},
        {{"PRBS", 0x084}, 16, 8},
        {{"MRCR", 0x100, kNotModelled}},
        {{"SFR", 0x110}, 16},
    };
    return registers.rows();
}

} // namespace

Smc::Smc(System& system, const Clock& busClock)
    : RegisterFile(system, "SMC", smcTable(), busClock) {}

void Smc::writeRegister(uint32_t offset, uint32_t newValue) {
    if (offset % kChipSelectStride == MODE && (newValue & kPageMode) != 0)
        warn(Blame::NotModelled, offset,
             "asks for page mode, which is not modelled: each read takes a whole cycle");
    RegisterFile::writeRegister(offset, newValue);
}

WaitStates Smc::waitStates(unsigned chipSelect) const {
    const uint32_t cycle = value(chipSelect * kChipSelectStride + CYCLE);
    const uint32_t width = bitField(value(chipSelect * kChipSelectStride + MODE), 12, 2);
    return {.setup = timing::kBusRequest,
            .perRead = cycleLength(cycle >> 16),
            .perWrite = cycleLength(cycle),
            .beatBytes = 1U << std::min(width, 2U)};
}

Sdramc::Sdramc(System& system, const Clock& busClock)
    : RegisterFile(system, "SDRAMC", kSdramcRegisters, busClock) {}

/// Every transfer is taken to open its row: TRCD, then the CAS latency, then a burst.
WaitStates Sdramc::waitStates() const {
    const uint32_t configuration = value(kSdramConfiguration);
    const uint32_t rowToColumn = bitField(configuration, 20, 4);
    const uint32_t casLatency = bitField(configuration, 5, 2);
    return {.setup = timing::kBusRequest + rowToColumn + casLatency,
            .perRead = timing::kSdramBeat,
            .perWrite = timing::kSdramBeat,
            .beatBytes = bitIsSet(configuration, 7) ? 2U : 4U};
}

Hmatrix::Hmatrix(System& system, const Clock& busClock)
    : RegisterFile(system, "HMATRIX", hmatrixTable(), busClock) {}

} // namespace tonebench::ap7000
