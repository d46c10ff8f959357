#include "sim/analysis/vcd_writer.h"

#include "sim/formats/pcm.h"
#include "sim/kernel/pin.h"

#include <fmt/format.h>

namespace tonebench {
namespace {

/// The variables that every board has, which are declared first.
enum Fixed : uint8_t { kLeft, kRight, kWritten, kTaken, kMissed, kDropped, kFifo, kAsleep };

/// Waveform viewers take any other character for syntax.
std::string plainName(std::string_view name, bool keepDots) {
    std::string plain(name);
    for (char& letter : plain)
        if (std::isalnum(static_cast<unsigned char>(letter)) == 0 && !(keepDots && letter == '.'))
            letter = '_';
    return plain;
}

std::string codeOf(size_t index) {
    constexpr size_t kPrintable = '~' - '!' + 1;
    std::string code;
    do {
        code += static_cast<char>('!' + index % kPrintable);
        index /= kPrintable;
    } while (index != 0);
    return code;
}

} // namespace

VcdWriter::VcdWriter(const std::string& path, System& system) : file_(path), system_(system) {
    declare("audio.left", 16);
    declare("audio.right", 16);
    for (const char* name : {"audio.written", "audio.taken", "audio.missed", "audio.dropped"})
        declare(name, 1);
    declare("audio.fifo", 16);
    declare("cpu.asleep", 1);

    pins_ = variables_.size();
    for (const NamedPin& pin : system.pins()) {
        const size_t variable = declare("pins." + plainName(pin.name, false), 1);
        pin.net->onChange([this, variable](bool high) { set(system_.now(), variable, high); });
        variables_[variable].value = pin.net->high() ? 1 : 0;
    }
    lines_ = variables_.size();
    for (const std::string& source : system.interruptSources())
        declare("interrupts." + plainName(source, false), 1);
    handlers_ = variables_.size();
    for (const std::string& source : system.interruptSources())
        declare("handlers." + plainName(source, false), 1);
    signals_ = variables_.size();
    for (const Signal& signal : system.signals())
        declare(plainName(signal.name, true), signal.bits);
    system.watchSignals();
    writeHeader();
}

size_t VcdWriter::declare(std::string name, unsigned bits) {
    variables_.push_back({std::move(name), bits, codeOf(variables_.size()), 0});
    return variables_.size() - 1;
}

void VcdWriter::writeHeader() {
    text_ = "$version Tonebench $end\n$timescale 1ps $end\n$scope module board $end\n";
    std::vector<const Variable*> order;
    order.reserve(variables_.size());
    for (const Variable& variable : variables_)
        order.push_back(&variable);
    const auto scopeOf = [](const Variable* variable) {
        return std::string_view(variable->name).substr(0, variable->name.rfind('.') + 1);
    };
    std::stable_sort(order.begin(), order.end(), [&](const Variable* one, const Variable* other) {
        return scopeOf(one) < scopeOf(other);
    });

    std::string_view open;
    const auto enter = [&](std::string_view scope) {
        while (!scope.starts_with(open)) {
            open.remove_suffix(1);
            open = open.substr(0, open.rfind('.') + 1);
            text_ += "$upscope $end\n";
        }
        while (open.size() < scope.size()) {
            const size_t dot = scope.find('.', open.size());
            text_ += fmt::format("$scope module {} $end\n",
                                 scope.substr(open.size(), dot - open.size()));
            open = scope.substr(0, dot + 1);
        }
    };
    for (const Variable* variable : order) {
        enter(scopeOf(variable));
        text_ += fmt::format("$var wire {} {} {} $end\n", variable->bits, variable->code,
                             variable->name.substr(open.size()));
    }
    enter("");
    written_ = now();
    text_ += fmt::format("$upscope $end\n$enddefinitions $end\n#{}\n$dumpvars\n", written_);
    for (size_t variable = 0; variable < variables_.size(); ++variable)
        writeValue(variable, variables_[variable].value);
    text_ += "$end\n";
}

void VcdWriter::set(Time time, size_t variable, uint64_t value) {
    if (!suspended_ && std::exchange(variables_[variable].value, value) != value)
        pending_.push_back({time + shift_, variable, value});
}

void VcdWriter::writeValue(size_t variable, uint64_t value) {
    const Variable& changed = variables_[variable];
    if (changed.bits == 1)
        text_ += value != 0 ? '1' : '0';
    else
        fmt::format_to(std::back_inserter(text_), "b{:b} ", value);
    text_ += changed.code;
    text_ += '\n';
}

void VcdWriter::interruptLineChanged(Time time, InterruptSource source, bool raised) {
    if (lines_ + source < handlers_)
        set(time, lines_ + source, raised);
}

void VcdWriter::handlerEntered(Time time, InterruptSource source, const CpuCounters& /*counters*/) {
    if (suspended_)
        return;
    nest_.push_back(source);
    if (handlers_ + source < signals_)
        set(time, handlers_ + source, 1);
}

void VcdWriter::handlerLeft(Time time, const CpuCounters& /*counters*/) {
    if (nest_.empty())
        return;
    if (handlers_ + nest_.back() < signals_)
        set(time, handlers_ + nest_.back(), 0);
    nest_.pop_back();
}

void VcdWriter::sleepChanged(Time time, bool asleep) {
    set(time, kAsleep, asleep);
}

void VcdWriter::sampleWritten(Time time) {
    toggle(time, kWritten);
}

void VcdWriter::sampleTaken(Time time, bool fresh) {
    toggle(time, kTaken);
    set(time, kMissed, !fresh);
}

void VcdWriter::bufferedSampleTaken(Time time, Time writtenAt) {
    sampleTaken(time, writtenAt != kNever);
}

void VcdWriter::sampleDropped(Time time) {
    toggle(time, kDropped);
}

void VcdWriter::fifoLevelChanged(Time time, uint32_t level, uint32_t /*capacity*/) {
    set(time, kFifo, level);
}

void VcdWriter::outputChanged(Time time, StereoLevel level) {
    set(time, kLeft, static_cast<uint16_t>(quantize(level.left)));
    set(time, kRight, static_cast<uint16_t>(quantize(level.right)));
}

void VcdWriter::signalChanged(Time time, SignalId signal, uint64_t value) {
    if (signals_ + signal >= variables_.size())
        return;
    if (suspended_)
        toldWhileSuspended_[signals_ + signal] = value;
    else
        set(time, signals_ + signal, value);
}

void VcdWriter::flush(Time time) {
    // Devices tell of their events a little after the processor tells of later ones.
    std::stable_sort(pending_.begin(), pending_.end(),
                     [](const Change& one, const Change& other) { return one.time < other.time; });
    auto change = pending_.begin();
    for (; change != pending_.end() && change->time < time + shift_; ++change) {
        if (change->time > written_) {
            written_ = change->time;
            fmt::format_to(std::back_inserter(text_), "#{}\n", written_);
        }
        writeValue(change->variable, change->value);
    }
    pending_.erase(pending_.begin(), change);
    file_.write(text_);
    text_.clear();
}

void VcdWriter::suspend() {
    while (!nest_.empty())
        handlerLeft(now(), {});
    suspended_ = true;
    shift_ += now();
}

void VcdWriter::resume() {
    suspended_ = false;
    shift_ -= now();
    for (size_t pin = 0; pins_ + pin < lines_; ++pin)
        set(now(), pins_ + pin, system_.pins()[pin].net->high());
    for (const auto& [variable, value] : std::exchange(toldWhileSuspended_, {}))
        set(now(), variable, value);
}

void VcdWriter::finish() {
    flush(now() + 1);
    if (now() + shift_ > written_)
        file_.write(fmt::format("#{}\n", now() + shift_));
    file_.commit();
}

} // namespace tonebench
