#include "sim/runner/messages.h"

#include "sim/runner/run_options.h"

#include <fmt/core.h>

namespace tonebench {
namespace {

constexpr size_t kRegistersPerLine = 4;

std::string describeEvent(std::string_view heading, const std::string& message, Time time,
                          const Image& image, uint32_t pc) {
    return fmt::format("{}: {}; at {}, after {}", heading, message, describePlace(image, pc),
                       formatTime(time));
}

} // namespace

std::string describePlace(const Image& image, uint32_t pc) {
    const std::string source = image.describeAddress(pc);
    return fmt::format("{:#010x}{}{}", pc, source.empty() ? "" : " in ", source);
}

Notice describeWarning(const Warning& warning, const Image& image) {
    const bool ours = warning.blame == Blame::NotModelled;
    return {ours ? Notice::Kind::NotModelled : Notice::Kind::Firmware, warning.time,
            describeEvent(ours ? "not modelled" : "firmware mistake", warning.message, warning.time,
                          image, warning.pc)};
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
                            halt.message, processor.time(), image, halt.pc),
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
