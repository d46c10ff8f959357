#pragma once

#include "sim/devices/stm32/peripherals.h"
#include "tests/support/bus_access.h"

#include <gtest/gtest.h>

namespace tonebench::stm32 {

// Addresses and bits in these tests are from ST's device header, not from the model.
constexpr uint32_t kSram = 0x20000000;
constexpr uint32_t kTim2 = 0x40000000;
constexpr uint32_t kTim6 = 0x40001000;
constexpr uint32_t kTim7 = 0x40001400;
constexpr uint32_t kUsart2 = 0x40004400;
constexpr uint32_t kDac = 0x40007400;
constexpr uint32_t kTim1 = 0x40012c00;
constexpr uint32_t kDma1 = 0x40020000;
constexpr uint32_t kRcc = 0x40021000;
constexpr uint32_t kFlash = 0x40022000;
constexpr uint32_t kGpioA = 0x48000000;
constexpr uint32_t kGpioB = 0x48000400;

constexpr Time kCycle = 250 * kNanosecond; ///< At 4 MHz, as after reset.

/// The chip without its core, and with every clock enabled: the test plays the firmware.
class Machine : public CoreLink {
public:
    Machine() {
        chip.reset(ResetCause::PowerOn);
        for (const uint32_t enables : {0x48, 0x4c, 0x58, 0x5c, 0x60})
            write(kRcc + enables, ~0U);
    }

    uint32_t read(uint32_t address, unsigned size = 4) { return readBus(system, address, size); }
    void write(uint32_t address, uint32_t value, unsigned size = 4) {
        writeBus(system, address, value, size);
    }
    void wait(Time duration) { system.runUntil(system.now() + duration); }
    /// Polls each cycle for up to 50 ms, and returns how long it took.
    Time await(uint32_t address, uint32_t bits) {
        const Time start = system.now();
        while ((read(address) & bits) == 0 && system.now() - start < 50 * kMillisecond)
            wait(kCycle);
        return system.now() - start;
    }
    bool raised(unsigned line) { return chip.fabric().interrupts.raised(line); }
    /// All of them, one to a line.
    std::string warnings() {
        std::string all;
        for (const Warning& warning : system.diagnostics().warnings())
            all += warning.message + "\n";
        return all;
    }

    void giveToFunction(uint32_t port, unsigned pin, uint32_t function) {
        const uint32_t selector = port + 0x20 + pin / 8 * 4;
        write(selector, read(selector) | function << pin % 8 * 4);
        write(port, (read(port) & ~(3U << 2 * pin)) | 2U << 2 * pin);
    }
    void startTimer(uint32_t timer, uint32_t period, uint32_t control = 1) {
        write(timer + 0x2c, period - 1);
        write(timer, control);
    }
    void startDma(unsigned channel, uint32_t request, uint32_t peripheral, uint32_t items,
                  uint32_t control) {
        const uint32_t base = kDma1 + 8 + 20 * (channel - 1);
        write(kDma1 + 0xa8, read(kDma1 + 0xa8) | request << 4 * (channel - 1));
        write(base + 4, items);
        write(base + 8, peripheral);
        write(base + 12, kSram);
        write(base, control | 1);
    }

    void resetCore() override { ++coreResets; }
    std::optional<unsigned> activeIrq() const override { return handler; }

    int coreResets = 0;
    std::optional<unsigned> handler;
    std::string console;
    System system{ByteOrder::Little};
    Peripherals chip{system,
                     *this,
                     {.analogueInput = [](unsigned channel) { return channel / 20.0; },
                      .serialSent = [this](uint8_t byte) { console += static_cast<char>(byte); }}};
};

class Bench : public testing::Test, protected Machine {
protected:
    bool warned(std::string_view part) { return warnings().find(part) != std::string::npos; }
};

} // namespace tonebench::stm32
