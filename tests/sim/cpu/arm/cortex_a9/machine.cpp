#include "machine.h"

#include "../assembler.h"

namespace tonebench::cortex_a9 {
namespace {

constexpr std::string_view kPreamble = R"(
    RAM = 0x20000000; STACK = 0x20040000; TABLE = 0x10000000; ON_CHIP = 0xffff0000
    PERIOD = 0xff202000; CLEAR = PERIOD + 4; FIQ = PERIOD + 8; L2_CONTROL = 0xfffef100
    CACHED = 0x1c0e; ORDERED = 0xc02
    .macro map_flat
        ldr r0, =TABLE
        mcr p15, 0, r0, c2, c0, 0
        mov r1, #0
        movw r2, #CACHED
    9:  cmp r1, #0x40000000
        movweq r2, #ORDERED
        orr r3, r1, r2
        str r3, [r0], #4
        adds r1, #0x100000
        bne 9b
        mov r0, #1
        mcr p15, 0, r0, c3, c0, 0
    .endm
    .macro control set, clear=0
        mrc p15, 0, r0, c1, c0, 0
        orr r0, #\set
        bic r0, #\clear
        mcr p15, 0, r0, c1, c0, 0
    .endm
    .macro caches_on
        map_flat
        control 5, 2
    .endm
    .weak undefined, svcall, prefetch_abort, data_abort, irq, fiq
    .global _start
_start:
    b 8f
    .irp name, undefined, svcall, prefetch_abort, data_abort, _start, irq, fiq
        b \name
    .endr
8:
)";

constexpr uint32_t kStack = 0x20040000;
constexpr Register kTickerRegisters[] = {{"PERIOD", 0}, {"CLEAR", 4}, {"FIQ", 8}};

} // namespace

Program assemble(std::string_view source, uint32_t origin) {
    return {origin,
            arm::assembleImage(std::string(kPreamble).append(source),
                               "-mcpu=cortex-a9 -mfpu=neon-fp16 -mno-warn-deprecated --defsym A9=1",
                               origin)};
}

Ticker::Ticker(System& system, Clock& clock, Cpu& cpu)
    : Peripheral(system, "ticker", kTickerRegisters), cpu_(cpu),
      tick_(system.addInterruptSource("tick")), fast_(system.addInterruptSource("fast")),
      event_(clock, "tick", [this] {
          ++state_.ticks;
          cpu_.setIrq(true, tick_);
          event_.scheduleIn(state_.period);
      }) {
    keep(state_);
}

void Ticker::writeRegister(uint32_t offset, uint32_t value) {
    if (offset == 4) {
        cpu_.setIrq(false);
    } else if (offset == 8) {
        cpu_.setFiq(value != 0, fast_);
    } else if (value != 0) {
        state_.period = value;
        event_.scheduleIn(value);
    }
}

Machine::Machine(const Program& program, EngineOptions options) : cpu(system, clock, options) {
    std::copy(program.bytes.begin(), program.bytes.end(), &ddr.bytes()[program.origin]);
    system.bus().map(0, ddr, waitStatesOf(Route::Ddr));
    system.bus().map(0xffff0000, onChip, waitStatesOf(Route::OnChipRam));
    system.bus().map(0xff202000, 16, ticker, waitStatesOf(Route::LightweightBridge));
    cpu.setStart(program.origin, kStack);
}

Machine& Machine::runTo(Cycles cycle) {
    system.runUntil(cycle * kCycle);
    return *this;
}

} // namespace tonebench::cortex_a9
