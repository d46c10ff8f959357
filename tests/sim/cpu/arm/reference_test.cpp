// Random instruction streams: against Unicorn for their results, and engine against engine for
// their cycles.

#include "machine.h"
#include "random_code.h"
#include "sim/cpu/arm/common/disassembler.h"
#include "sim/cpu/arm/common/soft_float.h"

#include <fmt/core.h>
#include <gtest/gtest.h>
#include <unicorn/unicorn.h>

#include <bit>
#include <cmath>
#include <cstring>

namespace tonebench::cortex_m {
namespace {

/// Goes through the records. It loads each one's registers, runs its stream, and puts them back.
constexpr std::string_view kHarness = R"(
    CURSOR = RAM; TICK = RAM + 4; TICKS = RAM + 8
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

    .org 0x100
next:
    peek r7, CURSOR
    ldmia r7!, {r0, r1}
    cmp r0, #0
    beq finish
    mov sp, r1
    push {r0}
    ldmia r7!, {r0-r6}
    mov r8, r0; mov r9, r1; mov r10, r2; mov r11, r3; mov r12, r4; mov lr, r5
    msr APSR_nzcvq, r6
    .ifdef M4
        msr APSR_g, r6
        ldr r0, [r7, #32]
        vmsr fpscr, r0
        add r0, r7, #36
        vldmia r0, {s0-s31}
    .endif
    ldmia r7, {r0-r7}
    pop {pc}
    .ltorg

    .org 0x180
    mrs r6, APSR
    peek r7, CURSOR
    adds r7, #4
    mov r0, sp
    stmia r7!, {r0}
    mov r0, r8; mov r1, r9; mov r2, r10; mov r3, r11; mov r4, r12; ldr r5, [sp, #32]
    stmia r7!, {r0-r6}
    pop {r0-r3}; stmia r7!, {r0-r3}; pop {r0-r3}; stmia r7!, {r0-r3}
    .ifdef M4
        vmrs r0, fpscr
        stmia r7!, {r0}
        vstmia r7!, {s0-s31}
    .else
        adds r7, #132
    .endif
    ldr r0, =CURSOR
    str r7, [r0]
    b next
    .ltorg

    .org 0x1f0
finish:
    done
)";
constexpr uint32_t kNext = Machine::kFlash + 0x100;
constexpr uint32_t kSave = 0x180;
constexpr uint32_t kFinish = Machine::kFlash + 0x1f0;
constexpr uint32_t kStreams = 0x2000;
constexpr uint32_t kRecords = 0x100;
constexpr uint32_t kData = 0x28000;

struct Record {
    uint32_t entry, sp;
    std::array<uint32_t, 6> high; ///< R8 to R12, and LR.
    uint32_t apsr;
    std::array<uint32_t, 8> low;
    uint32_t fpscr;
    std::array<uint32_t, 32> singles;
};

/// Streams that each run from several sets of registers, and the memory to start from.
class Batch {
public:
    Batch(Model model, unsigned seed) : program(harness(model)), ram(Machine::kBytes / 4) {
        constexpr int kStreamCount = 200;
        constexpr int kRunsOfEach = 4;
        RandomCode random(model, seed);
        ram[0] = Machine::kRam + kRecords;
        for (size_t word = kData / 4; word < ram.size(); ++word)
            ram[word] = word < kData / 4 + 1021 ? random.operand() : ram[word - 1021];
        program.flash.resize(kStreams);
        auto* record = reinterpret_cast<Record*>(&ram[kRecords / 4]);
        for (int count = 0; count < kStreamCount; ++count) {
            const uint32_t entry = Machine::kFlash + program.flash.size() + 1;
            const RandomCode::Instructions stream =
                random.stream(1 + random.below(count % 4 == 0 ? 4 : 60));
            addStream(stream);
            for (int run = 0; run < kRunsOfEach; ++run, instructions += stream.size())
                *record++ = randomRecord(random, entry);
        }
        program.flash.resize(Machine::kBytes);
    }

    std::unique_ptr<Machine> start(EngineOptions options, const FlashTiming& timing) const {
        auto machine = std::make_unique<Machine>(program, options, timing);
        std::memcpy(machine->ram.bytes().data(), ram.data(), Machine::kBytes);
        return machine;
    }

    /// Names the first word that differs, with the stream that it came from.
    std::string difference(std::span<const uint8_t> actual,
                           std::span<const uint8_t> expected) const {
        if (std::memcmp(actual.data(), expected.data(), actual.size()) == 0)
            return "";
        const size_t at =
            (std::mismatch(actual.begin(), actual.end(), expected.begin()).first - actual.begin()) &
            ~3U;
        std::string text = fmt::format("RAM+{:#x} is {:#x}, not {:#x}\n", at,
                                       loadValue(&actual[at], 4, ByteOrder::Little),
                                       loadValue(&expected[at], 4, ByteOrder::Little));
        if (at < kRecords || at >= kData)
            return text;
        const size_t within = (at - kRecords) % sizeof(Record);
        const std::span record(&ram[(at - within) / 4], sizeof(Record) / 4);
        text += fmt::format("which is word {} of the record", within / 4);
        for (const uint32_t word : record)
            text += fmt::format(" {:x}", word);
        return text + listing(record[0] - 1);
    }

    std::string listing(uint32_t address) const {
        std::string text;
        for (std::string line; line != "push {r0, r1, r2, r3, r4, r5, r6, r7, lr}";) {
            const std::span bytes(&program.flash.at(address - Machine::kFlash), 4);
            line = arm::disassemble(arm::InstructionSet::ThumbOfMProfile, bytes, address);
            text += fmt::format("\n{:x}: {:08x} {}", address,
                                std::rotl(loadValue(bytes.data(), 4, ByteOrder::Little), 16), line);
            address += arm::thumbLength(bytes[1] << 8);
        }
        return text;
    }

    Program program;
    std::vector<uint32_t> ram;
    size_t instructions = 0;

private:
    static const Program& harness(Model model) {
        static const std::array both = {assemble(kHarness, Model::M0),
                                        assemble(kHarness, Model::M4F)};
        return both[model == Model::M0 ? 0 : 1];
    }

    static Record randomRecord(RandomCode& random, uint32_t entry) {
        std::array<uint32_t, sizeof(Record) / 4> words{};
        for (uint32_t& word : words)
            word = random.operand();
        auto record = std::bit_cast<Record>(words);
        record.entry = entry;
        record.sp = Machine::kRam + (kData + Machine::kBytes) / 2 + 4 * random.below(256);
        record.apsr = random.below(~0U) & ~(1U << 27);
        // The translator leaves arithmetic to the host only in the usual modes, once it is inexact.
        record.fpscr = random.below(2) == 0 ? 0x10 : random.below(32) << 22;
        return record;
    }

    void addStream(const RandomCode::Instructions& stream) {
        const auto add = [this](uint32_t halfword) {
            program.flash.push_back(halfword);
            program.flash.push_back(halfword >> 8);
        };
        for (const uint32_t word : stream) {
            if (word > 0xffff)
                add(word >> 16);
            add(word);
        }
        add(0xb5ff); // push {r0-r7, lr}
        const uint32_t back = (kSave - program.flash.size() - 4) / 2;
        add(0xf400 | (back >> 11 & 0x3ff)); // bl
        add(0xf800 | (back & 0x7ff));
    }
};

std::vector<uint8_t> ramAfterUnicorn(const Batch& batch) {
    uc_engine* opened = nullptr;
    EXPECT_EQ(uc_open(UC_ARCH_ARM, UC_MODE_THUMB, &opened), UC_ERR_OK);
    const std::unique_ptr<uc_engine, decltype(&uc_close)> unicorn(opened, uc_close);
    uc_ctl_set_cpu_model(opened, batch.program.model == Model::M0 ? UC_CPU_ARM_CORTEX_M0
                                                                  : UC_CPU_ARM_CORTEX_M4);
    uc_mem_map(opened, Machine::kFlash, Machine::kBytes, UC_PROT_READ | UC_PROT_EXEC);
    uc_mem_map(opened, Machine::kRam, Machine::kBytes, UC_PROT_READ | UC_PROT_WRITE);
    uc_mem_write(opened, Machine::kFlash, batch.program.flash.data(), Machine::kBytes);
    uc_mem_write(opened, Machine::kRam, batch.ram.data(), Machine::kBytes);
    const uc_err error = uc_emu_start(opened, kNext + 1, kFinish, 0, 0);
    uint32_t pc = 0;
    uc_reg_read(opened, UC_ARM_REG_PC, &pc);
    EXPECT_EQ(pc, kFinish) << uc_strerror(error) << batch.listing(pc);
    std::vector<uint8_t> ram(Machine::kBytes);
    uc_mem_read(opened, Machine::kRam, ram.data(), ram.size());
    return ram;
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
        const Batch batch(model, seed);
        const std::vector<uint8_t> expected = ramAfterUnicorn(batch);
        ASSERT_FALSE(testing::Test::HasFailure());
        std::vector<CpuCounters> counters;
        for (const EngineKind kind : {EngineKind::Interpreter, kFastestEngine}) {
            const auto machine = batch.start({kind, true}, someTiming(seed));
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
        Batch batch(seed == 101 ? Model::M0 : Model::M4F, seed);
        batch.ram[1] = 397; // The period of SysTick.
        const auto expected = batch.start(kEveryEngine.front(), someTiming(seed));
        ASSERT_EQ(expected->runTo(10'000'000).outcome(), "done");
        ASSERT_GT(expected->handlings.size(), 200);

        const auto first = batch.start(kEveryEngine.back(), someTiming(seed));
        for (Cycles cycle = 0; cycle < 50'000; cycle += 1013)
            first->runTo(cycle);
        const auto second = batch.start(kEveryEngine.back(), someTiming(seed));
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
    RandomCode random(Model::M4F, 1);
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
