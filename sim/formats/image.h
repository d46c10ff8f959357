#pragma once

#include "sim/formats/debug_info.h"
#include "sim/kernel/byte_order.h"

#include <optional>
#include <string_view>

namespace tonebench {

enum class ImageFormat : uint8_t { Elf, IntelHex, SRecord, Raw };

/// Bytes to program, at their load address: for `.data` that is the copy in flash.
struct Segment {
    uint32_t address = 0;
    std::vector<uint8_t> bytes;

    uint64_t end() const { return uint64_t{address} + bytes.size(); }
    bool operator==(const Segment&) const = default;
};

struct Symbol {
    /// A label is what assembly gives when it has no `.type`.
    enum class Kind : uint8_t { Function, Object, Label, Constant };
    enum class Binding : uint8_t { Global, Weak, Local };

    std::string name;
    uint32_t address = 0; ///< Where the program sees it at run time.
    uint32_t size = 0;
    Kind kind = Kind::Label;
    Binding binding = Binding::Global;
    std::string file{};      ///< The source file of a local symbol, where known.
    uint64_t sectionEnd = 0; ///< Bounds a symbol that has no size.
};

/// Firmware as it would be flashed, with all that the file says about it.
struct Image {
    std::string path;
    ImageFormat format = ImageFormat::Raw;
    /// In order of address, none empty, none overlapping. A raw binary has no address of its own:
    /// its one segment is at 0, and segmentsAt() places it.
    std::vector<Segment> segments;
    std::optional<uint32_t> entry;
    std::optional<uint16_t> elfMachine;
    std::optional<ByteOrder> byteOrder;
    std::vector<Symbol> symbols;
    DebugInfo debug;
    /// Offsets at which the board shows its memory again, so that code may run away from its
    /// symbols.
    std::vector<uint32_t> mirrors;

    /// The segments, with a raw binary moved to `rawAddress`.
    std::vector<Segment> segmentsAt(uint32_t rawAddress) const;

    /// A global if there is one, else the first local of that name, else null.
    const Symbol* findSymbol(std::string_view name) const;
    /// Where the linker put the code that runs at `pc`: `pc` itself, unless that lies in a mirror.
    uint32_t linkedAddress(uint32_t pc) const;
    /// The function that holds `pc`, or in assembly the nearest label before it, or null.
    const Symbol* functionAt(uint32_t pc) const;
    std::optional<SourceLine> sourceLineAt(uint32_t pc) const;
    /// Such as "main+0x1c (main.c:42)", as far as known. Empty if nothing is.
    std::string describeAddress(uint32_t pc) const;
};

/// Reads ELF, Intel HEX, S-records or a raw binary, told apart by content. Throws InputError.
Image loadImage(const std::string& path);

/// Such as "AVR32", "ARM" or "x86-64".
std::string elfMachineName(uint16_t machine);

} // namespace tonebench
