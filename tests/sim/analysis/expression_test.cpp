#include "sim/analysis/expression.h"
#include "sim/kernel/error.h"
#include "tests/support/puppet_processor.h"

#include <gtest/gtest.h>

#include <cmath>

namespace tonebench {
namespace {

class ExpressionTest : public testing::Test {
protected:
    ExpressionTest() {
        using Kind = DataType::Kind;
        const auto share = [](DataType type) {
            return std::make_shared<DataType>(std::move(type));
        };
        const auto word = share({Kind::Unsigned, 4});
        const auto voice = share(
            {Kind::Struct, 8, {}, {{"phase", 0, word}, {"gain", 4, share({Kind::Float, 4})}}});
        image_.symbols = {{"front_pos", 0x1000, 2, Symbol::Kind::Object, Symbol::Binding::Local},
                          {"next", 0x1004, 4, Symbol::Kind::Object},
                          {"voices", 0x1010, 24, Symbol::Kind::Object},
                          {"far", 0x9000, 4, Symbol::Kind::Object}};
        image_.debug.globals = {{"voices", 0x1010, share({Kind::Array, 24, voice})}};
    }

    Expression compile(const std::string& text) { return {text, image_, processor_}; }
    std::string errorOf(const std::string& text) {
        try {
            return std::to_string(compile(text).value());
        } catch (const InputError& error) {
            return error.what();
        }
    }

    System system_{ByteOrder::Big};
    PuppetProcessor processor_{system_};
    Image image_;
};

// The compiler is the reference.
#define EXPECT_AS_IN_C(expression)                                                                 \
    EXPECT_EQ(compile(#expression).value(), static_cast<double>(expression))

TEST_F(ExpressionTest, AgreesWithC) {
    const int16_t front_pos = -7;
    const int next = 2;
    processor_.store(0x1000, 2, static_cast<uint16_t>(front_pos));
    processor_.store(0x1004, 4, next);
    EXPECT_AS_IN_C(1 + next * 3 - 4 - 5);
    EXPECT_EQ(compile("front_pos / next").value(), -3);
    EXPECT_AS_IN_C(front_pos / 2.0F);
    EXPECT_AS_IN_C(front_pos % 4);
    EXPECT_AS_IN_C(front_pos >> 1);
    EXPECT_AS_IN_C((front_pos - next) & 0xFFU);
    EXPECT_AS_IN_C((next << 4) | (~next ^ 0b101));
    EXPECT_AS_IN_C(-next + 010);
    EXPECT_AS_IN_C(!next || (front_pos <= -7 && next != 3));
    EXPECT_AS_IN_C(front_pos >= next || next > 2 || next < 2);
    EXPECT_EQ(compile("1 || 0 && 0").value(), 1);
    EXPECT_EQ(compile("1 << 1 + 1 == 4").value(), 1);
    EXPECT_EQ(compile("6 & 2 == 2").value(), 0);
}

TEST_F(ExpressionTest, FollowsAnIndexThatChanges) {
    processor_.store(0x1018, 4, 0x80000000);
    processor_.store(0x1024, 4, 0x3fc00000); // 1.5
    const Expression gain = compile("voices[next].gain");
    EXPECT_EQ(compile("voices[2 - 1].phase").value(), 2147483648.0);
    EXPECT_EQ(gain.value(), 0);
    processor_.store(0x1004, 4, 2);
    EXPECT_EQ(gain.value(), 1.5);
    for (const uint32_t outside : {3U, ~0U}) {
        processor_.store(0x1004, 4, outside);
        EXPECT_TRUE(std::isnan(gain.value()));
    }
}

TEST_F(ExpressionTest, WhatHasNoValueDoesNotHold) {
    EXPECT_FALSE(compile("1 / next == 0").holds());
    EXPECT_FALSE(compile("1 % next != 0").holds());
    EXPECT_TRUE(compile("next == 0 || 1 / next").holds());
}

TEST_F(ExpressionTest, ErrorsNameTheFix) {
    const std::vector<std::pair<std::string, std::string>> cases{
        {"frontpos == 1", "did you mean 'front_pos'"},
        {"next = 1", "write '=='"},
        {"next ==", "missing at the end"},
        {"(next", "')' is missing"},
        {"next 1", "expected an operator before '1'"},
        {"12abc", "not a number"},
        {"voices[3].phase", "the last is 2"},
        {"voices[0].pase", "phase, gain"},
        {"next->x", "pointers"},
        {"far", "no memory"},
        {std::string(5000, '('), "shorten"},
    };
    for (const auto& [text, hint] : cases)
        EXPECT_NE(errorOf(text).find(hint), std::string::npos) << errorOf(text);
}

} // namespace
} // namespace tonebench
