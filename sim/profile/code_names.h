#pragma once

#include "sim/formats/image.h"

#include <map>

namespace tonebench {

/// A function, or in assembly the code from one label to the next.
struct Routine {
    /// All but the first come from the compiler or the C library, and are charged to their callers
    /// when a loss is explained.
    enum class Kind : uint8_t { Own, SoftFloat, Division, Library };

    std::string name;
    uint32_t address = 0; ///< As linked.
    Kind kind = Kind::Own;
    bool isLabel = false;
};

/// Says quickly which routine holds an address. The routines last as long as it does.
class CodeNames {
public:
    explicit CodeNames(const Image& image);

    /// Null where the image has no name for the code.
    const Routine* at(uint32_t pc);
    /// A stand-in that is named by its address.
    const Routine& nameless(uint32_t address);
    /// Whether a routine that at() gave begins at this address, in any mirror.
    bool begins(const Routine& routine, uint32_t pc) const;
    std::optional<SourceLine> lineAt(uint32_t pc) const;

private:
    const Routine* linkedAt(uint32_t address);

    const Image& image_;
    std::vector<uint64_t> edges_; ///< No symbol starts or ends between two of them.
    std::vector<std::optional<const Routine*>> betweenEdges_;
    std::map<const Symbol*, Routine> named_;
    std::map<uint32_t, Routine> nameless_;
};

/// With its parameters. Nothing if it is no mangled C++ name.
std::optional<std::string> demangle(const std::string& symbol);
/// As its author wrote it: "Knob::read" for "_ZN4Knob4readEv", and "mix" for "mix.constprop.0".
std::string plainName(const std::string& symbol);
Routine::Kind kindOfRoutine(std::string_view name);
bool holdsAny(std::string_view name, std::initializer_list<std::string_view> parts);

} // namespace tonebench
