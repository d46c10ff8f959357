#include "boards/registry.h"
#include "sim/analysis/analysis.h"
#include "sim/audio/signal_analysis.h"
#include "sim/kernel/error.h"
#include "sim/runner/simulation.h"

#include <gmock/gmock.h>

#include <cmath>

namespace tonebench {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

/// What tests/scenarios/de1soc cannot say.
class De1Soc : public testing::Test {
protected:
    void play(const std::string& firmware, Time duration,
              std::initializer_list<const char*> presses = {}) {
        options.presses.clear();
        for (const char* press : presses)
            options.presses.push_back(parsePress(press));
        run = std::make_unique<Simulation>(catalogue.open(firmware), options);
        run->runUntil(duration);
    }
    std::vector<float> sound() const { return toMono(run->recentAudio(4800)); }
    double pitch() const { return estimatePitch(sound(), Simulation::kFrameRate).value_or(0); }
    size_t indicator(std::string_view name) const {
        const std::vector<IndicatorInfo>& all = run->boardInfo().indicators;
        return std::find_if(all.begin(), all.end(),
                            [name](const IndicatorInfo& each) { return each.name == name; }) -
               all.begin();
    }
    /// The rows of the yellow points in each column of the pixel buffer.
    std::vector<std::vector<int>> wave() const {
        const Picture screen = run->picture(indicator("VGA"));
        std::vector<std::vector<int>> columns(320);
        for (int y = 0; y < 240; ++y)
            for (int x = 0; x < 320; ++x)
                if (screen.pixels[2 * y * screen.width + 2 * x] == 0xffff00)
                    columns[x].push_back(y);
        return columns;
    }
    /// The converter's own latest samples, which no WAV file has rounded.
    std::vector<double> samples(size_t count) const {
        std::vector<Time> edges;
        const Time last = run->now() * 48 / kMillisecond - 1;
        for (Time sample = last - count; sample <= last; ++sample)
            edges.push_back((2 * sample + 1) * kMillisecond / 96);
        std::vector<double> levels;
        for (const Extent& level : run->analysis().view(edges).left)
            levels.push_back(level.mean);
        return levels;
    }

