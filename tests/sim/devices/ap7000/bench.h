#pragma once

#include "sim/devices/ap7000/peripherals.h"
#include "tests/support/bus_access.h"

#include <gtest/gtest.h>

namespace tonebench::ap7000 {

// Addresses and bits in these tests are from Atmel's register headers, not from the model.
constexpr uint32_t kUsart1 = 0xffe01000;
constexpr uint32_t kPioA = 0xffe02800;
constexpr uint32_t kPioB = 0xffe02c00;
constexpr uint32_t kPm = 0xfff00000;
constexpr uint32_t kRtc = 0xfff00080;
constexpr uint32_t kWdt = 0xfff000b0;
constexpr uint32_t kEic = 0xfff00100;
constexpr uint32_t kIntc = 0xfff00400;
constexpr uint32_t kTc0 = 0xfff00c00;
constexpr uint32_t kAbdac = 0xfff02000;

constexpr Time kCycle = 50 * kNanosecond; ///< At 20 MHz.

/// The time of an edge of the 32 kHz oscillator.
constexpr Time slowEdge(uint64_t count) {
    return (count * kSecond + 32767) / 32768;
}

/// The chip without its core: the test plays the firmware.
class Bench : public testing::Test, protected Monitor {
protected:
    struct Heard {
        std::vector<std::pair<Time, std::string>> requests; ///< Lines as they were raised.
        std::vector<std::pair<Time, bool>> deadlines;
        std::vector<StereoLevel> levels;
        std::vector<double> rates;
        std::string console;
        bool operator==(const Heard&) const = default;
    };

    Bench() { system.setMonitor(*this); }

    uint32_t read(uint32_t address, unsigned size = 4) { return readBus(system, address, size); }
    void write(uint32_t address, uint32_t value, unsigned size = 4) {
        writeBus(system, address, value, size);
    }
    void wait(Time duration) { system.runUntil(system.now() + duration); }

    /// The name of the request that the core would be offered, if any.
    std::string request() {
        const Intc::Request* pending = chip.intc().request();
        return pending != nullptr ? system.interruptSources()[pending->source] : "";
    }
    size_t warnings(std::string_view part = "") { return countWarnings(system, part); }
    /// True if idle skipping could leave the accesses out.
    bool inert(const std::function<void()>& accesses) {
        const Snapshot before = system.savedState().save();
        const uint64_t readings = system.scheduler().timeReadings();
        accesses();
        return readings == system.scheduler().timeReadings() &&
               before == system.savedState().save();
    }

    void interruptLineChanged(Time time, InterruptSource source, bool raised) override {
        if (raised)
            heard.requests.emplace_back(time, system.interruptSources()[source]);
    }
    void converterRateChanged(Time /*time*/, Frequency rate) override {
        heard.rates.push_back(rate.hertz());
    }
    void sampleTaken(Time time, bool fresh) override { heard.deadlines.emplace_back(time, fresh); }
    void outputChanged(Time /*time*/, StereoLevel level) override { heard.levels.push_back(level); }
    void consoleWritten(std::string_view text) override { heard.console += text; }

    Heard heard;
    int coreResets = 0;
    System system{ByteOrder::Big};
    Memory flash{system.savedState(), "flash", 16, Memory::Kind::Flash};
    Memory sdram{system.savedState(), "SDRAM", 16, Memory::Kind::Ram};
    Peripherals chip{
        system, {{20'000'000}, {12'000'000}, {32'768}}, flash, sdram, [this] { ++coreResets; }};
};

} // namespace tonebench::ap7000
