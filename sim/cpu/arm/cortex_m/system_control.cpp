#include "sim/cpu/arm/cortex_m/system_control.h"

#include "sim/cpu/arm/cortex_m/core.h"

namespace tonebench::cortex_m {
namespace {

// clang-format off
enum ControlOffset : uint32_t {
    kCpuid = 0x00, kIcsr = 0x04, kVtor = 0x08, kAircr = 0x0c, kScr = 0x10, kCcr = 0x14,
    kShpr1 = 0x18, kShpr2 = 0x1c, kShpr3 = 0x20, kShcsr = 0x24, kCfsr = 0x28, kHfsr = 0x2c,
    kDfsr = 0x30, kMmfar = 0x34, kBfar = 0x38, kAfsr = 0x3c, kCpacr = 0x88,
    kMpuType = 0x90, kMpuCtrl = 0x94, kMpuRnr = 0x98, kMpuRbar = 0x9c, kMpuLast = 0xb8,
    kDhcsr = 0xf0, kDemcr = 0xfc, kStir = 0x200, kFpccr = 0x234, kFpcar = 0x238, kFpdscr = 0x23c,
};

constexpr auto kReadOnly = Register::Access::ReadOnly;
constexpr auto kWritable = Register::Access::ReadWrite;

constexpr std::string_view kIcsrFields = "VECTACTIVE:8-0 RETTOBASE:11 VECTPENDING:20-12 ISRPENDING:22 PENDSTSET:26 PENDSVSET:28 NMIPENDSET:31";
constexpr std::string_view kScrFields = "SLEEPONEXIT:1 SLEEPDEEP:2 SEVONPEND:4";

constexpr Register kM4Registers[] = {
    {"CPUID", kCpuid, kReadOnly, 0x410fc241},
    {"ICSR", kIcsr, kWritable, 0, kIcsrFields}, {"VTOR", kVtor}, {"AIRCR", kAircr, kWritable, 0xfa050000}, {"SCR", kScr, kWritable, 0, kScrFields},
    {"CCR", kCcr, kWritable, 0x200},
    {"SHPR1", kShpr1}, {"SHPR2", kShpr2}, {"SHPR3", kShpr3, kWritable, 0, "PENDSV:23-16 SYSTICK:31-24"}, {"SHCSR", kShcsr},
    {"CFSR", kCfsr, kWritable, 0, "IACCVIOL:0 DACCVIOL:1 MMARVALID:7 IBUSERR:8 PRECISERR:9 IMPRECISERR:10 BFARVALID:15 UNDEFINSTR:16 INVSTATE:17 INVPC:18 NOCP:19 UNALIGNED:24 DIVBYZERO:25"}, {"HFSR", kHfsr, kWritable, 0, "VECTTBL:1 FORCED:30"}, {"DFSR", kDfsr}, {"MMFAR", kMmfar}, {"BFAR", kBfar},
    {"AFSR", kAfsr}, {"CPACR", kCpacr, kWritable, 0, "CP10:21-20 CP11:23-22"},
    {"MPU_TYPE", kMpuType, kReadOnly, 0x800}, {"MPU_CTRL", kMpuCtrl}, {"MPU_RNR", kMpuRnr},
    {"MPU_RBAR", kMpuRbar}, {"MPU_RASR", 0xa0}, {"MPU_RBAR_A1", 0xa4}, {"MPU_RASR_A1", 0xa8},
    {"MPU_RBAR_A2", 0xac}, {"MPU_RASR_A2", 0xb0}, {"MPU_RBAR_A3", 0xb4}, {"MPU_RASR_A3", kMpuLast},
    {"DHCSR", kDhcsr}, {"DEMCR", kDemcr}, {"STIR", kStir, Register::Access::WriteOnly},
    {"FPCCR", kFpccr, kWritable, 0xc0000000}, {"FPCAR", kFpcar}, {"FPDSCR", kFpdscr},
    {"MVFR0", 0x240, kReadOnly, 0x10110021}, {"MVFR1", 0x244, kReadOnly, 0x11000011},
};

constexpr Register kM0Registers[] = {
    {"CPUID", kCpuid, kReadOnly, 0x410cc200},
    {"ICSR", kIcsr, kWritable, 0, kIcsrFields}, {"VTOR", kVtor, kReadOnly}, {"AIRCR", kAircr, kWritable, 0xfa050000},
    {"SCR", kScr, kWritable, 0, kScrFields}, {"CCR", kCcr, kReadOnly, 0x208}, {"SHPR2", kShpr2}, {"SHPR3", kShpr3, kWritable, 0, "PENDSV:23-16 SYSTICK:31-24"},
    {"SHCSR", kShcsr, kReadOnly}, {"DHCSR", kDhcsr},
};
// clang-format on

struct StatusBit {
    Exception exception;
    unsigned position;
};

constexpr StatusBit kActiveBits[] = {{kMemManage, 0}, {kBusFault, 1}, {kUsageFault, 3},
                                     {kSvCall, 7},    {kPendSv, 10},  {kSysTick, 11}};
constexpr StatusBit kPendedBits[] = {
    {kUsageFault, 12}, {kMemManage, 13}, {kBusFault, 14}, {kSvCall, 15}};
constexpr StatusBit kEnableBits[] = {{kMemManage, 16}, {kBusFault, 17}, {kUsageFault, 18}};
/// In ICSR. The bit below each of the last two clears it.
constexpr StatusBit kPendSetBits[] = {{kNmi, 31}, {kPendSv, 28}, {kSysTick, 26}};

uint32_t gather(const Nvic& nvic, bool (Nvic::*holds)(uint32_t) const,
                std::span<const StatusBit> bits) {
    uint32_t word = 0;
    for (const StatusBit& bit : bits)
        word |= (nvic.*holds)(bit.exception) ? 1U << bit.position : 0;
    return word;
}

bool isRegionBase(uint32_t offset) {
    return offset >= kMpuRbar && offset < kMpuLast && offset % 8 == kMpuRbar % 8;
}

} // namespace

SystemControl::SystemControl(System& system, Model model, Core& core, Nvic& nvic)
    : SystemBlock(system, "SCB",
                  model == Model::M0 ? std::span<const Register>(kM0Registers) : kM4Registers),
      model_(model), core_(core), nvic_(nvic) {
    keep(state_);
}

void SystemControl::reset() {
    state_ = {.ccr = resetValue(kCcr)};
}

bool SystemControl::actsOnOnes(uint32_t offset) const {
    return offset == kIcsr || offset == kCfsr || offset == kHfsr;
}

std::pair<uint32_t*, uint32_t> SystemControl::storage(uint32_t offset) {
    if (offset >= kMpuRbar && offset <= kMpuLast)
        return isRegionBase(offset)
                   ? std::pair(&state_.mpuRegions[state_.mpuRegion][0], ~0x1fU)
                   : std::pair(&state_.mpuRegions[state_.mpuRegion][1], 0x173fff3fU);
    switch (offset) {
    case kVtor: return {&state_.vtor, 0xffffff80};
    case kScr: return {&state_.scr, 0x16};
    case kCcr: return {&state_.ccr, 0x31b};
    case kMmfar:
    case kBfar: return {&state_.faultAddress, ~0U};
    case kCpacr: return {&state_.cpacr, 0x00f00000};
    case kMpuCtrl: return {&state_.mpuControl, 7};
    case kMpuRnr: return {&state_.mpuRegion, 7};
    case kDemcr: return {&state_.demcr, 0x010f07f1};
    case kFpccr: return {&state_.fpccr, 0xc000017b};
    case kFpcar: return {&state_.fpcar, ~7U};
    case kFpdscr: return {&state_.fpdscr, arm::fpscr::kModes};
    default: return {nullptr, 0};
    }
}

uint32_t SystemControl::interruptStatus() const {
    const bool returnsToThread = model_ != Model::M0 && nvic_.activeCount() <= 1;
    return core_.state().registers.exception | (returnsToThread ? 1U << 11 : 0) |
           nvic_.next() << 12 | (nvic_.interruptIsPending() ? 1U << 22 : 0) |
           gather(nvic_, &Nvic::isPending, kPendSetBits);
}

uint32_t SystemControl::handlerStatus() const {
    return gather(nvic_, &Nvic::isActive, kActiveBits) |
           gather(nvic_, &Nvic::isPending, kPendedBits) |
           gather(nvic_, &Nvic::isEnabled, kEnableBits);
}

uint32_t SystemControl::readRegister(uint32_t offset) {
    if (const uint32_t* word = storage(offset).first)
        return *word | (isRegionBase(offset) ? state_.mpuRegion : 0);
    switch (offset) {
    case kIcsr: return interruptStatus();
    case kAircr: return resetValue(kAircr) | nvic_.grouping() << 8;
    case kShpr1:
    case kShpr2:
    case kShpr3: return nvic_.priorities(kMemManage + offset - kShpr1);
    case kShcsr: return handlerStatus();
    case kCfsr: return state_.cfsr;
    case kHfsr: return state_.hfsr;
    default: return resetValue(offset);
    }
}

void SystemControl::writeRegister(uint32_t offset, uint32_t value) {
    if (isRegionBase(offset) && bitIsSet(value, 4))
        state_.mpuRegion = value & 7;
    if (const auto [word, writable] = storage(offset); word != nullptr)
        *word = value & writable;

    switch (offset) {
    case kIcsr: return writeInterruptControl(value);
    case kAircr: return writeResetControl(value);
    case kShpr1:
    case kShpr2:
    case kShpr3: return nvic_.setPriorities(kMemManage + offset - kShpr1, value);
    case kShcsr:
        for (const StatusBit& bit : kEnableBits)
            nvic_.setEnabled(bit.exception, bitIsSet(value, bit.position));
        for (const StatusBit& bit : kPendedBits)
            nvic_.setPending(bit.exception, bitIsSet(value, bit.position));
        break;
    case kCfsr: state_.cfsr &= ~value; break;
    case kHfsr: state_.hfsr &= ~value; break;
    case kCpacr:
    case kFpccr: return core_.recheckFpu();
    case kMpuCtrl:
        if (bitIsSet(value, 0))
            warn(Blame::NotModelled, offset, "enables the MPU, whose regions are not enforced");
        break;
    case kStir:
        if (bitField(value, 0, 9) < nvic_.lineCount())
            nvic_.setPending(kFirstInterrupt + bitField(value, 0, 9), true);
        break;
    default: break;
    }
}

void SystemControl::writeInterruptControl(uint32_t value) {
    for (const StatusBit& bit : kPendSetBits) {
        if (bitIsSet(value, bit.position))
            nvic_.setPending(bit.exception, true);
        else if (bit.exception != kNmi && bitIsSet(value, bit.position - 1))
            nvic_.setPending(bit.exception, false);
    }
}

void SystemControl::writeResetControl(uint32_t value) {
    constexpr uint32_t kKey = 0x05fa;
    if (value >> 16 != kKey)
        return warn(Blame::Firmware, kAircr,
                    "ignores a write without the key 0x05fa in its top half");
    if (model_ != Model::M0)
        nvic_.setGrouping(bitField(value, 8, 3));
    if (bitIsSet(value, 2))
        core_.requestSystemReset();
}

} // namespace tonebench::cortex_m
