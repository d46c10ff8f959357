// The engine under a front end that is not AVR32: little-endian, with no cache, and with
// instructions that the test makes up.

#include "sim/cpu/engine/core.h"

#include <gtest/gtest.h>

#include <random>

namespace tonebench::engine {
namespace {

class ToyCore final : public Core {
public:
    using Instruction = std::function<void(ToyCore&, Builder&, uint32_t pc)>;

    ToyCore(System& system, Clock& clock, EngineKind kind, Instruction instruction)
        : Core(system, clock, {kind, true}, {8, 4}), instruction_(std::move(instruction)) {
        idle().setView({bytesOf(words), bytesOf(words), [] { return 0; }});
    }

    void fail() { throw std::range_error("from a helper"); }
    uint32_t codeAt(uint32_t address) {
        const Region& region = *system().bus().find(address);
        noteCode(region, address, 4);
        return readRegion(region, address, 4);
    }

    std::array<uint32_t, 24> words{};
    unsigned slowAccesses = 0;

private:
    std::optional<Location> describe(Builder& builder, Location location) override {
        instruction_(*this, builder, location.pc);
        builder.spend(1);
        return Location{0, location.pc + 2};
    }
    const Region& reach(uint32_t address) {
        ++slowAccesses;
        const Region& region = *system().bus().find(address);
        mapFast(address, region, address, true);
        return region;
    }
    uint32_t load(uint32_t address, Access access) override {
        return readRegion(reach(address), address, sizeOf(access));
    }
    void store(uint32_t address, Access access, uint32_t value) override {
        writeRegion(reach(address), address, sizeOf(access), value);
    }
    bool takeRequest() override { return false; }
    std::vector<RegisterValue> registers() const override { return {}; }
    std::string disassemble(uint32_t /*address*/) const override { return {}; }
    std::span<const uint8_t> memoryAt(uint32_t /*address*/, uint32_t /*size*/) const override {
        return {};
    }

    Instruction instruction_;
};

struct Toy {
    Toy(EngineKind kind, ToyCore::Instruction instruction)
        : core(system, clock, kind, std::move(instruction)) {
        system.bus().map(0, memory, waitStates);
    }
    void runTo(Cycles cycle) { system.runUntil(cycle * kMicrosecond); }

