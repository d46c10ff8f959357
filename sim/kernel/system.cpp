#include "sim/kernel/system.h"

#include "sim/kernel/names.h"

namespace tonebench {

System::System(ByteOrder byteOrder) : bus_(byteOrder) {
    savedState_.afterRestore([this] { halt_.reset(); });
}

void System::attach(Processor& processor) {
    processor_ = &processor;
    scheduler_.attach(processor);
    diagnostics_.attach(processor);
}

InterruptSource System::addInterruptSource(std::string name) {
    interruptSources_.push_back(std::move(name));
    return static_cast<InterruptSource>(interruptSources_.size() - 1);
}

const NamedPin* System::findPin(std::string_view name) const {
    for (const NamedPin& pin : pins_)
        if (sameName(name, pin.name))
            return &pin;
    return nullptr;
}

SignalId System::addSignal(std::string name, unsigned bits) {
    signals_.push_back({std::move(name), bits});
    return static_cast<SignalId>(signals_.size() - 1);
}

void System::runUntil(Time limit) {
    if (processor_ == nullptr) {
        scheduler_.advanceTo(limit);
        return;
    }
    while (!halt_) {
        const Time reached = processor_->time();
        scheduler_.advanceTo(reached);
        if (reached >= limit || halt_ || paused_)
            return;
        processor_->run(std::min(limit, scheduler_.nextDue()));
    }
}

void System::step(Time limit) {
    scheduler_.advanceTo(processor_->time());
    if (halt_)
        return;
    processor_->step(std::min(limit, scheduler_.nextDue()));
    scheduler_.advanceTo(processor_->time());
}

void System::pause() {
    paused_ = true;
    if (processor_ != nullptr)
        processor_->yield();
}

void System::exit(int code) {
    Halt cause;
    cause.exitCode = code;
    cause.pc = processor_ != nullptr ? processor_->pc() : 0;
    halt(std::move(cause));
}

void System::fault(Blame blame, std::string message) {
    Halt cause;
    cause.reason = Halt::Reason::Fault;
    cause.blame = blame;
    cause.message = std::move(message);
    cause.message.insert(0, diagnostics_.prefix());
    if (processor_ != nullptr) {
        cause.pc = processor_->pc();
        cause.registers = processor_->registers();
    }
    halt(std::move(cause));
}

void System::halt(Halt cause) {
    if (halt_)
        return;
    halt_ = std::move(cause);
    if (processor_ != nullptr)
        processor_->yield();
}

} // namespace tonebench
