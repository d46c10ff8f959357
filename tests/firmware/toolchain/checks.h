#pragma once

#include "firmware/toolchain/assembler/assembler.h"
#include "sim/kernel/error.h"

#include <gtest/gtest.h>

namespace tonebench::toolchain {

/// In groups of two bytes, as in "d703 5efc".
inline std::string hex(const Bytes& bytes) {
    std::string text;
    for (size_t i = 0; i < bytes.size(); ++i)
        text += fmt::format("{}{:02x}", i != 0 && i % 2 == 0 ? " " : "", bytes[i]);
    return text;
}

inline ElfFile objectOf(const std::string& source, const AssemblerOptions& options = {}) {
    return assemble({{"t.s", source}}, options);
}

inline const ElfSection& sectionOf(const ElfFile& file, const std::string& name) {
    for (const ElfSection& section : file.sections)
        if (section.name == name)
            return section;
    throw std::runtime_error("no section " + name);
}

inline const ElfSymbol& symbolOf(const ElfFile& file, const std::string& name) {
    for (const ElfSymbol& symbol : file.symbols)
        if (symbol.name == name)
            return symbol;
    throw std::runtime_error("no symbol " + name);
}

inline testing::AssertionResult mentions(const std::string& text, const std::string& part) {
    if (text.find(part) != std::string::npos)
        return testing::AssertionSuccess();
    return testing::AssertionFailure() << '"' << text << "\" lacks \"" << part << '"';
}

inline testing::AssertionResult failsWith(const std::function<void()>& action,
                                          const std::string& part) {
    try {
        action();
    } catch (const InputError& error) {
        return mentions(error.what(), part);
    }
    return testing::AssertionFailure() << "no error; expected \"" << part << '"';
}

} // namespace tonebench::toolchain
