#include "sim/debug/gdb_target.h"

#include "sim/analysis/rtos.h"
#include "sim/debug/exception_frame.h"

#include <fmt/core.h>

namespace tonebench::debug::gdb {
namespace {

std::string generalName(unsigned number) {
    constexpr std::array kLast = {"sp", "lr", "pc"};
    return number < kSp ? fmt::format("r{}", number) : kLast[number - kSp];
}

std::string escapeXml(std::string_view text) {
    std::string escaped;
    for (const char letter : text) {
        if (letter < ' ' || letter > '~')
            escaped += '?';
        else if (std::string_view("<>&\"'").find(letter) != std::string_view::npos)
            escaped += fmt::format("&#{};", static_cast<int>(letter));
        else
            escaped += letter;
    }
    return escaped;
}

/// What a context switch on a Cortex-M has left on a task's stack. See Rtos::Kind.
std::vector<RegisterValue> savedRegisters(const Program& program, uint32_t stack) {
    constexpr uint32_t kReturnToTask = 0xfffffffd;
    constexpr uint32_t kFloatBit = 1U << exception_frame::kWithoutFloats;
    constexpr unsigned kThumbBit = 24;

    const auto wordAt = [&](uint32_t address) { return program.read(address).value_or(0); };
    GeneralRegisters general{};
    std::vector<RegisterValue> values;
    const auto takeFloats = [&](unsigned first, uint32_t address) {
        for (unsigned index = 0; index < 16; ++index)
            values.push_back({fmt::format("s{}", first + index), wordAt(address + 4 * index)});
    };
    for (unsigned number = 4; number < 12; ++number, stack += 4)
        general[number] = wordAt(stack);

    // Some ports keep no EXC_RETURN, and r0 lies here instead.
    uint32_t code = wordAt(stack);
    const uint32_t frame = stack + 4 + ((code & kFloatBit) == 0 ? 64 : 0);
    if ((code | kFloatBit) == kReturnToTask &&
        bitIsSet(wordAt(frame + exception_frame::kStatusOffset), kThumbBit)) {
        if ((code & kFloatBit) == 0) {
            takeFloats(16, stack + 4);
            takeFloats(0, frame + exception_frame::kFloatsOffset);
            values.push_back({"fpscr", wordAt(frame + exception_frame::kFloatsOffset + 64)});
        }
        stack = frame;
    } else {
        code = kReturnToTask;
    }
    general[kSp] = stack;
    values.push_back({"xpsr", exception_frame::pop(program, code, general)});
    general[kPc] &= ~1U;
    for (unsigned number = 0; number <= kPc; ++number)
        values.push_back({generalName(number), general[number]});
    values.insert(values.end(), {{"psp", general[kSp]}, {"primask", 0}, {"basepri", 0}});
    return values;
}

} // namespace

Target::Target(Debugger& debugger) : debugger_(debugger) {
    const Architecture architecture = debugger.program().architecture();
    const std::vector<RegisterValue> present = valuesOf({});
    std::string_view feature = architecture == Architecture::CortexM   ? "org.gnu.gdb.arm.m-profile"
                               : architecture == Architecture::CortexA ? "org.gnu.gdb.arm.core"
                                                                       : "org.tonebench.avr32";
    const auto add = [&](const std::string& name, std::string_view type = "uint32") {
        if (findRegister(present, name))
            registers_.push_back({feature, name, type, {name}});
    };
    for (unsigned number = 0; number <= kPc; ++number)
        add(generalName(number), number == kSp ? "data_ptr" : number == kPc ? "code_ptr" : "int");
    for (const char* status : {"xpsr", "cpsr", "sr"})
        add(status);
    feature = "org.gnu.gdb.arm.m-system";
    add("msp", "data_ptr");
    add("psp", "data_ptr");
    for (const char* mask : {"primask", "basepri", "faultmask", "control"})
        add(mask);

    // Of the Cortex-M cores here, those with BASEPRI have the FPU.
    const unsigned doubles = architecture == Architecture::CortexA ? 32
                             : findRegister(present, "basepri")    ? 16
                                                                   : 0;
    feature = "org.gnu.gdb.arm.vfp";
    for (unsigned number = 0; number < doubles; ++number)
        registers_.push_back(
            {feature,
             fmt::format("d{}", number),
             "ieee_double",
             {fmt::format("s{}", 2 * number), fmt::format("s{}", 2 * number + 1)}});
    if (doubles != 0)
        registers_.push_back({feature, "fpscr", "uint32", {"fpscr"}});
}

std::string Target::description() const {
    const Architecture architecture = debugger_.program().architecture();
    // Without an ABI, GDB takes the firmware for a Linux program.
    std::string xml =
        fmt::format(R"(<?xml version="1.0"?><!DOCTYPE target SYSTEM "gdb-target.dtd">)"
                    "<target><architecture>{}</architecture><osabi>none</osabi>",
                    architecture == Architecture::Avr32 ? "avr32" : "arm");
    std::string_view feature;
    for (const Register& entry : registers_) {
        if (entry.feature != feature)
            xml += fmt::format(R"({}<feature name="{}">)", feature.empty() ? "" : "</feature>",
                               entry.feature);
        feature = entry.feature;
        xml += fmt::format(R"(<reg name="{}" bitsize="{}" type="{}"{}/>)", entry.name,
                           32 * entry.words.size(), entry.type,
                           feature.ends_with("vfp") ? R"( group="float")" : "");
    }
    xml += "</feature>";
    if (architecture == Architecture::CortexA)
        xml += R"(<feature name="org.gnu.gdb.arm.neon"/>)";
    return xml + "</target>";
}

std::vector<Thread> Target::threads() const {
    constexpr std::array kStates = {"running", "ready", "blocked", "suspended"};
    constexpr unsigned kOnProcessStack = 1;

    std::vector<Thread> threads(1);
    const Program& program = debugger_.program();
    if (program.architecture() != Architecture::CortexM)
        return threads;
    const std::vector<RegisterValue> values = valuesOf({});
    const uint32_t psp = findRegister(values, "psp").value_or(0);
    const bool inHandler = bitField(findRegister(values, "xpsr").value_or(0), 0, 9) != 0;
    // The kernel names a task as running some time before it starts it.
    const bool started =
        inHandler ? psp != 0
                  : bitIsSet(findRegister(values, "control").value_or(0), kOnProcessStack);
    Rtos rtos(program.image(), debugger_.simulation().processor(), ByteOrder::Little);
    for (const RtosTask& task : rtos.tasks(psp)) {
        const bool running = task.state == RtosTask::State::Running;
        Thread thread{task.controlBlock, task.name,
                      fmt::format("{}, priority {}",
                                  running && !started ? "ready" : kStates[size_t(task.state)],
                                  task.priority),
                      task.stackPointer};
        if (running && started) {
            thread.savedStack.reset();
            threads.front() = thread;
        } else {
            threads.push_back(thread);
        }
    }
    return threads;
}

std::string Target::describe(std::span<const Thread> threads) {
    std::string xml = R"(<?xml version="1.0"?><threads>)";
    for (const Thread& thread : threads)
        xml += fmt::format(R"(<thread id="{:x}" name="{}">{}</thread>)", thread.id,
                           escapeXml(thread.name), thread.state);
    return xml + "</threads>";
}

std::vector<RegisterValue> Target::valuesOf(const Thread& thread) const {
    std::vector<RegisterValue> values;
    if (thread.savedStack)
        values = savedRegisters(debugger_.program(), *thread.savedStack);
    const auto live = debugger_.simulation().system().processor().debugPort()->allRegisters();
    values.insert(values.end(), live.begin(), live.end());
    return values;
}

std::vector<uint8_t> Target::read(const Thread& thread, size_t first, size_t count) const {
    const std::vector<RegisterValue> values = valuesOf(thread);
    std::vector<uint8_t> bytes;
    for (const Register& entry : std::span(registers_).subspan(first, count)) {
        for (const std::string& name : entry.words) {
            bytes.resize(bytes.size() + 4);
            storeValue(&bytes[bytes.size() - 4], 4, debugger_.program().byteOrder(),
                       findRegister(values, name).value_or(0));
        }
    }
    return bytes;
}

bool Target::write(size_t number, std::span<const uint8_t> bytes) {
    // GDB puts all registers back after it has called a function, even those of an FPU that is off.
    const std::vector<uint8_t> old = read({}, number, 1);
    if (std::equal(bytes.begin(), bytes.end(), old.begin(), old.end()))
        return true;
    bool written = bytes.size() == old.size();
    for (size_t part = 0; written && part < bytes.size() / 4; ++part)
        written = debugger_.writeRegister(
            registers_[number].words[part],
            loadValue(&bytes[4 * part], 4, debugger_.program().byteOrder()));
    return written;
}

Position Target::positionOf(const Thread& thread) const {
    const std::vector<RegisterValue> values = valuesOf(thread);
    return {findRegister(values, "pc").value_or(0), findRegister(values, "sp").value_or(0)};
}

} // namespace tonebench::debug::gdb
