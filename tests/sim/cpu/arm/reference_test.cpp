// Random instruction streams: against Unicorn for their results, and engine against engine for
// their cycles.

#include "batch.h"
#include "machine.h"
#include "sim/cpu/arm/common/soft_float.h"
#include "sim/cpu/arm/cortex_m/emitter.h"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <bit>
#include <cmath>
#include <cstring>

namespace tonebench::cortex_m {
namespace {

using arm::Batch;

constexpr std::string_view kSetUp = R"(
    .ifdef M4
        poke CPACR, 0xf00000
    .endif
    peek r2, TICK
    ldr r0, =SYST_CTRL
    str r2, [r0, #4]
    movs r1, #7
    str r1, [r0]
    b next
    handler systick
    .ifdef M4
        vadd.f32 s0, s1, s2
    .endif
    peek r1, TICKS
    adds r1, #1
    str r1, [r0]
    bx lr
    .ltorg
)";

arm::Dialect dialectOf(Model model) {
    const bool isM0 = model == Model::M0;
    return {isM0 ? arm::Dialect::Core::M0 : arm::Dialect::Core::M4F, tablesOf(model), true, !isM0};
}

Batch batchFor(Model model, unsigned seed) {
    static const std::string source = std::string(kSetUp).append(Batch::harness());
    static const std::array both = {assemble(source, Model::M0), assemble(source, Model::M4F)};
    return {dialectOf(model), both[model == Model::M0 ? 0 : 1].flash, seed};
}

std::unique_ptr<Machine> start(const Batch& batch, EngineOptions options,
                               const FlashTiming& timing) {
    const Model model = batch.dialect.core == arm::Dialect::Core::M0 ? Model::M0 : Model::M4F;
    auto machine = std::make_unique<Machine>(Program{model, batch.code}, options, timing);
    std::memcpy(machine->ram.bytes().data(), batch.ram.data(), Batch::kBytes);
    return machine;
}

FlashTiming someTiming(unsigned seed) {
    constexpr std::array<FlashTiming, 5> kTimings = {
        kCachedFlash, FlashTiming{},
        FlashTiming{
            .waitStates = 3, .instructionCacheLines = 5, .dataCacheLines = 2, .prefetch = true},
        FlashTiming{.waitStates = 1, .readBytes = 4, .cacheLineBytes = 4},
        FlashTiming{.waitStates = 2, .prefetch = true}};
    return kTimings[seed % kTimings.size()];
}

void compareWithUnicorn(Model model, unsigned seed, size_t instructions) {
    for (size_t done = 0; done < instructions; ++seed) {
        SCOPED_TRACE(fmt::format("seed {}", seed));
        const Batch batch = batchFor(model, seed);
        const std::vector<uint8_t> expected = batch.ramAfterUnicorn();
        std::vector<CpuCounters> counters;
        for (const EngineKind kind : {EngineKind::Interpreter, kFastestEngine}) {
            const auto machine = start(batch, {kind, true}, someTiming(seed));
            ASSERT_EQ(machine->runTo(100'000'000).outcome(), "done");
            const std::string difference = batch.difference(machine->ram.bytes(), expected);
            ASSERT_TRUE(difference.empty())
                << "engine " << static_cast<int>(kind) << ": " << difference;
            counters.push_back(machine->counters());
        }
        ASSERT_EQ(counters[0], counters[1]);
        done += batch.instructions;
    }
}

TEST(CortexMReference, M4AgreesWithUnicorn) {
    compareWithUnicorn(Model::M4F, 0, 100'000);
}

TEST(CortexMReference, M0AgreesWithUnicorn) {
    compareWithUnicorn(Model::M0, 0, 40'000);
}

class LongCortexMReference : public testing::TestWithParam<unsigned> {};

TEST_P(LongCortexMReference, AMillionInstructionsAgreeWithUnicorn) {
    compareWithUnicorn(GetParam() < 8 ? Model::M4F : Model::M0, 1000 * (GetParam() + 1), 1'000'000);
}

INSTANTIATE_TEST_SUITE_P(LongRun, LongCortexMReference, testing::Range(0U, 10U));

TEST(CortexMReference, TheEnginesAgreeUnderInterruptsCutsAndRestores) {
    for (unsigned seed = 100; seed < 103; ++seed) {
        Batch batch = batchFor(seed == 101 ? Model::M0 : Model::M4F, seed);
        batch.ram[1] = 397; // The period of SysTick.
        const auto expected = start(batch, kEveryEngine.front(), someTiming(seed));
        ASSERT_EQ(expected->runTo(10'000'000).outcome(), "done");
        ASSERT_GT(expected->handlings.size(), 200);

        const auto first = start(batch, kEveryEngine.back(), someTiming(seed));
        for (Cycles cycle = 0; cycle < 50'000; cycle += 1013)
            first->runTo(cycle);
        const auto second = start(batch, kEveryEngine.back(), someTiming(seed));
        second->system.savedState().restore(first->system.savedState().save());
        second->handlings = first->handlings;
        second->runTo(10'000'000);
        EXPECT_EQ(batch.difference(second->ram.bytes(), expected->ram.bytes()), "") << seed;
        EXPECT_EQ(second->counters(), expected->counters()) << seed;
        EXPECT_TRUE(second->handlings == expected->handlings) << seed;
    }
}

/// No Cortex-M here has doubles, so the host is their reference.
TEST(SoftFloat, DoublesAgreeWithTheHost) {
    arm::RandomCode random(dialectOf(Model::M4F), 1);
    const auto any = [&] {
        return std::bit_cast<double>(uint64_t{random.operand()} << 32 | random.operand());
    };
    const auto bits = [](double value) { return std::bit_cast<uint64_t>(value); };
    for (int count = 0; count < 20'000; ++count) {
        const double a = any();
        const double b = any();
        const double c = count % 2 == 0 ? any() : -a * b;
        arm::SoftFloat fpu(arm::kDouble, 0);
        for (const auto& [actual, expected] :
             {std::pair(fpu.add(bits(a), bits(b)), a + b),
              {fpu.multiply(bits(a), bits(b)), a * b},
              {fpu.divide(bits(a), bits(b)), a / b},
              {fpu.squareRoot(bits(a)), std::sqrt(a)},
              {fpu.multiplyAdd(bits(a), bits(b), bits(c)), std::fma(a, b, c)}})
            ASSERT_TRUE(std::isnan(expected) ? std::isnan(std::bit_cast<double>(actual))
                                             : actual == bits(expected))
                << std::hexfloat << a << ' ' << b << ' ' << c << ' ' << expected;
    }
}

} // namespace
} // namespace tonebench::cortex_m
