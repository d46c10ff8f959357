#include "sim/runner/messages.h"

#include "sim/runner/run_options.h"

#include <fmt/core.h>

namespace tonebench {
namespace {

constexpr size_t kRegistersPerLine = 4;

std::string describeEvent(std::string_view heading, const std::string& message, Time time,
                          const std::string& place) {
    return fmt::format("{}: {}; at {}, after {}", heading, message, place, formatTime(time));
}

} // namespace

uint32_t linkedAddress(uint32_t pc, const Image& image, const Processor& processor) {
    constexpr uint32_t kWindowBytes = 1U << 24;
    const uint8_t* code = processor.memoryAt(pc, 1).data();
    uint32_t alias = pc;
    do {
        if (processor.memoryAt(alias, 1).data() == code && !image.describeAddress(alias).empty())
            return alias;
        alias += kWindowBytes;
    } while (code != nullptr && alias != pc);
    return pc;
}

std::string describePlace(uint32_t pc, const Image& image, const Processor& processor) {
    const std::string source = image.describeAddress(linkedAddress(pc, image, processor));
    return fmt::format("{:#010x}{}{}", pc, source.empty() ? "" : " in ", source);
}

Notice describeWarning(const Warning& warning, const Image& image, const Processor& processor) {
    const bool ours = warning.blame == Blame::NotModelled;
    return {ours ? Notice::Kind::NotModelled : Notice::Kind::Firmware, warning.time,
            describeEvent(ours ? "not modelled" : "firmware mistake", warning.message, warning.time,
                          describePlace(warning.pc, image, processor))};
}

Stop describeHalt(const Halt& halt, const Image& image, const Processor& processor) {
    if (halt.reason == Halt::Reason::Exit) {
        return {Stop::Reason::Exit, halt.exitCode,
                fmt::format("the firmware exited with code {} after {}", halt.exitCode,
                            formatTime(processor.time())),
                ""};
    }
    const bool ours = halt.blame == Blame::NotModelled;
    Stop stop{Stop::Reason::Fault, 1,
              describeEvent(ours ? "not modelled, so the run cannot go on" : "firmware fault",
                            halt.message, processor.time(),
                            describePlace(halt.pc, image, processor)),
              fmt::format("  {:08x}:  {}\n", halt.pc, processor.disassemble(halt.pc))};
    for (size_t index = 0; index < halt.registers.size(); ++index) {
        const bool endsLine =
            (index + 1) % kRegistersPerLine == 0 || index + 1 == halt.registers.size();
        stop.details += fmt::format("  {:>8} {:08x}{}", halt.registers[index].name,
                                    halt.registers[index].value, endsLine ? "\n" : "");
    }
    return stop;
}

} // namespace tonebench
