#include "assembler.h"

#include "tests/support/scratch_folder.h"

#include <fmt/core.h>

namespace tonebench::arm {
namespace {

constexpr std::string_view kMacros = R"(
    .syntax unified
    .macro poke address, word
        ldr r0, =\address
        ldr r1, =\word
        str r1, [r0]
    .endm
    .macro peek reg, address
        ldr r0, =\address
        ldr \reg, [r0]
    .endm
    .macro done
        bkpt 0xd0
    .endm
)";

} // namespace

std::vector<uint8_t> assembleImage(std::string_view source, std::string_view options,
                                   uint32_t origin) {
    const ScratchFolder folder;
    folder.write("a.s", fmt::format("{}{}\n", kMacros, source));
    if (folder.run(fmt::format(
            "arm-none-eabi-as -o a.o a.s {} && arm-none-eabi-ld -Ttext={:#x} -o a.elf a.o && "
            "arm-none-eabi-objcopy -Obinary a.elf a.bin",
            options, origin)) != 0)
        throw std::runtime_error("this does not assemble:\n" + std::string(source));
    const std::string image = folder.read("a.bin");
    return {image.begin(), image.end()};
}

} // namespace tonebench::arm
