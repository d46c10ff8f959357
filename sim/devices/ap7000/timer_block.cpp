#include "sim/devices/ap7000/timer_block.h"

#include "sim/devices/ap7000/timing.h"
#include "sim/devices/common/register_table.h"

namespace tonebench::ap7000 {

namespace {

using Channel = TimerChannel;
constexpr uint32_t kStride = 0x40;
constexpr uint32_t BCR = 0xc0;
constexpr uint32_t BMR = 0xc4;

constexpr std::string_view kWaveformFields =
    "TCCLKS:2-0 CLKI:3 BURST:5-4 CPCSTOP:6 CPCDIS:7 EEVTEDG:9-8 EEVT:11-10 ENETRG:12 WAVSEL:14-13 "
    "WAVE:15 ACPA:17-16 ACPC:19-18 AEEVT:21-20 ASWTRG:23-22 BCPB:25-24 BCPC:27-26 BEEVT:29-28 "
    "BSWTRG:31-30";

std::span<const Register> table() {
    constexpr unsigned kEach = TimerBlock::kChannels;
    static const RegisterTable registers{
        {{"CCR", Channel::CCR, kWriteOnly}, kEach, kStride},
        {{"CMR", Channel::CMR, kReadWrite, 0, kWaveformFields}, kEach, kStride},
        {{"CV", Channel::CV, kReadOnly}, kEach, kStride},
        {{"RA", Channel::RA, kReadWrite}, kEach, kStride},
        {{"RB", Channel::RB, kReadWrite}, kEach, kStride},
        {{"RC", Channel::RC, kReadWrite}, kEach, kStride},
        {{"SR", Channel::SR, kReadOnly, 0,
          "COVFS:0 LOVRS:1 CPAS:2 CPBS:3 CPCS:4 LDRAS:5 LDRBS:6 ETRGS:7 CLKSTA:16 MTIOA:17 "
          "MTIOB:18"},
         kEach,
         kStride},
        {{"IER", Channel::IER, kWriteOnly}, kEach, kStride},
        {{"IDR", Channel::IDR, kWriteOnly}, kEach, kStride},
        {{"IMR", Channel::IMR, kReadOnly, 0,
          "COVFS:0 LOVRS:1 CPAS:2 CPBS:3 CPCS:4 LDRAS:5 LDRBS:6 ETRGS:7"},
         kEach,
         kStride},
        {{"BCR", BCR, kWriteOnly}},
        {{"BMR", BMR, kReadWrite, 0, "TC0XC0S:1-0 TC1XC1S:3-2 TC2XC2S:5-4"}},
    };
    return registers.rows();
}

} // namespace

TimerBlock::TimerBlock(System& system, std::string name, Clock& busClock, Clock& slowClock,
                       const std::array<TimerChannel::Wiring, kChannels>& wiring,
                       const DeviceFactory& factory)
    : Block(system, std::move(name), table(), &busClock),
      synchronizer_(busClock, this->name() + " inputs", [this] { deliverInputs(); }) {
    keep(state_);
    for (unsigned i = 0; i < kChannels; ++i) {
        channels_.push_back(factory.timerChannel(state_.channels[i],
                                                 this->name() + "." + std::to_string(i), busClock,
                                                 slowClock, wiring[i], [this] { watchInputs(); }));
        for (const PeripheralPin& pin : {wiring[i].tioa, wiring[i].tiob, wiring[i].tclk})
            pin.net().onChange([this](bool) { watchInputs(); });
    }
}

void TimerBlock::reset() {
    state_.bmr = 0;
    for (const auto& channel : channels_)
        channel->reset();
    deliverInputs();
    synchronizer_.cancel();
}

uint32_t TimerBlock::readRegister(uint32_t offset) {
    return offset == BMR ? state_.bmr : channels_[offset / kStride]->read(offset % kStride);
}

void TimerBlock::writeRegister(uint32_t offset, uint32_t value) {
    if (offset == BMR) {
        state_.bmr = value & lowMask(6);
        watchInputs();
    } else if (offset == BCR) {
        if (bitIsSet(value, 0))
            for (const auto& channel : channels_)
                channel->softwareTrigger();
    } else {
        TimerChannel& channel = *channels_[offset / kStride];
        const uint32_t own = offset % kStride;
        if ((own != Channel::RA && own != Channel::RB) || channel.inWaveformMode())
            channel.write(own, value);
        else
            warn(Blame::Firmware, offset, "is read-only in capture mode; set WAVE in CMR first");
    }
}

/// XCn is the TCLKn pin, nothing, or TIOA of the lower or the higher of the other two channels.
bool TimerBlock::externalClock(unsigned index) const {
    const uint32_t selection = bitField(state_.bmr, 2 * index, 2);
    if (selection < 2)
        return selection == 0 && channels_[index]->wiring().tclk.net().high();
    const unsigned other = selection - 2;
    return state_.channels[other < index ? other : other + 1].outputA;
}

uint16_t TimerBlock::inputsOf(unsigned channel) const {
    const TimerChannel::Wiring& wiring = channels_[channel]->wiring();
    uint16_t inputs = wiring.tioa.net().high() << TimerChannel::TIOA | wiring.tiob.net().high()
                                                                           << TimerChannel::TIOB;
    for (unsigned i = 0; i < kChannels; ++i)
        inputs |= externalClock(i) << (TimerChannel::XC0 + i);
    return inputs;
}

/// Inputs arrive a bus cycle late, which also keeps a ring of chained channels from recursing.
void TimerBlock::watchInputs() {
    for (unsigned i = 0; i < kChannels && !synchronizer_.pending(); ++i)
        if (inputsOf(i) != state_.channels[i].inputs)
            synchronizer_.scheduleIn(timing::kTimerInputDelay);
}

void TimerBlock::deliverInputs() {
    const std::array inputs{inputsOf(0), inputsOf(1), inputsOf(2)};
    for (unsigned i = 0; i < kChannels; ++i)
        channels_[i]->setInputs(inputs[i]);
}

} // namespace tonebench::ap7000
