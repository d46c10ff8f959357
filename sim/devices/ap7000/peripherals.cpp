#include "sim/devices/ap7000/peripherals.h"

#include <fmt/core.h>

namespace tonebench::ap7000 {

namespace {

constexpr uint32_t kFlashBase = 0x00000000;
constexpr uint32_t kSdramBase = 0x10000000;
constexpr uint32_t kSramBase = 0x24000000;
constexpr uint32_t kSramSize = 32 * 1024;
constexpr uint32_t kPbaBase = 0xffe00000;
constexpr uint32_t kPbbBase = 0xfff00000;
constexpr uint32_t kSlot = 0x400;

enum InterruptGroup : uint8_t {
    kCompareGroup = 0,
    kUsart0Group = 6,
    kPioAGroup = 13,
    kEicGroup = 19,
    kPmGroup = 20,
    kRtcGroup = 21,
    kTc0Group = 22,
    kAbdacGroup = 27,
};

/// TIOA, TIOB and TCLK of each timer channel: all are function B of port A.
constexpr unsigned kTimerPins[2][TimerBlock::kChannels][3] = {
    {{12, 15, 11}, {13, 16, 19}, {14, 17, 18}},
    {{23, 25, 27}, {24, 26, 30}, {28, 29, 31}},
};

// These let a driver find that nothing is attached, where zeros would make it wait for ever.
constexpr Register kIdleMacb[] = {{"NSR", 0x08, kNotModelled, 0x00000006},  // MDIO is idle.
                                  {"MAN", 0x34, kNotModelled, 0x0000ffff}}; // No PHY answers.
constexpr Register kIdleMci[] = {{"SR", 0x40, kNotModelled, 0x00100025}};   // Response time-out.

struct MissingBlock {
    std::string_view name;
    uint32_t base = 0;
    uint32_t size = kSlot;
    std::span<const Register> idleRegisters{};
};

constexpr MissingBlock kMissingBlocks[] = {
    {"LCDC", 0xff000000, 0x1000},
    {"DMACA", 0xff200000, 0x1000},
    {"USBA_FIFO", 0xff300000, 0x100000},
    {"SPI0", 0xffe00000},
    {"SPI1", 0xffe00400},
    {"TWI", 0xffe00800},
    {"SSC0", 0xffe01c00},
    {"SSC1", 0xffe02000},
    {"SSC2", 0xffe02400},
    {"PSIF", 0xffe03c00},
    {"PWM", 0xfff01400},
    {"MACB0", 0xfff01800, kSlot, kIdleMacb},
    {"MACB1", 0xfff01c00, kSlot, kIdleMacb},
    {"MCI", 0xfff02400, kSlot, kIdleMci},
    {"AC97C", 0xfff02800},
    {"ISI", 0xfff02c00},
    {"USBA", 0xfff03000},
    {"ECC", 0xfff03c00},
};

} // namespace

Peripherals::Peripherals(System& system, const Oscillators& oscillators, Memory& flash,
                         Memory& sdram, std::function<void()> resetCore,
                         const DeviceFactory& factory)
    : system_(system), resetCore_(std::move(resetCore)), clocks_(system.scheduler(), oscillators),
      sram_(system.savedState(), "SRAM", kSramSize, Memory::Kind::Ram),
      intc_(factory.intc(system, clocks_.pbb[kIntcGate])),
      compareLine_(intc_->addLine("COMPARE", kCompareGroup)),
      power_(system, clocks_, intc_->addLine("PM", kPmGroup)), resetCause_(system),
      ports_(makePorts(factory)),
      abdac_(factory.abdac(system, clocks_.pbb[kAbdacGate], clocks_.generic[kAbdacGenericClock],
                           intc_->addLine("ABDAC", kAbdacGroup), {port('B'), 20, Mux::A},
                           {port('B'), 21, Mux::A})),
      rtc_(system, clocks_.pbb[kSystemManagerGate], clocks_.slow, intc_->addLine("RTC", kRtcGroup)),
      watchdog_(system, clocks_.pbb[kSystemManagerGate], clocks_.slow,
                [this] { reset(ResetCause::Watchdog); }),
      eic_(system, clocks_.pbb[kSystemManagerGate],
           {externalInterrupt(0), externalInterrupt(1), externalInterrupt(2), externalInterrupt(3)},
           port('B').net(24)),
      smc_(system, clocks_.pbb[kSmcGate]), sdramc_(system, clocks_.pbb[kSdramcGate]),
      hmatrix_(system, clocks_.pbb[kHmatrixGate]) {
    addUsarts();
    addTimers(factory);
    mapBlocks();
    system.bus().map(kFlashBase, flash, timing_.flash);
    system.bus().map(kSdramBase, sdram, timing_.sdram);
    system.bus().map(kSramBase, sram_, timing_.sram);

    system.savedState().add("bus timing", bytesOf(timing_));
    const auto retime = [this] { timing_ = computeBusTiming(power_, smc_, sdramc_); };
    power_.onDividerChange(retime);
    smc_.onChange(retime);
    sdramc_.onChange(retime);
    resetBlocks(ResetCause::PowerOn);
}

std::vector<std::unique_ptr<Pio>> Peripherals::makePorts(const DeviceFactory& factory) {
    std::vector<std::unique_ptr<Pio>> ports;
    for (unsigned i = 0; i < kPinCounts.size(); ++i) {
        const char letter = static_cast<char>('A' + i);
        ports.push_back(factory.pio(system_, letter, kPinCounts[i], clocks_.pba[kPioAGate + i],
                                    intc_->addLine(fmt::format("PIO{}", letter), kPioAGroup + i)));
    }
    return ports;
}

Eic::Input Peripherals::externalInterrupt(unsigned line) {
    return {port('B').net(25 + line), intc_->addLine(fmt::format("EIC.{}", line), kEicGroup, line)};
}

void Peripherals::addUsarts() {
    const PeripheralPin txd[kUsarts] = {{port('A'), 9, Mux::B},
                                        {port('A'), 18, Mux::A},
                                        {port('B'), 27, Mux::B},
                                        {port('B'), 17, Mux::B}};
    for (unsigned i = 0; i < kUsarts; ++i)
        usarts_.emplace_back(system_, i, clocks_.pba[kUsart0Gate + i],
                             intc_->addLine(fmt::format("USART{}", i), kUsart0Group + i), txd[i]);
}

void Peripherals::addTimers(const DeviceFactory& factory) {
    for (unsigned block = 0; block < std::size(kTimerPins); ++block) {
        const std::string name = fmt::format("TC{}", block);
        const auto wire = [&](unsigned channel) {
            const auto pin = [&](unsigned signal) {
                return PeripheralPin{port('A'), kTimerPins[block][channel][signal], Mux::B};
            };
            return TimerChannel::Wiring{
                intc_->addLine(fmt::format("{}.{}", name, channel), kTc0Group + block, channel),
                pin(0), pin(1), pin(2)};
        };
        timers_.emplace_back(system_, name, clocks_.pbb[kTc0Gate + block], clocks_.slow,
                             std::array{wire(0), wire(1), wire(2)}, factory);
    }
}

void Peripherals::mapBlocks() {
    const auto map = [this](Peripheral& block, uint32_t base, uint32_t size = kSlot) {
        const WaitStates& waits = base >= kPbbBase   ? timing_.pbb
                                  : base >= kPbaBase ? timing_.pba
                                                     : timing_.sram;
        system_.bus().map(base, size, block, waits);
        blocks_.push_back(&block);
    };
    const auto mapEach = [&](auto& blocks, uint32_t base) {
        for (size_t i = 0; i < blocks.size(); ++i)
            map(blocks[i], base + i * kSlot);
    };
    // A reset starts the clocks first, and settles the pins ahead of the blocks that watch them.
    map(power_, 0xfff00000, 0x80);
    map(*abdac_, 0xfff02000);
    for (size_t i = 0; i < ports_.size(); ++i)
        map(*ports_[i], 0xffe02800 + i * kSlot);
    mapEach(usarts_, 0xffe00c00);
    mapEach(timers_, 0xfff00c00);
    map(rtc_, 0xfff00080, 0x30);
    map(watchdog_, 0xfff000b0, 0x10);
    map(eic_, 0xfff00100, 0x40);
    map(*intc_, 0xfff00400);
    map(hmatrix_, 0xfff00800);
    map(smc_, 0xfff03400);
    map(sdramc_, 0xfff03800);
    map(resetCause_, 0xfff000c0, 0x40);
    for (const MissingBlock& block : kMissingBlocks)
        map(unmodelled_.emplace_back(system_, std::string(block.name), block.idleRegisters),
            block.base, block.size);
}

void Peripherals::resetBlocks(ResetCause cause) {
    resetCause_.set(cause);
    for (Peripheral* block : blocks_)
        block->reset();
}

void Peripherals::reset(ResetCause cause) {
    resetBlocks(cause);
    resetCore_();
}

} // namespace tonebench::ap7000
