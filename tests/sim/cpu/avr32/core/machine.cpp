#include "machine.h"

#include <bit>
#include <stdexcept>

namespace tonebench::avr32 {
namespace {

enum Offset : uint32_t { kPending = 16, kOut = 20, kLatch = 24, kNow = 28 };

constexpr std::array<Register, 8> kRegisters = {{{"PERIOD0", 0},
                                                 {"PERIOD1", 4},
                                                 {"PERIOD2", 8},
                                                 {"PERIOD3", 12},
                                                 {"PENDING", kPending},
                                                 {"OUT", kOut},
                                                 {"LATCH", kLatch},
                                                 {"NOW", kNow}}};

constexpr std::string_view kPrelude = R"(
    .equ SLOW, 0x10000000
    .equ DEVICE, -0x100000
    .equ PERIOD0, 0; .equ PERIOD1, 4; .equ PERIOD2, 8; .equ PERIOD3, 12
    .equ PENDING, 16; .equ OUT, 20; .equ LATCH, 24; .equ NOW, 28
    .equ SR, 0; .equ EVBA, 4; .equ ACBA, 8; .equ ECR, 16; .equ RSR_SUP, 20; .equ RSR_EX, 40
    .equ RAR_SUP, 52; .equ RAR_INT0, 56; .equ RAR_EX, 72; .equ COUNT, 264; .equ COMPARE, 268
    .equ GM, 16; .equ EM, 21
    .macro set reg, word
    mov \reg, lo(\word)
    orh \reg, hi(\word)
    .endm
)";

constexpr WaitStates kNoWait;

} // namespace

TestDevice::TestDevice(System& system, Clock& clock, Cpu& cpu)
    : Peripheral(system, "DEVICE", kRegisters), cpu_(cpu) {
    keep(state_);
    for (unsigned level = 0; level < 4; ++level) {
        const std::string name = "timer " + std::to_string(level);
        sources_.push_back(system.addInterruptSource(name));
        timers_.push_back(std::make_unique<ClockEvent>(clock, name, [this, level] {
            timers_[level]->scheduleIn(state_.period[level]);
            state_.pending |= 1U << level;
            request();
        }));
    }
}

uint32_t TestDevice::readRegister(uint32_t offset) {
    return offset == kNow     ? system().now() / Machine::kCycle
           : offset == kLatch ? state_.latch
                              : state_.pending;
}

void TestDevice::writeRegister(uint32_t offset, uint32_t value) {
    if (offset == kOut) {
        written.push_back({system().now(), value});
    } else if (offset == kLatch) {
        state_.latch = value;
    } else if (offset == kPending) {
        state_.pending &= ~value;
        request();
    } else if (offset < kPending) {
        state_.period[offset / 4] = value;
        if (value == 0)
            timers_[offset / 4]->cancel();
        else
            timers_[offset / 4]->scheduleIn(value);
    }
}

void TestDevice::request() {
    if (state_.pending == 0) {
        cpu_.setInterruptRequest(std::nullopt);
        return;
    }
    const auto level = static_cast<uint16_t>(std::bit_width(state_.pending) - 1);
    cpu_.setInterruptRequest(InterruptRequest{0x200U + 0x40 * level, sources_[level], level});
}

toolchain::FlatProgram Machine::assemble(std::string_view source) {
    return toolchain::buildFlat(std::string(kPrelude) + std::string(source) + "\n", kCode);
}

Machine::Machine(std::string_view source, EngineOptions options)
    : Machine(assemble(source), options) {}

Machine::Machine(toolchain::FlatProgram program, EngineOptions options)
    : cpu(system, clock, options,
          {[this](bool raised) {
               if (raised)
                   compareRises.push_back(system.now());
           },
           nullptr, nullptr}),
      device(system, clock, cpu), program_(std::move(program)) {
    system.setMonitor(*this);
    system.bus().map(0, fast, kNoWait);
    system.bus().map(0x10000000, slow, kSlow);
    system.bus().map(0xfff00000, 0x100, device, kDevice);
    std::copy(program_.bytes.begin(), program_.bytes.end(), fast.bytes().begin());
    cpu.reset(kCode);
}

Machine& Machine::runTo(Cycles cycle) {
    system.runUntil(cycle * kCycle);
    return *this;
}

uint32_t Machine::reg(std::string_view name) const {
    for (const RegisterValue& entry : system.processor().registers())
        if (entry.name == name)
            return entry.value;
    throw std::invalid_argument("no such register");
}

std::vector<uint32_t> Machine::output() const {
    std::vector<uint32_t> values;
    values.reserve(device.written.size());
    for (const TestDevice::Written& entry : device.written)
        values.push_back(entry.value);
    return values;
}

} // namespace tonebench::avr32
