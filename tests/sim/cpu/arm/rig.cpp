#include "rig.h"

#include "sim/kernel/debug_port.h"

#include <stdexcept>

namespace tonebench::arm {

uint32_t Rig::reg(std::string_view name) const {
    for (const RegisterValue& each : system.processor().debugPort()->allRegisters())
        if (each.name == name)
            return each.value;
    throw std::invalid_argument(std::string(name));
}

std::string Rig::outcome() const {
    const std::optional<Halt>& halt = system.halted();
    if (!halt)
        return "running";
    return system.processor().disassemble(halt->pc) == "bkpt #0xd0" ? "done" : halt->message;
}

std::string Rig::nesting() const {
    std::string text;
    for (const Handling& handling : handlings)
        text += handling.name.empty() ? ")" : handling.name + "(";
    return text;
}

} // namespace tonebench::arm
