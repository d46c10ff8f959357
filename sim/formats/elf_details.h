#pragma once

#include "sim/formats/image.h"

#include <array>
#include <functional>
#include <map>

struct Dwarf;
struct Elf;

namespace tonebench::debug {

/// r0 to r15, of which the last three are sp, lr and pc on every core here.
using GeneralRegisters = std::array<uint32_t, 16>;
constexpr unsigned kSp = 13;
constexpr unsigned kLr = 14;
constexpr unsigned kPc = 15;
using WordReader = std::function<std::optional<uint32_t>(uint32_t address)>;

/// What only a debugger or a diagnosis wants from an ELF file, and an Image therefore leaves out.
/// It is empty for another format, and for a file that has changed since the image was read.
class ElfDetails {
public:
    /// A place where the compiler says that a line begins.
    struct Statement {
        uint32_t address = 0;
        uint32_t file = 0; ///< An index into files().
        uint32_t line = 0;
    };
    struct InlinedCall {
        std::string function;
        std::optional<SourceLine> caller;
        uint32_t entry = 0;
        std::vector<std::pair<uint32_t, uint32_t>> ranges;

        bool contains(uint32_t address) const;
    };

    explicit ElfDetails(const Image& image);
    ElfDetails(const ElfDetails&) = delete;
    ElfDetails& operator=(const ElfDetails&) = delete;

    const std::vector<std::string>& files() const { return files_; }
    /// In order of address. Without DWARF, the starts of the image's own lines.
    const std::vector<Statement>& statements() const { return statements_; }
    /// An outer call comes before those inside it.
    const std::vector<InlinedCall>& inlinedCalls() const { return inlinedCalls_; }
    /// 'a', 't' or 'd' for ARM code, Thumb code and data, or 0 if the file does not say.
    char contentAt(uint32_t address) const;
    /// As the global at an address was declared, or empty.
    std::string typeNameAt(uint32_t address) const;
    /// The caller's registers by the call-frame information for `address`, with the return
    /// address as the pc.
    std::optional<GeneralRegisters> unwind(uint32_t address, const GeneralRegisters& registers,
                                           const WordReader& read) const;

private:
    class UnitReader;

    bool open(const Image& image);
    void readUnits();

    std::string bytes_;
    std::unique_ptr<Elf, int (*)(Elf*)> elf_;
    std::unique_ptr<Dwarf, int (*)(Dwarf*)> dwarf_;
    std::vector<std::string> files_;
    std::vector<Statement> statements_;
    std::vector<InlinedCall> inlinedCalls_;
    std::map<uint32_t, char> contents_;
    std::map<uint32_t, std::string> typeNames_;
};

} // namespace tonebench::debug
