#pragma once

#include "sim/debug/debugger.h"

/// What a machine holds, for views. Nothing here changes it, and all works while it runs.
namespace tonebench::debug {

struct ListedInstruction {
    uint32_t address = 0;
    std::string bytes; ///< In hexadecimal.
    std::string text;
    std::string label; ///< The symbol that starts here, if any.
    std::optional<SourceLine> source;
};

/// Up to `before` instructions ahead of the one at `address`, that one, and `after` more.
std::vector<ListedInstruction> disassembleAround(const Debugger& debugger, uint32_t address,
                                                 size_t before, size_t after);

/// The lines of a source file, from where it was compiled or else from near the image. Nothing if
/// it cannot be found or read. For any thread.
std::optional<std::vector<std::string>> readSource(const Image& image, const std::string& file);

struct StackFrame {
    uint32_t pc = 0; ///< For a caller, where it will go on.
    uint32_t sp = 0;
    std::string function; ///< Empty if unknown.
    std::optional<SourceLine> source;
    bool inlined = false;     ///< Into the next frame.
    bool interrupted = false; ///< The frames before it are a handler's.
};

/// Innermost first, and as far as it can be followed. Never empty.
std::vector<StackFrame> callStack(const Debugger& debugger);

/// A global, or a member or element of one.
struct VariableNode {
    std::string name;       ///< `voices`, `[2]`, `phase`
    std::string expression; ///< `voices[2].phase`, as a probe takes it.
    std::string typeName;
    uint32_t address = 0;
    std::shared_ptr<const DataType> type; ///< Never null.
    uint8_t bitPosition = 0;
    uint8_t bitWidth = 0;

    size_t childCount() const;
    VariableNode child(size_t index) const;
};

/// Sorted by name.
std::vector<VariableNode> globals(const Debugger& debugger);
/// A number, or the start of an array or a struct in braces.
std::string formatValue(const Debugger& debugger, const VariableNode& variable);

struct PeripheralInfo {
    std::string name;
    uint32_t base = 0;
    uint32_t size = 0;
};

struct RegisterField {
    std::string name;
    unsigned position = 0;
    unsigned width = 1;
    uint32_t value = 0;
};

struct RegisterReading {
    std::string name;
    uint32_t address = 0;
    std::optional<uint32_t> value;
    std::string note; ///< Why it has no value: "write-only", "not modelled" or "clock off".
    std::vector<RegisterField> fields;
};

/// Those that have registers, sorted by name.
std::vector<PeripheralInfo> peripherals(const Debugger& debugger);
/// What firmware would read now. Throws InputError if there is no such peripheral.
std::vector<RegisterReading> readPeripheral(Debugger& debugger, std::string_view name);
/// Takes Register::fields apart.
std::vector<RegisterField> decodeFields(std::string_view fields, uint32_t value);

} // namespace tonebench::debug
