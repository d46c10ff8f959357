// Whatever a guest runs or writes, the host goes on, and the engines agree.

#include "boards/registry.h"
#include "sim/kernel/peripheral.h"
#include "sim/runner/simulation.h"

#include <gtest/gtest.h>

#include <random>

namespace tonebench {
namespace {

constexpr uint32_t kImageBytes = 4096;
constexpr uint32_t kCodeStart = 256;

struct Guest {
    const char* firmware;
    enum class Core : uint8_t { Avr32, CortexM, CortexA } core;
};

std::ostream& operator<<(std::ostream& out, const Guest& guest) {
    return out << guest.firmware;
}

/// Random bytes behind vectors that lead into them, so that a fault is not the end.
Image randomImage(Guest::Core core, uint32_t base, std::mt19937& random) {
    std::vector<uint8_t> bytes(kImageBytes);
    for (uint8_t& byte : bytes)
        byte = random();
    for (uint32_t at = 0; at < kCodeStart && core != Guest::Core::Avr32; at += 4) {
        const uint32_t target = kCodeStart + random() % (kImageBytes - kCodeStart);
        const uint32_t vector = core == Guest::Core::CortexA ? 0xea000000 | (target - at - 8) / 4
                                : at == 0                    ? 0x20002000
                                                             : (base + target) | 1;
        storeValue(&bytes[at], 4, ByteOrder::Little, vector);
    }
    Image image;
    image.segments.push_back({0, std::move(bytes)});
    return image;
}

/// Limits, small numbers and addresses of memory find more than plain random words do.
uint32_t randomValue(const Bus& bus, std::mt19937& random) {
    const uint32_t word = random();
    const uint32_t shift = random() % 32;
    switch (random() % 8) {
    case 0: return 0;
    case 1: return ~0U;
    case 2: return 1U << shift;
    case 3: return word >> shift;
    case 4: return word % 4;
    case 5: return bus.regions()[word % bus.regions().size()].base + 4 * shift;
    default: return word;
    }
}

void stir(const Bus& bus, Peripheral& peripheral, std::mt19937& random) {
    const std::span<const Register> rows = peripheral.registers();
    for (size_t turn = 0; turn < 2 * rows.size(); ++turn) {
        const unsigned size = random() % 4 == 0 ? 1U << random() % 2 : 4;
        const uint32_t lane = random() % 4 / size * size;
        const uint32_t offset = rows[random() % rows.size()].offset + lane;
        peripheral.write(offset, randomValue(bus, random), size);
        peripheral.read(rows[random() % rows.size()].offset);
    }
}

class RandomGuest : public testing::TestWithParam<Guest> {
protected:
    void runBytes(unsigned seed) const {
        std::mt19937 random(seed);
        Firmware firmware = bundled_;
        firmware.bundled.reset();
        firmware.image = std::make_shared<const Image>(
            randomImage(GetParam().core, firmware.board->rawImageAddress, random));
        const Time span =
            GetParam().core == Guest::Core::CortexA ? kMillisecond / 10 : kMillisecond;
        compareEngines(firmware, seed, [span](Simulation& run) { run.runUntil(span); });
    }

    /// The board's own firmware goes first, so that clocks run and transfers are under way.
    void writeRegisters(unsigned seed) const {
        compareEngines(bundled_, seed, [seed](Simulation& run) {
            std::mt19937 random(seed);
            const Bus& bus = run.system().bus();
            std::vector<Peripheral*> peripherals;
            for (const Region& region : bus.regions())
                if (region.peripheral != nullptr)
                    peripherals.push_back(region.peripheral);
            std::shuffle(peripherals.begin(), peripherals.end(), random);
            run.runUntil(5 * kMillisecond);
            for (Peripheral* peripheral : peripherals) {
                run.alter([&bus, peripheral, start = random()](System&) {
                    std::mt19937 values(start);
                    stir(bus, *peripheral, values);
                });
                run.runUntil(run.now() + 50 * kMicrosecond);
                if (run.stopped())
                    run.reset();
            }
        });
    }

private:
    static void compareEngines(const Firmware& firmware, unsigned seed,
                               const std::function<void(Simulation&)>& play) {
        SCOPED_TRACE(seed);
        RunOptions plain;
        plain.engine = {EngineKind::Interpreter, false};
        Simulation slow(firmware, plain);
        Simulation fast(firmware, {});
        for (Simulation* run : {&slow, &fast}) {
            play(*run);
            run->finish();
        }
        EXPECT_EQ(slow.now(), fast.now());
        EXPECT_EQ(slow.status().counters, fast.status().counters);
        EXPECT_EQ(slow.processor().registers(), fast.processor().registers());
        EXPECT_EQ(slow.console(), fast.console());
    }

    Firmware bundled_ = Catalogue(allBoards()).open(GetParam().firmware);
};

TEST_P(RandomGuest, BytesAsFirmware) {
    for (unsigned seed = 0; seed < 10; ++seed)
        runBytes(seed);
}

TEST_P(RandomGuest, WritesToEveryPeripheral) {
    for (unsigned seed = 0; seed < 3; ++seed)
        writeRegisters(seed);
}

class ManyRandomGuests : public RandomGuest {};

TEST_P(ManyRandomGuests, BytesAsFirmware) {
    for (unsigned seed = 10; seed < 200; ++seed)
        runBytes(seed);
}

TEST_P(ManyRandomGuests, WritesToEveryPeripheral) {
    for (unsigned seed = 3; seed < 60; ++seed)
        writeRegisters(seed);
}

constexpr Guest kGuests[] = {{"jukebox", Guest::Core::Avr32},
                             {"polysynth", Guest::Core::CortexM},
                             {"quartet", Guest::Core::CortexM},
                             {"wavetable", Guest::Core::CortexA}};

INSTANTIATE_TEST_SUITE_P(Boards, RandomGuest, testing::ValuesIn(kGuests));
INSTANTIATE_TEST_SUITE_P(LongBoards, ManyRandomGuests, testing::ValuesIn(kGuests));

} // namespace
} // namespace tonebench