    System system{ByteOrder::Little};
    Clock clock{system.scheduler(), "toy", {1'000'000}};
    Memory memory{system.savedState(), "RAM", 0x800, Memory::Kind::Ram};
    WaitStates waitStates;
    ToyCore core;
};

constexpr std::array<EngineKind, 2> kEngines = {EngineKind::Interpreter, kFastestEngine};

TEST(Engine, EdgeCasesOfArithmetic) {
    struct Case {
        Opcode opcode;
        uint32_t a, b, result;
    };
    for (const Case& test :
         std::initializer_list<Case>{{Opcode::DivSigned, 0x80000000, ~0U, 0x80000000},
                                     {Opcode::DivSigned, 5, 0, 0},
                                     {Opcode::DivUnsigned, 5, 0, 0},
                                     {Opcode::MulHighSigned, ~0U, 1, ~0U},
                                     {Opcode::MulHighUnsigned, ~0U, ~0U, 0xfffffffe},
                                     {Opcode::ShiftLeft, 1, 33, 2},
                                     {Opcode::ShiftRightSigned, 0x80000000, 31, ~0U},
                                     {Opcode::LeadingZeros, 0, 0, 32},
                                     {Opcode::LeadingZeros, 0x80000000, 0, 0},
                                     {Opcode::AddOverflows, 0x80000000, ~0U, 1},
                                     {Opcode::SubOverflows, 0, 0x80000000, 1}})
        for (const EngineKind kind : kEngines) {
            Toy toy(kind, [&](ToyCore& core, Builder& builder, uint32_t /*pc*/) {
                builder.set(core.words[2], combine(test.opcode, builder.get(core.words[0]),
                                                   builder.get(core.words[1])));
            });
            toy.core.words = {test.a, test.b, 77};
            toy.runTo(1);
            EXPECT_EQ(toy.core.words[2], test.result) << static_cast<int>(test.opcode);
        }
}

TEST(Engine, MemoryFollowsTheBusByteOrder) {
    for (const EngineKind kind : kEngines) {
        Toy toy(kind, [](ToyCore& core, Builder& builder, uint32_t /*pc*/) {
            builder.store(16, 4, 0x11223344);
            builder.store(19, 1, 0x55);
            builder.set(core.words[0], builder.load(18, 2));
        });
        toy.runTo(10);
        EXPECT_EQ(toy.memory.bytes()[16], 0x44);
        EXPECT_EQ(toy.core.words[0], 0x5522);
        if (kind == EngineKind::Translator) {
            EXPECT_EQ(toy.core.slowAccesses, 1);
        }
    }
}

TEST(Engine, ARunStopsAtTheCycleThatWasAskedFor) {
    for (const EngineKind kind : kEngines) {
        Toy toy(kind, [](ToyCore& core, Builder& builder, uint32_t /*pc*/) {
            builder.set(core.words[0], builder.get(core.words[0]) + 1);
        });
        for (const Cycles cycle : {1, 2, 7, 31, 32, 100}) {
            toy.runTo(cycle);
            EXPECT_EQ(toy.core.words[0], cycle);
        }
    }
}

TEST(Engine, ARunStopsInTimeAfterStallsThatWereAllowedForAhead) {
    for (const EngineKind kind : kEngines) {
        // Instruction n takes 1 + n % 4 cycles, so four of them take ten.
        Toy toy(kind, [](ToyCore& core, Builder& builder, uint32_t /*pc*/) {
            const Value done = builder.get(core.words[0]);
            builder.stallAtMost(3, [&] { builder.stall(done & 3); });
            builder.set(core.words[0], done + 1);
        });
        for (const Cycles cycle : {10, 20, 40, 70, 200, 1000}) {
            toy.runTo(cycle);
            EXPECT_EQ(toy.core.words[0], cycle / 10 * 4);
        }
    }
}

// The translator interprets from such a place at first, and translates once it has come up often.
TEST(Engine, ALoopGoesOnFromAnyOfItsInstructionsTimeAfterTime) {
    for (const EngineKind kind : kEngines) {
        Toy toy(kind, [](ToyCore& core, Builder& builder, uint32_t pc) {
            builder.set(core.words[0], builder.get(core.words[0]) + 1);
            if (pc == 20) {
                builder.spend(1);
                builder.jump(0, 0);
            }
        });
        for (Cycles cycle = 9; cycle < 9000; cycle += 9) {
            toy.runTo(cycle);
            ASSERT_EQ(toy.core.words[0], cycle);
            ASSERT_EQ(toy.core.pc(), cycle % 11 * 2);
        }
    }
}

TEST(Engine, ALinkedJumpReachesCodeThatWasRewritten) {
    constexpr uint32_t kRewritten = 0x100;
    for (const EngineKind kind : kEngines) {
        // Turn n, counted from 0, adds n / 8, which it has written into its second instruction.
        Toy toy(kind, [](ToyCore& core, Builder& builder, uint32_t pc) {
            if (pc == 0) {
                builder.store(kRewritten, 4, builder.get(core.words[0]) >> 3);
                builder.set(core.words[0], builder.get(core.words[0]) + 1);
            } else if (pc == kRewritten) {
                builder.set(core.words[1], builder.get(core.words[1]) + core.codeAt(pc));
            }
            builder.spend(1);
            builder.jump(pc == 0 ? kRewritten : 0, 0);
        });
        toy.runTo(160);
        EXPECT_EQ(toy.core.words[0], 80);
        EXPECT_EQ(toy.core.words[1], 8 * (9 * 10 / 2));
    }
}

TEST(Engine, AHelperMayThrow) {
    for (const EngineKind kind : kEngines) {
        Toy toy(kind, [](ToyCore& /*core*/, Builder& builder, uint32_t /*pc*/) {
            builder.call(helper<&ToyCore::fail>);
        });
        EXPECT_THROW(toy.runTo(5), std::range_error);
    }
}

/// Keeps more values alive than the host has registers, and mixes in constants and side exits.
void randomInstruction(ToyCore& core, Builder& builder, uint32_t pc, unsigned seed) {
    std::mt19937 random(seed * 1000 + pc);
    std::vector<Value> values = {0, 1, ~0U, 0x80000000, random()};
    for (int i = 0; i < 12; ++i)
        values.push_back(builder.get(core.words[random() % core.words.size()]));
    const auto any = [&] { return values[random() % values.size()]; };
    for (int i = 0; i < 30; ++i) {
        const Value a = any();
        const Value b = any();
        const uint32_t size = 1U << random() % 3;
        const uint32_t choice = random() % (static_cast<uint32_t>(Opcode::NotLess) + 7);
        switch (static_cast<int>(choice) - static_cast<int>(Opcode::NotLess)) {
        case 1: values.push_back(select(a, b, any())); break;
        case 2: values.push_back(builder.load(a & (0x800 - size), size)); break;
        case 3: builder.store(a & (0x800 - size), size, b); break;
        case 4:
            builder.leaveIf(equal(a & 15, 5), [&] {
                builder.set(core.words[0], b + 1);
                builder.spend(3);
                builder.jump(b & 0x3e, 0);
            });
            break;
        case 5: builder.set(core.words[random() % core.words.size()], a); break;
        case 6: values.push_back(carryOut(a, b, any() & 1)); break;
        default: values.push_back(combine(static_cast<Opcode>(choice), a, b));
        }
    }
    for (const Value& value : values) {
        uint32_t& word = core.words[random() % core.words.size()];
        builder.set(word, builder.get(word) * 3 + value);
    }
}

TEST(Engine, TheTranslatorAgreesWithTheInterpreterOnRandomPrograms) {
    for (unsigned seed = 0; seed < 20; ++seed) {
        const auto instruction = [seed](ToyCore& core, Builder& builder, uint32_t pc) {
            randomInstruction(core, builder, pc, seed);
        };
        Toy reference(EngineKind::Interpreter, instruction);
        Toy fastest(kFastestEngine, instruction);
        for (const Cycles cycle : {50, 51, 400, 4000}) {
            reference.runTo(cycle);
            fastest.runTo(cycle);
            ASSERT_EQ(fastest.core.words, reference.core.words) << "seed " << seed;
            ASSERT_EQ(fastest.core.counters(), reference.core.counters()) << "seed " << seed;
        }
    }
}

} // namespace
} // namespace tonebench::engine
