#include "batch.h"

#include "sim/cpu/arm/common/disassembler.h"
#include "sim/kernel/byte_order.h"

#include <fmt/core.h>
#include <unicorn/unicorn.h>

#include <bit>
#include <cstring>
#include <memory>

namespace tonebench::arm {
namespace {

using enum Dialect::Core;

/// Goes through the records. It loads each one's registers, runs its stream, and puts them back.
constexpr std::string_view kHarness = R"(
    CURSOR = 0x20000000; TICK = CURSOR + 4; TICKS = CURSOR + 8
    .ifdef M4; FPU = 1; .endif
    .ifdef A9; FPU = 1; .endif
    .thumb
    .org 0x200
    .thumb_func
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
    .ifdef FPU
        msr APSR_g, r6
        ldr r0, [r7, #32]
        vmsr fpscr, r0
        add r0, r7, #36
        vldmia r0!, {s0-s31}
    .endif
    .ifdef A9
        vldmia r0, {d16-d31}
    .endif
    ldmia r7, {r0-r7}
    pop {pc}
    .ltorg

    .org 0x280
    mrs r6, APSR
    peek r7, CURSOR
    adds r7, #4
    mov r0, sp
    stmia r7!, {r0}
    mov r0, r8; mov r1, r9; mov r2, r10; mov r3, r11; mov r4, r12; ldr r5, [sp, #32]
    stmia r7!, {r0-r6}
    pop {r0-r3}; stmia r7!, {r0-r3}; pop {r0-r3}; stmia r7!, {r0-r3}
    .ifdef FPU
        vmrs r0, fpscr
        stmia r7!, {r0}
        vstmia r7!, {s0-s31}
    .else
        adds r7, #132
    .endif
    .ifdef A9
        vstmia r7!, {d16-d31}
    .endif
    ldr r0, =CURSOR
    str r7, [r0]
    b next
    .ltorg

    .org 0x2f0
finish:
    done
)";
constexpr uint32_t kNext = Batch::kCode + 0x200;
constexpr uint32_t kSave = 0x280;
constexpr uint32_t kFinish = Batch::kCode + 0x2f0;
constexpr uint32_t kStreams = 0x2000;
constexpr uint32_t kRecords = 0x100;
constexpr uint32_t kData = 0x28000;

/// The words of a record. R8 to R12 and LR follow SP, and R0 to R7 follow APSR.
enum Word : size_t { kEntry = 0, kSp = 1, kApsr = 8, kFpscr = 17, kSingles = 18 };

} // namespace

std::string_view Batch::harness() {
    return kHarness;
}

Batch::Batch(const Dialect& forDialect, std::vector<uint8_t> start, unsigned seed)
    : dialect(forDialect), code(std::move(start)), ram(kBytes / 4) {
    constexpr int kRunsOfEach = 4;
    const int streamCount = dialect.core == A9 ? 120 : 200;
    RandomCode random(dialect, seed);
    ram[0] = kRam + kRecords;
    for (size_t word = kData / 4; word < ram.size(); ++word)
        ram[word] = word < kData / 4 + 1021 ? random.operand() : ram[word - 1021];
    code.resize(kStreams);
    uint32_t* record = &ram[kRecords / 4];
    for (int count = 0; count < streamCount; ++count) {
        const uint32_t entry = kCode + code.size() + (dialect.thumb ? 1 : 0);
        const RandomCode::Instructions stream =
            random.stream(1 + random.below(count % 4 == 0 ? 4 : 60));
        addStream(stream);
        for (int run = 0; run < kRunsOfEach; ++run, record += recordWords())
            fillRecord(random, entry, record);
        instructions += kRunsOfEach * stream.size();
    }
    code.resize(kBytes);
}

size_t Batch::recordWords() const {
    return kSingles + (dialect.core == A9 ? 64 : 32);
}

void Batch::fillRecord(RandomCode& random, uint32_t entry, uint32_t* record) const {
    const bool favoursDoubles = dialect.core == A9 && random.below(2) == 0;
    for (size_t word = 0; word < recordWords(); ++word)
        record[word] = favoursDoubles && word > kSingles && word % 2 == 1 ? random.highWord()
                                                                          : random.operand();
    record[kEntry] = entry;
    record[kSp] = kRam + (kData + kBytes) / 2 + 4 * random.below(256);
    record[kApsr] = random.below(~0U) & ~(1U << 27);
    // Arithmetic is left to the host only in the usual modes, once it is inexact.
    record[kFpscr] = random.below(2) == 0 ? 0x10 : random.below(32) << 22;
}

void Batch::addStream(const RandomCode::Instructions& stream) {
    const auto add = [this](uint32_t value, unsigned size) {
        code.resize(code.size() + size);
        storeValue(&code[code.size() - size], size, ByteOrder::Little, value);
    };
    if (!dialect.thumb) {
        for (const uint32_t word : stream)
            add(word, 4);
        add(0xe92d40ff, 4);                                              // push {r0-r7, lr}
        add(0xfa000000 | ((kSave - code.size() - 8) / 4 & 0xffffff), 4); // blx
        return;
    }
    for (const uint32_t word : stream) {
        if (word > 0xffff)
            add(word >> 16, 2);
        add(word, 2);
    }
    add(0xb5ff, 2); // push {r0-r7, lr}
    const uint32_t back = (kSave - code.size() - 4) / 2;
    add(0xf400 | (back >> 11 & 0x3ff), 2); // bl
    add(0xf800 | (back & 0x7ff), 2);
}

std::string Batch::difference(std::span<const uint8_t> actual,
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
    const size_t within = (at - kRecords) / 4 % recordWords();
    const std::span record(&ram[at / 4 - within], recordWords());
    text += fmt::format("which is word {} of the record", within);
    for (const uint32_t word : record)
        text += fmt::format(" {:x}", word);
    return text + listing(record[kEntry] & ~1U);
}

std::string Batch::listing(uint32_t address) const {
    const InstructionSet set = dialect.core != A9 ? InstructionSet::ThumbOfMProfile
                               : dialect.thumb    ? InstructionSet::Thumb
                                                  : InstructionSet::Arm;
    std::string text;
    for (std::string line; line != "push {r0, r1, r2, r3, r4, r5, r6, r7, lr}";) {
        const std::span bytes(&code.at(address - kCode), 4);
        const uint32_t word = loadValue(bytes.data(), 4, ByteOrder::Little);
        line = disassemble(set, bytes, address);
        text += fmt::format("\n{:x}: {:08x} {}", address, std::rotl(word, dialect.thumb ? 16 : 0),
                            line);
        address += dialect.thumb ? thumbLength(word & 0xffff) : 4;
    }
    return text;
}

std::vector<uint8_t> Batch::ramAfterUnicorn() const {
    uc_engine* opened = nullptr;
    if (uc_open(UC_ARCH_ARM, UC_MODE_THUMB, &opened) != UC_ERR_OK)
        throw std::runtime_error("Unicorn does not start");
    const std::unique_ptr<uc_engine, decltype(&uc_close)> unicorn(opened, uc_close);
    uc_ctl_set_cpu_model(opened, dialect.core == A9   ? UC_CPU_ARM_CORTEX_A9
                                 : dialect.core == M0 ? UC_CPU_ARM_CORTEX_M0
                                                      : UC_CPU_ARM_CORTEX_M4);
    uc_mem_map(opened, kCode, kBytes, UC_PROT_READ | UC_PROT_EXEC);
    uc_mem_map(opened, kRam, kBytes, UC_PROT_READ | UC_PROT_WRITE);
    uc_mem_write(opened, kCode, code.data(), kBytes);
    uc_mem_write(opened, kRam, ram.data(), kBytes);
    if (dialect.core == A9) // Supervisor mode with IRQ unmasked, and the FPU on.
        for (const auto& [name, value] : {std::pair(UC_ARM_REG_CPSR, 0x173),
                                          {UC_ARM_REG_C1_C0_2, 0xf00000},
                                          {UC_ARM_REG_FPEXC, 1 << 30}})
            uc_reg_write(opened, name, &value);
    const uc_err error = uc_emu_start(opened, kNext + 1, kFinish, 0, 0);
    uint32_t pc = 0;
    uc_reg_read(opened, UC_ARM_REG_PC, &pc);
    if (pc != kFinish)
        throw std::runtime_error(uc_strerror(error) + listing(pc));
    std::vector<uint8_t> after(kBytes);
    uc_mem_read(opened, kRam, after.data(), after.size());
    return after;
}

} // namespace tonebench::arm
