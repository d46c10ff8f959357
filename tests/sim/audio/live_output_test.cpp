#include "sim/audio/live_output.h"

#include "sim/audio/signal_analysis.h"
#include "sim/audio/step_renderer.h"
#include "tests/support/pulse_sink.h"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <atomic>
#include <cmath>
#include <thread>

namespace tonebench {
namespace {

using namespace std::chrono_literals;
using Frames = std::vector<StereoLevel>;

/// The test's side of a fake device, which may outlive the test.
struct Wire {
    uint32_t rate = 48'000;
    bool failsToOpen = false;
    std::atomic<bool> hangsInOpen = false;
    std::atomic<bool> hangsInClose = false;
    std::atomic<SoundDevice::Source*> source = nullptr;
    std::atomic<bool> closed = false;
};

class FakeDevice final : public SoundDevice {
public:
    explicit FakeDevice(std::shared_ptr<Wire> wire) : wire_(std::move(wire)) {}

    ~FakeDevice() override {
        wire_->hangsInClose.wait(true);
        wire_->closed = true;
    }

    uint32_t start(Source& source) override {
        wire_->hangsInOpen.wait(true);
        if (wire_->failsToOpen)
            throw std::runtime_error("it is busy");
        wire_->source = &source;
        return wire_->rate;
    }

private:
    std::shared_ptr<Wire> wire_;
};

/// The test plays the device and moves the clock, so nothing depends on the host's speed.
class Live : public testing::Test {
protected:
    static constexpr size_t kBite = 240;

    void TearDown() override {
        for (std::atomic<bool>* hang : {&wire_->hangsInOpen, &wire_->hangsInClose}) {
            *hang = false;
            hang->notify_all();
        }
    }

    void open() {
        output_ = std::make_unique<LiveOutput>(std::make_unique<FakeDevice>(wire_),
                                               [this] { return now_; });
    }

    void warmUp() {
        ASSERT_TRUE(eventually([&] {
            output_->waitForDemand(0ms);
            return wire_->source != nullptr;
        }));
        for (int i = 0; i < 30; ++i)
            play();
        ASSERT_TRUE(eventually([&] { return output_->waitForDemand(0ms) != 0; }));
        ASSERT_TRUE(output_->audible());
    }

    Frames play(size_t count = kBite, bool ranDry = false) {
        Frames frames(count);
        wire_->source.load()->fill(frames, ranDry);
        return frames;
    }

    size_t produce(float level = 1) {
        const size_t count = output_->waitForDemand(0ms);
        output_->push(Frames(count, {level, level}));
        return count;
    }

    size_t produceFor(std::chrono::milliseconds time) {
        size_t count = 0;
        for (; time > 0ms; time -= 10ms) {
            now_ += 10ms;
            count += produce();
        }
        return count;
    }

