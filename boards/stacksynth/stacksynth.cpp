#include "boards/stacksynth/stacksynth.h"

#include "boards/stacksynth/layout.h"
#include "boards/stacksynth/stack.h"
#include "sim/devices/stm32/memory_map.h"
#include "sim/kernel/error.h"

#include <elf.h>

namespace tonebench::stacksynth {

namespace {

/// From the schematic: 2.2 uF into 3.9 kilohms.
constexpr double kCouplingHertz = 18.5;
/// The same: 2.2 nF across 3.9 kilohms.
constexpr double kTrebleHertz = 18'500;

constexpr std::string_view kDrawing =
#include "drawing.inc"
    ;

/// Each setting is a number from 1 to `most`, and is 1 by default.
size_t number(const Settings& settings, const std::string& name, size_t most) {
    const auto found = settings.find(name);
    if (found == settings.end())
        return 1;
    for (size_t value = 1; value <= most; ++value)
        if (found->second == std::to_string(value))
            return value;
    throw InputError(
        "the setting {} cannot be '{}'; give a number from 1 to {}", name, found->second,
        name == "focus" ? fmt::format("modules, which is {}", most) : std::to_string(most));
}

Stack::Options parse(const Settings& settings) {
    const size_t modules = number(settings, "modules", Mixer::kInputs);
    return {.modules = modules,
            .focus = number(settings, "focus", modules) - 1,
            .hasExpander = number(settings, "version", 2) == 2};
}

/// It begins with a stack pointer into this chip's SRAM and a Thumb address in its flash.
bool hasOurVectors(const Image& image) {
    for (const Segment& segment : image.segmentsAt(stm32::kFlashBase)) {
        if (segment.address != stm32::kFlashBase || segment.bytes.size() < 8)
            continue;
        const uint32_t stack = loadValue(segment.bytes.data(), 4, ByteOrder::Little);
        const uint32_t entry = loadValue(&segment.bytes[4], 4, ByteOrder::Little);
        return stm32::busAddress(stack - 1) - stm32::kSramBase < stm32::kSramBytes &&
               entry - stm32::kFlashBase < stm32::kFlashBytes && entry % 2 == 1;
    }
    return false;
}

} // namespace

BoardInfo describe() {
    BoardInfo info;
    static_cast<Panel&>(info) = layOut(kDrawing, 1);
    info.name = "stacksynth";
    info.title = "StackSynth (STM32L432KC)";
    info.elfMachine = EM_ARM;
    info.rawImageAddress = stm32::kFlashBase;
    info.couplingHertz = kCouplingHertz;
    info.trebleHertz = kTrebleHertz;
    info.settings = {
        {"modules", "1", "how many modules stand side by side, from 1 to 4"},
        {"focus", "1", "the module that the graphs, the report and serial input belong to"},
        {"version", "1", "the board's version: 2 adds the knob expander"},
    };
    info.recognizes = hasOurVectors;
    info.panelFor = [](const Settings& settings) {
        return layOut(kDrawing, parse(settings).modules);
    };
    info.create = [](const Settings& settings, const EngineOptions& options) {
        return std::make_unique<Stack>(parse(settings), options);
    };
    return info;
}

} // namespace tonebench::stacksynth
