// Session: queries, registers, memory, breakpoints and monitor commands.

#include "sim/debug/gdb_session.h"
#include "sim/debug/inspection.h"
#include "sim/formats/spelling.h"
#include "sim/kernel/error.h"

namespace tonebench::debug::gdb {
namespace {

/// Each is looked through at every stop.
constexpr size_t kMostPoints = 1000;

constexpr std::string_view kHelp =
    "monitor reset           press the reset button, and halt at the first instruction\n"
    "monitor time            the simulated time, cycles and instructions so far\n"
    "monitor registers       list the peripherals\n"
    "monitor registers NAME  one peripheral's registers and fields, read without side effects\n";

std::string pieceOf(const std::string& document, Arguments arguments) {
    const size_t offset = std::min<size_t>(arguments.number(), document.size());
    const size_t length = std::min<size_t>(arguments.number(), kMostPacketBytes / 2);
    return (offset + length < document.size() ? "m" : "l") + document.substr(offset, length);
}

std::vector<std::string> wordsOf(const std::string& text) {
    std::vector<std::string> words;
    for (size_t start = 0; (start = text.find_first_not_of(' ', start)) != text.npos;
         start += words.back().size())
        words.push_back(text.substr(start, text.find(' ', start) - start));
    return words;
}

std::string listRegisters(Debugger& debugger, std::string_view peripheral) {
    std::string text;
    for (const RegisterReading& reading : readPeripheral(debugger, peripheral)) {
        text += fmt::format("{:#010x} {:<10} {}", reading.address, reading.name,
                            reading.value ? fmt::format("{:#010x}", *reading.value) : reading.note);
        for (const RegisterField& field : reading.fields)
            text += fmt::format(" {}={}", field.name, field.value);
        text += '\n';
    }
    return text;
}

} // namespace

const Thread* Session::findThread(uint32_t id) const {
    const auto found = std::find_if(threads_.begin(), threads_.end(), [id](const Thread& thread) {
        return id == 0 || thread.id == id;
    });
    return found != threads_.end() ? &*found : nullptr;
}

std::string Session::answerQuery(Arguments arguments) {
    if (arguments.skip("qSupported"))
        return fmt::format("PacketSize={:x};QStartNoAckMode+;qXfer:features:read+;"
                           "qXfer:threads:read+;vContSupported+;ReverseStep+;ReverseContinue+",
                           kMostPacketBytes);
    if (arguments.skip("QStartNoAckMode")) {
        acknowledges_ = false;
        return "OK";
    }
    if (arguments.skip("qXfer:features:read:target.xml:"))
        return pieceOf(target_->description(), arguments);
    if (arguments.skip("qXfer:threads:read::")) {
        reversedFrom_.clear();
        return pieceOf(Target::describe(threads_), arguments);
    }
    if (arguments.skip("qAttached"))
        return "1"; // So that quitting GDB detaches.
    if (arguments.rest() == "qC")
        return fmt::format("QC{:x}", threads_.front().id);
    if (!arguments.skip("qRcmd,"))
        return "";

    const std::vector<uint8_t> command = arguments.hexBytes();
    try {
        print(monitor({command.begin(), command.end()}));
        return "OK";
    } catch (const InputError& error) {
        print(fmt::format("{}\n", error.what()));
        return "E01";
    }
}

std::string Session::monitor(const std::string& command) {
    const std::vector<std::string> words = wordsOf(command);
    const Simulation& simulation = debugger_->simulation();
    if (words.empty() || words[0] == "help")
        return std::string(kHelp);
    // Launch scripts for OpenOCD say `reset halt`, `reset init` and `halt`.
    if (words[0] == "reset")
        resetMachine();
    if (words[0] == "reset" || words[0] == "halt")
        return "";
    if (words[0] == "time") {
        const CpuCounters counters = simulation.processor().counters();
        return fmt::format("{:.9f} s, {} cycles, {} instructions\n", toSeconds(simulation.now()),
                           counters.cycles, counters.instructions);
    }
    if (words[0] != "registers")
        throw InputError(
            "there is no monitor command {}; {}", quotedText(words[0]),
            suggestName(words[0], std::vector<std::string>{"help", "registers", "reset", "time"}));
    if (words.size() > 1)
        return listRegisters(*debugger_, command.substr(command.rfind(words[1])));
    std::string text;
    for (const PeripheralInfo& peripheral : peripherals(*debugger_))
        text += fmt::format("{:#010x} {}\n", peripheral.base, peripheral.name);
    return text;
}

std::string Session::transferRegisters(char letter, Arguments arguments) {
    const bool all = letter == 'g' || letter == 'G';
    const size_t first = all ? 0 : arguments.number();
    const size_t count = all ? target_->registerCount() : 1;
    // After a reset or a reload, GDB may still name a task that is gone.
    const Thread* thread = findThread(findThread(selected_) != nullptr ? selected_ : 0);
    if (first >= target_->registerCount())
        return "E01";
    if (const auto left = reversedFrom_.find(thread->id);
        letter == 'g' && thread->savedStack && left != reversedFrom_.end())
        return toHex(left->second);
    const std::vector<uint8_t> old = target_->read(*thread, first, count);
    if (letter == 'g' || letter == 'p')
        return toHex(old);

    const std::vector<uint8_t> bytes = arguments.hexBytes();
    if (bytes.size() != old.size() || thread->savedStack)
        return "E01";
    // Some registers are views of others, and an unchanged one must not undo a change.
    for (size_t number = first, at = 0; number < first + count; at += target_->sizeOf(number++)) {
        const std::span value = std::span(bytes).subspan(at, target_->sizeOf(number));
        if (!std::equal(value.begin(), value.end(), &old[at]) && !target_->write(number, value))
            return "E01";
    }
    return "OK";
}

std::string Session::transferMemory(char letter, Arguments arguments) {
    const uint32_t address = arguments.number();
    const uint32_t length = arguments.number();
    if (letter == 'm') {
        const std::vector<uint8_t> bytes =
            debugger_->readMemory(address, std::min<uint32_t>(length, kMostPacketBytes / 2));
        return bytes.empty() ? "E0e" : toHex(bytes);
    }
    const std::vector<uint8_t> bytes =
        letter == 'X' ? unescape(arguments.rest()) : arguments.hexBytes();
    if (bytes.size() != length)
        return "E01";
    return debugger_->writeMemory(address, bytes) ? "OK" : "E0e";
}

std::string Session::changePoint(bool insert, Arguments arguments) {
    enum Kind : uint32_t { kSoftware, kHardware, kWrite, kRead, kAccess };

    const uint32_t kind = arguments.number();
    const uint32_t address = arguments.number();
    const uint32_t length = arguments.number();
    if (kind > kAccess)
        return "";
    if (insert && breakpoints_.size() + watchpoints_.size() >= kMostPoints)
        return "E1c";
    if (kind <= kHardware) {
        if (insert) {
            breakpoints_.emplace(address,
                                 debugger_->addBreakpoint(fmt::format("{:#x}", address)).number);
        } else if (const auto found = breakpoints_.find(address); found != breakpoints_.end()) {
            debugger_->removeBreakpoint(found->second);
            breakpoints_.erase(found);
        }
        return "OK";
    }

    const Watchpoint watchpoint{address, length, kind != kWrite, kind != kRead};
    if (insert) {
        watchpoints_.push_back(watchpoint);
        debugger_->addWatchpoint(watchpoint);
    } else if (const auto found = std::find(watchpoints_.begin(), watchpoints_.end(), watchpoint);
               found != watchpoints_.end()) {
        watchpoints_.erase(found);
        debugger_->removeWatchpoint(watchpoint);
    }
    return "OK";
}

} // namespace tonebench::debug::gdb