    void expectOneMessageThenTheClock(std::string_view cause) {
        EXPECT_EQ(output_->takeMessage(),
                  fmt::format("no sound: {}; the run goes on by the clock", cause));
        EXPECT_FALSE(output_->audible());
        EXPECT_NEAR(produceFor(10s), 480'000, 1);
        EXPECT_EQ(output_->takeMessage(), std::nullopt);
        EXPECT_EQ(output_->dropouts(), 0);
    }

    LiveOutput::Clock::time_point now_;
    std::shared_ptr<Wire> wire_ = std::make_shared<Wire>();
    std::unique_ptr<LiveOutput> output_;
};

TEST_F(Live, TheDeviceSetsThePaceAndGetsEveryFrameInOrder) {
    open();
    warmUp();
    EXPECT_LE(output_->waitForDemand(0ms), 48 * 25);
    const auto numbered = [](size_t number) { return static_cast<float>(number) / (1 << 20); };
    size_t made = 0;
    for (size_t turn = 0; turn < 500; ++turn) {
        Frames frames(output_->waitForDemand(0ms));
        ASSERT_TRUE(turn == 0 || frames.size() == kBite);
        for (StereoLevel& frame : frames)
            frame.left = numbered(made++);
        output_->push(frames);
        ASSERT_EQ(output_->waitForDemand(0ms), 0);
        now_ += 7ms;
        const Frames played = play();
        // The first two bites hold the fade-in.
        for (size_t i = 0; turn > 1 && i < kBite; ++i)
            ASSERT_EQ(played[i].left, numbered(turn * kBite + i));
    }
    EXPECT_EQ(output_->dropouts(), 0);
}

TEST_F(Live, OneGapIsOneDropoutAndAPauseIsNone) {
    open();
    warmUp();
    for (const bool paused : {true, false}) {
        produce();
        output_->setPaused(paused);
        for (int i = 0; i < 20; ++i)
            play();
        EXPECT_EQ(output_->waitForDemand(0ms) == 0, paused);
        output_->setPaused(false);
        EXPECT_EQ(play(), Frames(kBite));
        EXPECT_EQ(output_->dropouts(), paused ? 0 : 1);
    }
    produce();
    play(kBite, true);
    play(kBite, true);
    EXPECT_EQ(output_->dropouts(), 2);
}

TEST_F(Live, VolumeMuteAndGapsDoNotClick) {
    open();
    warmUp();
    float level = 0;
    const auto settle = [&](bool producing) {
        for (int i = 0; i < 8; ++i) {
            if (producing)
                produce();
            for (const StereoLevel frame : play()) {
                EXPECT_NEAR(frame.left, level, 0.005);
                level = frame.left;
            }
        }
        return level;
    };
    EXPECT_EQ(settle(true), 1);
    output_->setVolume(0.25F);
    EXPECT_EQ(settle(true), 0.25F);
    output_->setMuted(true);
    EXPECT_EQ(settle(true), 0);
    output_->setMuted(false);
    EXPECT_EQ(settle(true), 0.25F);
    EXPECT_EQ(settle(false), 0);
}

TEST_F(Live, ADeviceWithLargeBitesGetsADeeperQueue) {
    open();
    warmUp();
    play(4096);
    for (int i = 0; i < 10; ++i) {
        produce();
        EXPECT_EQ(play(4096).back().left, 1);
    }
    EXPECT_EQ(output_->dropouts(), 0);
}

TEST_F(Live, ADeviceThatFailsToOpen) {
    wire_->failsToOpen = true;
    open();
    ASSERT_TRUE(eventually([&] { return wire_->closed.load(); }));
    produce();
    expectOneMessageThenTheClock("it is busy");
}

TEST_F(Live, ADeviceThatNeverCallsBack) {
    open();
    EXPECT_EQ(produceFor(1s), 0);
    produceFor(2s);
    expectOneMessageThenTheClock("the sound device does not answer");
}

TEST_F(Live, ADeviceThatHangsDoesNotHoldUpTheRunOrItsEnd) {
    wire_->hangsInOpen = true;
    wire_->hangsInClose = true;
    open();
    produceFor(3s);
    expectOneMessageThenTheClock("the sound device does not answer");
    output_.reset();
    EXPECT_FALSE(wire_->closed);
}

TEST_F(Live, ADeviceThatVanishesMayComeBack) {
    open();
    warmUp();
    produceFor(1s);
    expectOneMessageThenTheClock("the sound device has stopped");
    play();
    produce();
    EXPECT_TRUE(output_->audible());
    produceFor(1s);
    EXPECT_FALSE(output_->audible());
    EXPECT_EQ(output_->takeMessage(), std::nullopt);
}

TEST_F(Live, ADeviceThatRacesIsDropped) {
    open();
    warmUp();
    for (int i = 0; i < 1000; ++i)
        play();
    output_->waitForDemand(0ms);
    expectOneMessageThenTheClock("the sound device does not keep time");
}

TEST_F(Live, ASuspendedProcessIsNotTheDevicesFault) {
    open();
    warmUp();
    now_ += 1h;
    produce();
    EXPECT_TRUE(output_->audible());
}

TEST_F(Live, TheClockDoesNotMakeUpForPausesOrLongDelays) {
    output_ = std::make_unique<LiveOutput>(nullptr, [this] { return now_; });
    output_->setPaused(true);
    EXPECT_EQ(produceFor(1s), 0);
    now_ += 1s;
    output_->setPaused(false);
    EXPECT_NEAR(produceFor(1s), 48'000, 1);
    now_ += 1h;
    EXPECT_NEAR(produce(), 4800, 1);
    EXPECT_EQ(output_->takeMessage(), std::nullopt);
    output_->wake();
    EXPECT_EQ(output_->waitForDemand(24h), 0);
}

TEST_F(Live, ChangingTheDeviceClosesTheOldOneAndTakesTheNewRate) {
    open();
    warmUp();
    const std::shared_ptr<Wire> old = std::exchange(wire_, std::make_shared<Wire>());
    wire_->rate = 44'100;
    output_->setDevice(std::make_unique<FakeDevice>(wire_));
    warmUp();
    EXPECT_EQ(output_->rate(), 44'100);
    EXPECT_TRUE(eventually([&] { return old->closed.load(); }));
}

/// Plays a 500 Hz square wave on the left until `done`.
bool playUntil(LiveOutput& output, const std::function<bool()>& done) {
    StepRenderer renderer(PulseSink::kRate, 5);
    uint64_t edge = 0;
    return eventually([&] {
        const Time end = renderer.timeOfFrame(renderer.nextFrame() + output.waitForDemand(5ms));
        for (; edge * kMillisecond < end; ++edge)
            renderer.step(edge * kMillisecond, {edge % 2 == 0 ? 0.25F : -0.25F, 0});
        Frames frames;
        renderer.renderUntil(end, frames);
        output.push(frames);
        return done();
    });
}

/// Whether the latest 50 ms are the tone without a gap, which a loaded host may take time to give.
bool toneIsHeard(const PulseSink& sink) {
    constexpr size_t kLength = 2400;
    const Frames frames = sink.recording(std::max(sink.framesRecorded(), kLength) - kLength);
    const std::vector<float> mono = toMono(frames);
    return std::abs(rmsLevel(mono) - 0.125) < 0.002 && frames.back().right == 0 &&
           std::abs(estimatePitch(mono, PulseSink::kRate).value_or(0) - 500) < 0.1;
}

TEST(HostSound, PlaysInTuneAndOutlivesItsDeviceInSilence) {
    PulseSink sink;
    testing::internal::CaptureStderr();
    {
        const std::vector<std::string> names = hostSoundDeviceNames();
        EXPECT_NE(std::find(names.begin(), names.end(), "default"), names.end());
        LiveOutput output(hostSoundDevice());
        EXPECT_TRUE(playUntil(output, [&] { return toneIsHeard(sink); }));
        sink.unplug();
        EXPECT_TRUE(playUntil(output, [&] { return !output.audible(); }));
        EXPECT_TRUE(output.takeMessage());
        std::fputs("other output\n", stderr);
    }
    EXPECT_EQ(testing::internal::GetCapturedStderr(), "other output\n");
}

TEST(HostSound, AMissingDeviceIsNamed) {
    const PulseSink sink;
    LiveOutput output(hostSoundDevice("gramophone"),
                      [] { return LiveOutput::Clock::time_point(); });
    std::optional<std::string> message;
    playUntil(output, [&] { return (message = output.takeMessage()).has_value(); });
    EXPECT_NE(message.value_or("").find("no sound device called 'gramophone'"), std::string::npos);
}

TEST(HostSound, AnEmptyAlsaConfigurationMeansNoDevice) {
    const PulseSink sink; // It restores the variable.
    setenv("ALSA_CONFIG_PATH", "/dev/null", 1);
    LiveOutput output(hostSoundDevice(), [] { return LiveOutput::Clock::time_point(); });
    std::optional<std::string> message;
    playUntil(output, [&] { return (message = output.takeMessage()).has_value(); });
    EXPECT_NE(message.value_or("").find("no default sound device"), std::string::npos);
}

} // namespace
} // namespace tonebench
