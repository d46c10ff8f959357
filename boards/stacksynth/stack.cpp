#include "boards/stacksynth/stack.h"

#include "boards/stacksynth/layout.h"
#include "sim/devices/stm32/memory_map.h"
#include "sim/kernel/error.h"
#include "sim/runner/programming.h"

namespace tonebench::stacksynth {

namespace {

/// The longest that modules run apart. It bounds the delay of a handshake, and is that of the
/// sound.
constexpr Time kQuantum = 100 * kMicrosecond;

/// A user's peripheral is on the AHB, and has the interrupt of SAI1, which is not modelled.
constexpr unsigned kSocketIrq = 74;
constexpr WaitStates kSocketWaitStates;

PlaceOfSegment placesIn(Module& module) {
    return [&module](const Segment& segment) {
        return module.system().bus().memoryAt(stm32::busAddress(segment.address),
                                              segment.bytes.size());
    };
}

} // namespace

Stack::Stack(const Options& options, const EngineOptions& engine)
    : focus_(options.focus), modules_(makeModules(options, engine)),
      can_(system().scheduler(), "CAN bus"), frameEnd_(system().scheduler(), "CAN trace", [this] {
          system().monitor().frameSent("CAN", frame_);
      }) {
    std::ranges::fill(bytesOf(frame_), 0); // Its padding too, so that snapshots compare equal.
    system().savedState().add("CAN trace", bytesOf(frame_));
    can_.onTransfer([this](const CanBus::Transfer& transfer) { noteTransfer(transfer); });
    for (Module& module : modules_)
        module.peripherals().can().connect(can_);
    if (modules_.size() > 1)
        joinModules();
}

std::deque<Module> Stack::makeModules(const Options& options, const EngineOptions& engine) {
    std::deque<Module> modules;
    for (size_t index = 0; index < options.modules; ++index) {
        Module::Outputs outputs{
            [this](Time time, StereoLevel level) { system().monitor().outputChanged(time, level); },
            [this](std::string_view text) { system().monitor().consoleWritten(text); }};
        if (options.modules > 1)
            outputs = {
                [this, index](Time time, StereoLevel level) { mixer_->step(index, time, level); },
                [this, index](std::string_view text) { relays_[index].consoleWritten(text); }};
        modules.emplace_back(index, options.hasExpander, engine, std::move(outputs));
    }
    return modules;
}

void Stack::joinModules() {
    can_.settleOnCallOnly();
    mixer_.emplace(system().savedState());
    meeting_.emplace(system().scheduler(), "modules", [this] { meet(); }).scheduleAt(kQuantum);
    for (size_t index = 0; index < modules_.size(); ++index) {
        System& machine = modules_[index].system();
        relays_.emplace_back(machine, system(), index + 1);
        if (index != focus_)
            system().savedState().include(fmt::format("{}.", index + 1), machine.savedState());
    }
}

void Stack::load(const Image& image) {
    const std::vector<Segment> segments = image.segmentsAt(stm32::kFlashBase);
    checkFit(image, segments, placesIn(modules_.front()), "STM32L432",
             "flash (256 KB at 0x08000000) and SRAM (64 KB at 0x20000000)");
    bool hasVectors = false;
    for (const Segment& segment : segments) {
        if (stm32::busAddress(segment.address) == stm32::kFlashBase && segment.bytes.size() >= 8) {
            const uint32_t entry = loadValue(&segment.bytes[4], 4, ByteOrder::Little);
            hasVectors = entry % 2 == 1 && system().bus().find(stm32::busAddress(entry)) != nullptr;
        }
    }
    if (!hasVectors)
        throw InputError("{} has no Cortex-M vector table at the start of flash; build it for the "
                         "STM32L432, linked at 0x08000000",
                         image.path);
    for (Module& module : modules_)
        copySegments(segments, placesIn(module));
}

void Stack::reset() {
    for (size_t index = 0; index < modules_.size(); ++index) {
        Module& module = caughtUp(index);
        module.system().resume();
        module.peripherals().reset(stm32::ResetCause::Pin);
    }
}

void Stack::setControl(size_t control, double value) {
    caughtUp(control / kControlsPerModule).setControl(control % kControlsPerModule, value);
}

void Stack::stepKnob(size_t control, bool clockwise) {
    caughtUp(control / kControlsPerModule)
        .matrix()
        .stepKnob(control % kControlsPerModule - kFirstKnob, clockwise);
}

double Stack::indicator(size_t indicator) {
    return modules_.at(indicator / kIndicatorsPerModule).ledBrightness();
}

Picture Stack::picture(size_t indicator) {
    return modules_.at(indicator / kIndicatorsPerModule).picture();
}

bool Stack::sendSerial(uint8_t byte) {
    return modules_[focus_].peripherals().receiveSerial(byte);
}

std::optional<Socket> Stack::socket() {
    // The core serves these addresses itself. Mapped, they cannot be taken for free ones.
    bitBand_.emplace(system(), "the bit-band alias", std::span<const Register>());
    for (const uint32_t base : {0x2200'0000, 0x4200'0000})
        system().bus().map(base, 0x0200'0000, *bitBand_, kSocketWaitStates);

    stm32::Peripherals& chip = modules_[focus_].peripherals();
    const stm32::Interrupts::Source line(chip.fabric().interrupts, kSocketIrq);
    Socket offered{&chip.fabric().clocks.core,
                   &kSocketWaitStates,
                   [line](bool raised) { line.set(raised); },
                   fmt::format("IRQ {} (SAI1's)", kSocketIrq),
                   {}};
    for (unsigned pin = 8; pin < 16; ++pin)
        offered.pins.push_back(&chip.port('B').net(pin));
    return offered;
}

Module& Stack::caughtUp(size_t index) {
    Module& module = modules_.at(index);
    if (index != focus_)
        module.system().runUntil(system().now());
    return module;
}

void Stack::meet() {
    const Time now = system().now();
    for (size_t index = 0; index < modules_.size(); ++index) {
        caughtUp(index);
        relays_[index].poll(now);
    }
    for (size_t index = 1; index < modules_.size(); ++index) {
        KeyMatrix& west = modules_[index - 1].matrix();
        KeyMatrix& east = modules_[index].matrix();
        west.setContact(KeyMatrix::kEastNeighbour, east.latched(KeyMatrix::kWestOutput));
        east.setContact(KeyMatrix::kWestNeighbour, west.latched(KeyMatrix::kEastOutput));
    }
    can_.settle(now);
    // Delayed by a quantum, no step falls into sound that may already have been rendered.
    mixer_->mixUntil(now, kQuantum, system().monitor());
    meeting_->scheduleAt(now + std::min(kQuantum, can_.lookAhead()));
}

void Stack::noteTransfer(const CanBus::Transfer& transfer) {
    frame_.start = transfer.start;
    frame_.end = transfer.end;
    frame_.id = transfer.frame.id;
    frame_.sender = transfer.sender;
    frame_.acknowledged = transfer.outcome == CanOutcome::Sent;
    frame_.length = transfer.frame.dataBytes();
    frame_.data = transfer.frame.data;
    frameEnd_.scheduleAt(transfer.end);
    if (transfer.outcome == CanOutcome::NotAcknowledged && modules_.size() == 1)
        system().diagnostics().warn(Blame::Firmware,
                                    "no other module acknowledges its CAN frame, so the mailbox "
                                    "stays full; use --set modules=2, or loop-back mode");
}

} // namespace tonebench::stacksynth
