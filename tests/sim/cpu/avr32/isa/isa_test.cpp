#include "sim/cpu/avr32/isa/disassembler.h"
#include "sim/cpu/avr32/isa/instruction.h"

#include <gtest/gtest.h>

#include <random>

namespace tonebench::avr32 {
namespace {

TEST(EncodingTable, GivesEveryBitOneMeaning) {
    for (const Encoding& row : encodings()) {
        SCOPED_TRACE(row.id);
        ASSERT_EQ(row.length, instructionLength(row.pattern >> 16));
        ASSERT_LE(row.operands.size(), kMaxOperands);
        uint32_t used = row.mask;
        for (const Operand& operand : row.operands) {
            EXPECT_FALSE(operand.bits.empty());
            for (const uint8_t bit : operand.bits) {
                EXPECT_EQ(used >> bit & 1, 0U);
                used |= 1U << bit;
            }
        }
        const bool ignoresBits =
            row.op == Op::divs || row.op == Op::divu || row.op == Op::stcDPostInc;
        EXPECT_EQ(used == (row.length == 2 ? 0xffff0000 : 0xffffffff), !ignoresBits);
    }
}

TEST(EncodingTable, OnlySubWithSpMatchesTwoRows) {
    std::vector<std::pair<Op, Op>> overlaps;
    for (const Encoding& a : encodings())
        for (const Encoding& b : encodings())
            if (a.op < b.op && ((a.pattern ^ b.pattern) & a.mask & b.mask) == 0)
                overlaps.emplace_back(a.op, b.op);
    EXPECT_EQ(overlaps, (std::vector{std::pair{Op::subSp, Op::subImm8}}));
}

TEST(EncodingTable, EveryRowSurvivesEncodingAndDecoding) {
    std::mt19937 random(1);
    for (const Encoding& row : encodings()) {
        for (int round = 0; round < 50; ++round) {
            Instruction expected{row.op, static_cast<uint8_t>(row.length)};
            for (size_t i = 0; i < row.operands.size(); ++i) {
                const Operand& operand = row.operands[i];
                expected.operands[i] = round == 0   ? operand.min()
                                       : round == 1 ? operand.max()
                                                    : operand.extract(random());
                ASSERT_TRUE(operand.fits(expected.operands[i])) << row.id;
            }
            if (row.op != Op::subImm8 || expected.operands[0] != kSp) {
                ASSERT_EQ(decode(encode(row.op, expected.operands)), expected) << row.id;
            }
        }
    }
}

TEST(EncodingTable, KnowsWhatTheAp7000Has) {
    for (const Op op : {Op::bfins, Op::subCondImm, Op::mulsathhW, Op::paddsUb, Op::cop})
        EXPECT_TRUE(ap7000Has(encodingOf(op).extension)) << encodingOf(op).id;
    for (const Op op :
         {Op::movh, Op::memc, Op::ldwCond, Op::addCondReg, Op::rsubCondImm, Op::sscall})
        EXPECT_FALSE(ap7000Has(encodingOf(op).extension)) << encodingOf(op).id;
}

// The words are put together from the opcode diagrams of the AVR32 Architecture Document.
TEST(Decoder, ScalesAndSignExtendsOperands) {
    const std::pair<uint32_t, Instruction> cases[] = {
        {0b000'0010'10000'0001U << 16, {Op::ldwPostInc, 2, {1, 2}}},
        {0b011'0010'11111'0001U << 16 | 0x1234, {Op::ldwDispShort, 2, {1, 2, 124}}},
        {0b1100'00000001'10'10U << 16, {Op::rjmp, 2, {-1022}}},
        {0b0010'11111111'1101U << 16, {Op::subSp, 2, {-4}}},
        {0b1101'11111111'0000U << 16, {Op::acall, 2, {1020}}},
        {0b1101'0110'1011'0011U << 16, {Op::incjosp, 2, {4}}},
        {0b101'1000'1011'1'0011U << 16, {Op::lslImm, 2, {3, 17}}},
        {0b111'1000'0011'1'0101'0000000000000001, {Op::movImm21, 4, {5, -983039}}},
        {0b111'1111'0100'1'1011'1111111111111110, {Op::brLong, 4, {11, -4}}},
        {0b111'0001'11101'0010'110000'00011'00100, {Op::bfextu, 4, {1, 2, 3, 4}}},
        {0b111'0010'00000'0011'0000011110'1'0'0001, {Op::mulhhW, 4, {1, 2, 1, 3, 0}}},
        {0b111'0011'01110'101'0'1111111111111000, {Op::lddDisp, 4, {10, 3, -8}}},
        {0xd7f30000, {Op::invalid, 2}},
        {0xe000ffff, {Op::invalid, 4}},
    };
    for (const auto& [word, expected] : cases)
        EXPECT_EQ(decode(word), expected) << std::hex << word;
}

TEST(Disassembler, WritesGnuSyntax) {
    const std::pair<uint32_t, const char*> cases[] = {
        {0xd7030000, "nop"},
        {0xf00c032f, "ld.w\tpc,r8[r12<<0x2]"},
        {0xe1480064, "st.w\tr0[100],r8"},
        {0x91190000, "st.w\tr8[0x4],r9"},
        {0xcfd30000, "brcs\t0xfc"},
        {0xe0830003, "brlo\t0x108"},
        {0x48c80000, "lddpc\tr8,0x130"},
        {0xf01f0009, "mcall\t0x124"},
        {0xf016ffff, "mcall\tr6[-4]"},
        {0xd0100000, "acall\t0x1"},
        {0x5efe0000, "retal\t-1"},
        {0xd4310000, "pushm\tr0-r7,lr"},
        {0xebcd4080, "pushm\tr7,lr"},
        {0xd80a0000, "popm\tpc,r12=0"},
        {0xe3cfc080, "ldm\tsp++,r7,pc,r12=-1"},
        {0xe21100ff, "andl\tr1,0xff,COH"},
        {0xd7f30000, "*unknown*"},
        // GNU's objdump misnames this one ld.shhi.
        {0xffffb43b, "ld.uhhi\tpc,pc[0x76]"},
    };
    for (const auto& [word, text] : cases)
        EXPECT_EQ(disassemble(word, 0x102), text);
}

} // namespace
} // namespace tonebench::avr32
