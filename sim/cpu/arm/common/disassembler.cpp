#include "sim/cpu/arm/common/disassembler.h"

#include <capstone.h>

namespace tonebench::arm {

std::string disassemble(InstructionSet set, std::span<const uint8_t> bytes, uint32_t address) {
    const int mode = set == InstructionSet::Arm     ? CS_MODE_ARM
                     : set == InstructionSet::Thumb ? CS_MODE_THUMB
                                                    : CS_MODE_THUMB | CS_MODE_MCLASS;
    // A handle remembers IT blocks, so each instruction gets a new one.
    csh handle = 0;
    if (cs_open(CS_ARCH_ARM, static_cast<cs_mode>(mode), &handle) != CS_ERR_OK)
        return {};
    std::string text;
    cs_insn* instruction = nullptr;
    if (cs_disasm(handle, bytes.data(), bytes.size(), address, 1, &instruction) == 1) {
        text = instruction->mnemonic;
        if (instruction->op_str[0] != '\0')
            text.append(" ").append(instruction->op_str);
        cs_free(instruction, 1);
    }
    cs_close(&handle);
    return text;
}

} // namespace tonebench::arm
