#include "sim/devices/stm32/adc.h"

#include "sim/devices/stm32/timing.h"

#include <utility>

namespace tonebench::stm32 {

namespace {

enum Offset : uint32_t {
    ISR = 0x00,
    IER = 0x04,
    CR = 0x08,
    CFGR = 0x0c,
    CFGR2 = 0x10,
    SMPR1 = 0x14,
    TR1 = 0x20,
    SQR1 = 0x30,
    DR = 0x40,
    OFR1 = 0x60,
    AWD2CR = 0xa0,
    AWD3CR = 0xa4,
    DIFSEL = 0xb0,
    CALFACT = 0xb4,
};

enum CommonOffset : uint32_t { CSR = 0x00, CCR = 0x08 };
constexpr std::string_view kFlagFields =
    "ADRDY:0 EOSMP:1 EOC:2 EOS:3 OVR:4 JEOC:5 JEOS:6 AWD1:7 AWD2:8 AWD3:9 JQOVF:10";

constexpr Register kCommonRegisters[] = {
    {"CSR", CSR, kReadOnly},
    {"CCR", CCR, kReadWrite, 0, "CKMODE:17-16 PRESC:21-18 VREFEN:22 CH17SEL:23 CH18SEL:24"}};

std::span<const Register> table() {
    static const RegisterTable registers{
        {{"ISR", ISR, kReadWrite, 0, kFlagFields}},
        {{"IER", IER, kReadWrite, 0, kFlagFields}},
        {{"CR", CR, kReadWrite, 0x20000000,
          "ADEN:0 ADDIS:1 ADSTART:2 JADSTART:3 ADSTP:4 JADSTP:5 ADVREGEN:28 DEEPPWD:29 ADCALDIF:30 "
          "ADCAL:31"}},
        {{"CFGR", CFGR, kReadWrite, 0x80000000,
          "DMAEN:0 DMACFG:1 RES:4-3 ALIGN:5 EXTSEL:9-6 EXTEN:11-10 OVRMOD:12 CONT:13 AUTDLY:14 "
          "DISCEN:16 DISCNUM:19-17"}},
        {{"CFGR2", CFGR2}},
        {{"SMPR", SMPR1}, 2, 4, 1},
        {{"TR1", TR1, kReadWrite, 0x0fff0000}},
        {{"TR", 0x24, kReadWrite, 0x00ff0000}, 2, 4, 2},
        {{"SQR", SQR1}, 4, 4, 1},
        {{"DR", DR, kReadOnly}},
        {{"JSQR", 0x4c}},
        {{"OFR", OFR1}, 4, 4, 1},
        {{"JDR", 0x80, kNotModelled}, 4, 4, 1},
        {{"AWD2CR", AWD2CR}},
        {{"AWD3CR", AWD3CR}},
        {{"DIFSEL", DIFSEL}},
        {{"CALFACT", CALFACT}},
    };
    return registers.rows();
}

// ISR
constexpr uint32_t kReady = bit(0);
constexpr uint32_t kSampled = bit(1);
constexpr uint32_t kConverted = bit(2);
constexpr uint32_t kSequenceEnded = bit(3);
constexpr uint32_t kOverrun = bit(4);
constexpr uint32_t kOutOfWindow = bit(7);
// CR
constexpr uint32_t kEnable = bit(0);
constexpr uint32_t kDisable = bit(1);
constexpr uint32_t kStart = bit(2);
constexpr uint32_t kStartInjected = bit(3);
constexpr uint32_t kStop = bit(4);
constexpr uint32_t kRegulator = bit(28);
constexpr uint32_t kPowerDown = bit(29);
constexpr uint32_t kDifferential = bit(30);
constexpr uint32_t kCalibrate = bit(31);
// CFGR
constexpr uint32_t kUseDma = bit(0);
constexpr uint32_t kLeftAligned = bit(5);
constexpr uint32_t kTriggerEdges = 3U << 10;
constexpr uint32_t kOverwrite = bit(12);
constexpr uint32_t kContinuous = bit(13);
constexpr uint32_t kAutoDelay = bit(14);
constexpr uint32_t kDiscontinuous = bit(16);
constexpr uint32_t kWatchOne = bit(22);
constexpr uint32_t kWatch = bit(23);

constexpr uint32_t kOversample = bit(0);
constexpr uint32_t kOffsetOn = bit(31);
/// The middle of the range: this converter has no error to correct.
constexpr uint32_t kCalibrationFactor = 0x40;
constexpr uint32_t kPrescalers[] = {1,  2,  4,   6,   8,   10,  12,  16,
                                    32, 64, 128, 256, 256, 256, 256, 256};

} // namespace

Adc::Common::Common(Fabric& fabric, Adc& adc)
    : Unit(fabric, "ADC_COMMON", kCommonRegisters, Gate::None), adc_(adc) {
    keepState(state_);
}

uint32_t Adc::Common::control() const {
    return reg(CCR);
}

uint32_t Adc::Common::readRegister(uint32_t offset) {
    if (!adc_.clock().running())
        return 0;
    return offset == CSR ? adc_.state_.flags : reg(CCR);
}

/// Arduino's analogRead() clears CCR after it has stopped the clock, which does no harm.
void Adc::Common::writeRegister(uint32_t offset, uint32_t value) {
    if (adc_.clock().running()) {
        reg(CCR) = value;
        adc_.selectClock();
    } else if (value != reg(CCR)) {
        warn(Blame::Firmware, offset, "is used while its clock is off; enable the clock first");
    }
}

Adc::Adc(Fabric& fabric, std::function<double(unsigned)> input)
    : Unit(fabric, "ADC", table(), Gate::Adc), input_(std::move(input)), common_(fabric, *this),
      source_(fabric.clocks.adcSource), dmaRequests_(fabric.dmaRequests),
      irq_(fabric.interrupts, kAdcIrq), kernel_(system().scheduler(), "ADC kernel"),
      done_(kernel_, "ADC", [this] { finish(); }) {
    keepState(state_);
    clock().onChange([this] { selectClock(); });
    fabric.clocks.adcSource.onChange([this] { selectClock(); });
}

void Adc::reset() {
    Unit::reset();
    common_.reset();
    done_.cancel();
    selectClock();
    updateRequests();
}

void Adc::trigger(unsigned source) {
    if (has(CR, kStart) && has(CFGR, kTriggerEdges) && field(CFGR, 6, 4) == source &&
        state_.activity == Activity::None)
        convert();
}

uint32_t Adc::readRegister(uint32_t offset) {
    if (offset == DR) {
        state_.flags &= ~kConverted;
        state_.unread = false;
        if (state_.activity == Activity::WaitingForRead)
            convert();
        updateRequests();
    }
    return offset == ISR ? state_.flags : reg(offset);
}

void Adc::writeRegister(uint32_t offset, uint32_t value) {
    switch (offset) {
    case ISR: state_.flags &= ~value; break;
    case CR: writeControl(value); break;
    case AWD2CR:
    case AWD3CR:
    case DIFSEL:
        if (value != 0)
            warn(Blame::NotModelled, offset, "is not modelled: it changes no result");
        [[fallthrough]];
    default: reg(offset) = value;
    }
    updateRequests();
}

/// The command bits can only be set, and the converter clears them.
void Adc::writeControl(uint32_t value) {
    constexpr uint32_t kPlain = kRegulator | kPowerDown | kDifferential;
    const uint32_t commands = value & ~reg(CR);
    reg(CR) = (reg(CR) & ~kPlain) | (value & kPlain);
    if ((commands & kStartInjected) != 0)
        warn(Blame::NotModelled, CR, "starts injected conversions, which are not modelled");
    if ((commands & (kStop | kDisable)) != 0 && has(CR, kEnable)) {
        stop();
        reg(CR) &= (commands & kDisable) != 0 ? ~kEnable : ~0U;
    } else if ((commands & (kCalibrate | kEnable)) != 0 && !has(CR, kCalibrate | kEnable)) {
        if (!has(CR, kRegulator) || has(CR, kPowerDown))
            warn(Blame::Firmware, CR,
                 "starts the converter without power; clear DEEPPWD and set ADVREGEN first");
        const bool calibrating = (commands & kCalibrate) != 0;
        reg(CR) |= calibrating ? kCalibrate : kEnable;
        begin(calibrating ? Activity::Calibrating : Activity::Enabling,
              calibrating ? kAdcCalibration : kAdcEnable);
    } else if ((commands & kStart) != 0 && has(CR, kEnable)) {
        reg(CR) |= kStart;
        if (!has(CFGR, kTriggerEdges) && state_.activity == Activity::None)
            convert();
    }
}

void Adc::selectClock() {
    const uint32_t mode = bitField(common_.control(), 16, 2);
    const Frequency rate =
        mode == 0 ? source_.frequency().scaled(1, kPrescalers[bitField(common_.control(), 18, 4)])
                  : clock().frequency().scaled(1, bit(mode - 1));
    kernel_.setFrequency(clock().running() ? rate : Frequency{});
}

void Adc::begin(Activity activity, Cycles length) {
    if (!kernel_.running())
        warn(Blame::Firmware, CR,
             "starts the converter without a clock; set ADCSEL in RCC.CCIPR or CKMODE in CCR");
    state_.activity = activity;
    done_.scheduleIn(length);
}

void Adc::finish() {
    switch (std::exchange(state_.activity, Activity::None)) {
    case Activity::Calibrating:
        reg(CR) &= ~kCalibrate;
        reg(CALFACT) |= kCalibrationFactor << (has(CR, kDifferential) ? 16 : 0);
        break;
    case Activity::Enabling:
        state_.flags |= kReady;
        if (has(CR, kStart) && !has(CFGR, kTriggerEdges))
            convert();
        break;
    default: deliver();
    }
    updateRequests();
}

void Adc::stop() {
    reg(CR) &= ~kStart;
    state_.rank = state_.burst = 0;
    state_.activity = Activity::None;
    done_.cancel();
}

/// The length takes the first of the five places in SQR1.
unsigned Adc::channel() const {
    const unsigned place = state_.rank + 1;
    return field(SQR1 + place / 5 * 4, place % 5 * 6, 5);
}

unsigned Adc::resolution() const {
    return 12 - 2 * field(CFGR, 3, 2);
}

unsigned Adc::oversampling() const {
    return has(CFGR2, kOversample) ? 2U << field(CFGR2, 2, 3) : 1;
}

void Adc::convert() {
    const Cycles sampling = kAdcSampling[field(SMPR1 + channel() / 10 * 4, channel() % 10 * 3, 3)];
    begin(Activity::Converting, (sampling + resolution() + 1) * oversampling());
}

void Adc::deliver() {
    const auto raw = static_cast<uint32_t>(std::clamp(input_(channel()) * 4096, 0.0, 4095.0));
    const bool overrun = (state_.flags & kConverted) != 0;
    if (!overrun || has(CFGR, kOverwrite))
        reg(DR) = format(raw);
    state_.flags |= kSampled | kConverted | (overrun ? kOverrun : 0);
    state_.unread = true;
    if (has(CFGR, kWatch) && (!has(CFGR, kWatchOne) || field(CFGR, 26, 5) == channel()) &&
        (raw < field(TR1, 0, 12) || raw > field(TR1, 16, 12)))
        state_.flags |= kOutOfWindow;

    bool more = !has(CFGR, kDiscontinuous) || ++state_.burst <= field(CFGR, 17, 3);
    if (++state_.rank > field(SQR1, 0, 4)) {
        state_.rank = 0;
        state_.flags |= kSequenceEnded;
        more = has(CFGR, kContinuous);
    }
    if (!more) {
        state_.burst = 0;
        reg(CR) &= has(CFGR, kTriggerEdges) ? ~0U : ~kStart;
    } else if (has(CFGR, kAutoDelay)) {
        state_.activity = Activity::WaitingForRead;
    } else {
        convert();
    }
}

uint32_t Adc::format(uint32_t raw) const {
    const unsigned unused = 12 - resolution();
    if (has(CFGR2, kOversample))
        return (raw >> unused) * oversampling() >> field(CFGR2, 5, 4) & 0xffff;
    auto value = static_cast<int32_t>(raw >> unused);
    unsigned signBits = 0;
    for (uint32_t offset = OFR1; offset < OFR1 + 16 && signBits == 0; offset += 4) {
        if (has(offset, kOffsetOn) && field(offset, 26, 5) == channel()) {
            value -= static_cast<int32_t>(field(offset, 0, 12) >> unused);
            signBits = 1;
        }
    }
    // Six bits are aligned within a byte.
    const unsigned room = resolution() == 6 ? 8 : 16;
    return value << (has(CFGR, kLeftAligned) ? room - resolution() - signBits : 0) & 0xffff;
}

/// An overrun holds DMA off, unless the data may be overwritten.
void Adc::updateRequests() {
    irq_.set(has(IER, state_.flags));
    const bool blocked = (state_.flags & kOverrun) != 0 && !has(CFGR, kOverwrite);
    dmaRequests_.set(kAdcRequest, has(CFGR, kUseDma) && state_.unread && !blocked);
}

} // namespace tonebench::stm32