    Catalogue catalogue{allBoards()};
    RunOptions options;
    std::unique_ptr<Simulation> run;
};

TEST_F(De1Soc, TheTemplateIsRecognizedAndPlaysFromBothForms) {
    for (const char* file : {TEMPLATE ".elf", TEMPLATE ".srec"}) {
        play(file, 300 * kMillisecond, {"PS2.Q@100ms+1s", "SW9@0s+1s"});
        EXPECT_EQ(run->boardInfo().name, "de1soc");
        EXPECT_NEAR(pitch(), 440, 0.1);
        EXPECT_EQ(run->console(), "Hold any key.\n");
        EXPECT_EQ(run->status().indicators.at(indicator("LEDR9")), 1);
        EXPECT_EQ(run->status().indicators.at(indicator("HEX0")), 0x06);
        EXPECT_EQ(run->status().audio.losses, PerLoss<uint64_t>{});
        EXPECT_TRUE(run->notices().empty());
    }
}

TEST_F(De1Soc, AProgramWithNewlibsOwnStartUpIsRecognizedAndHasItsStackInDdr) {
    play(HOSTED, 100 * kMillisecond);
    EXPECT_EQ(run->status().stop.value_or(Stop{}).code, 42);
}

TEST_F(De1Soc, SettingsSetTheCodecsRateAndGain) {
    options.settings = {{"audio_rate", "32 kHz"}, {"audio_gain", "6dB"}};
    play(TEMPLATE ".elf", 300 * kMillisecond, {"KEY3@100ms+1s"});
    EXPECT_NEAR(pitch(), 440.0 * 32 / 48, 0.1);
    EXPECT_NEAR(rmsLevel(sound()), 0.5 / std::sqrt(2), 0.01);
    for (const char* rate : {"", "0", "nan", "48000 dB", "1e9", "fast"}) {
        options.settings = {{"audio_rate", rate}};
        EXPECT_THAT([this] { play(TEMPLATE ".elf", 0); },
                    ThrowsMessage<InputError>(HasSubstr("from 8000 to 96000")));
    }
}

TEST_F(De1Soc, RefusesAnImageThatHasNoPlaceOrNoEntry) {
    const BoardInfo& info = catalogue.board("de1soc");
    Image image;
    const auto load = [&] { info.create({}, {})->load(image); };
    image.segments = {{0x4000'0000, {0xfe, 0xff, 0xff, 0xea}}};
    EXPECT_THAT(load, ThrowsMessage<InputError>(HasSubstr("link it for DDR")));
    image.segments[0].address = 0;
    image.entry = 0x100;
    EXPECT_THAT(load, ThrowsMessage<InputError>(HasSubstr("no code at its entry point")));
    EXPECT_TRUE(info.recognizes(image));
    image.segments[0].bytes = {0x00, 0x10, 0x00, 0x20, 0xc1, 0x00, 0x00, 0xe0};
    EXPECT_FALSE(info.recognizes(image)) << "a Cortex-M's vectors";
    image.entry = 1;
    image.segments[0].bytes = {0x16, 0x20, 0x30, 0xa1, 0xab, 0xdf};
    EXPECT_TRUE(info.recognizes(image)) << "semihosting by svc, in Thumb code";
    image.segments[0].bytes.back() = 0xbe;
    EXPECT_FALSE(info.recognizes(image)) << "semihosting by bkpt";
}

TEST_F(De1Soc, EveryEngineGivesTheSameRun) {
    const auto outcome = [this](EngineOptions engine) {
        options.engine = engine;
        play("wavetable", 60 * kMillisecond, {"PS2.A@0s+1s", "PS2.K@40ms+1s"});
        return std::tuple(run->status().counters, run->recentAudio(2000), wave(),
                          run->status().audio.fifo.foundFull);
    };
    EXPECT_TRUE(outcome({}) == outcome({EngineKind::Interpreter, false}));
}

TEST_F(De1Soc, AResetDownloadsTheProgramAgain) {
    play("wavetable", 100 * kMillisecond, {"PS2.COMMA@50ms+10ms"});
    EXPECT_EQ(run->status().indicators.at(indicator("HEX0")), 0x7d);
    run->reset();
    run->runUntil(200 * kMillisecond);
    EXPECT_EQ(run->status().indicators.at(indicator("HEX0")), 0x07);
}

TEST_F(De1Soc, WavetableDrawsOnePointAColumnAndAPauseHoldsThem) {
    play("wavetable", 310 * kMillisecond,
         {"PS2.K@50ms+1s", "PS2.P@300ms+10ms", "PS2.P@400ms+10ms"});
    const auto held = wave();
    int highest = 120;
    int rises = 0;
    for (size_t x = 0; x < held.size(); ++x) {
        ASSERT_EQ(held[x].size(), 1U) << x;
        highest = std::min(highest, held[x][0]);
        rises += x > 0 && held[x - 1][0] >= 120 && held[x][0] < 120 ? 1 : 0;
    }
    EXPECT_NEAR(120 - highest, 90 * 0.7, 1);
    EXPECT_NEAR(rises, 320 * 10 * 220 / 48'000.0, 1.5);
    run->runUntil(390 * kMillisecond);
    EXPECT_EQ(wave(), held);
    run->runUntil(1200 * kMillisecond);
    EXPECT_EQ(wave(), std::vector(320, std::vector{120}));
}

TEST_F(De1Soc, WavetableShowsItsVolumeAsANumber) {
    const auto number = [this](Time time) {
        run->runUntil(time);
        const Picture screen = run->picture(indicator("VGA"));
        std::vector<uint32_t> dots;
        for (size_t y = 16; y < 24; ++y)
            for (size_t x = 62 * 8; x < 64 * 8; ++x)
                dots.push_back(screen.pixels[y * screen.width + x]);
        return dots;
    };
    play("wavetable", 0, {"PS2.COMMA@100ms+10ms", "PS2.PERIOD@150ms+10ms"});
    const auto seven = number(90 * kMillisecond);
    EXPECT_NE(number(140 * kMillisecond), seven);
    EXPECT_EQ(number(190 * kMillisecond), seven);
}

/// A sine has s[n - 1] + s[n + 1] = 2 cos(w) s[n]. Taking the entry below is off by up to one
/// entry's rise, and interpolating by next to nothing.
TEST_F(De1Soc, WavetableInterpolatesOnRequest) {
    const double turn = 2 * std::acos(-1);
    const double rise = 7.0 / 30 * turn / 48'000;
    const auto roughness = [&] {
        const std::vector<double> s = samples(1000);
        double worst = 0;
        for (size_t n = 1; n + 1 < s.size(); ++n)
            worst = std::max(worst, std::abs(s[n - 1] + s[n + 1] -
                                             2 * std::cos(turn * 130.813 / 48'000) * s[n]));
        return worst / rise;
    };
    play("wavetable", 150 * kMillisecond, {"PS2.A@50ms+1s", "PS2.I@150ms+10ms"});
    EXPECT_NEAR(roughness(), 1, 0.05);
    run->runUntil(250 * kMillisecond);
    EXPECT_LT(roughness(), 0.01);
}

TEST_F(De1Soc, TheGraphsMarkClippingFromTheFourthKeyOn) {
    play("wavetable-clipping", kSecond,
         {"PS2.A@50ms+1s", "PS2.D@50ms+1s", "PS2.J@50ms+1s", "PS2.SEMICOLON@500ms+1s"});
    const std::vector<uint32_t> clipped = run->trace({0, kSecond, 2}).clipped;
    EXPECT_EQ(clipped[0], 0U);
    const std::vector<double> played = samples(24'000);
    const auto atTheLimit = static_cast<double>(std::count_if(
        played.begin(), played.end(), [](double level) { return std::abs(level) == 1; }));
    EXPECT_GT(atTheLimit, 0);
    EXPECT_NEAR(clipped[1], atTheLimit, atTheLimit / 5);
}

} // namespace
} // namespace tonebench
