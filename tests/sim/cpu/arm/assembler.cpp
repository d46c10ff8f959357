#include "assembler.h"

#include <fmt/core.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>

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
    std::string folder = std::filesystem::temp_directory_path() / "tonebench-arm-XXXXXX";
    if (mkdtemp(folder.data()) == nullptr)
        throw std::runtime_error("cannot make " + folder);
    std::ofstream(folder + "/a.s") << kMacros << source << "\n";
    const std::string command =
        fmt::format("cd '{}' && arm-none-eabi-as -o a.o a.s {} && arm-none-eabi-ld -Ttext={:#x} -o "
                    "a.elf a.o && arm-none-eabi-objcopy -Obinary a.elf a.bin",
                    folder, options, origin);
    const int status = std::system(command.c_str());
    std::ifstream binary(folder + "/a.bin", std::ios::binary);
    std::vector<uint8_t> image{std::istreambuf_iterator<char>(binary), {}};
    std::filesystem::remove_all(folder);
    if (status != 0)
        throw std::runtime_error("this does not assemble:\n" + std::string(source));
    return image;
}

} // namespace tonebench::arm
