#pragma once

#include "firmware/toolchain/linker/linker.h"

#include <deque>

namespace tonebench::toolchain::linking {

struct Object;
struct OutputSection;

/// One section of one object, and where it goes.
struct Piece {
    Object* object = nullptr;
    const ElfSection* section = nullptr;
    bool kept = true;
    const OutputSection* output = nullptr;
    uint32_t offset = 0;

    uint32_t address() const;
};

struct Object {
    ElfFile file;
    /// One for each of the file's sections.
    std::vector<Piece> pieces;
};

struct OutputSection {
    ElfSection section;
    std::vector<Piece*> pieces;
};

/// A symbol in the object that holds it.
struct Definition {
    Object* object = nullptr;
    const ElfSymbol* symbol = nullptr;

    /// Null unless the symbol lies in a section.
    Piece* piece() const {
        return symbol != nullptr && symbol->section >= 0 ? &object->pieces[symbol->section]
                                                         : nullptr;
    }
};

/// The mistakes found so far, so that one run reports several.
class Problems {
public:
    void add(const std::string& message) { messages_.push_back(message); }
    void throwIfAny() const;

private:
    std::vector<std::string> messages_;
};

/// The objects being linked, and what each global name means.
class Program {
public:
    /// Takes the objects, and from the archives the members that are needed.
    Program(std::vector<LinkInput> inputs, const LinkOptions& options);

    /// Adds an object that the linker has made.
    Object& add(ElfFile file);

    /// The object's symbol itself if it is local, and otherwise the definition that won.
    Definition resolve(Object& object, uint32_t symbol) const;
    /// Empty if no object defines the name.
    Definition find(const std::string& name) const;
    bool isReferenced(const std::string& name) const { return globals_.contains(name); }

    /// After layout. Nothing if the symbol is undefined or its section was dropped.
    std::optional<uint32_t> addressOf(const Definition& definition) const;
    std::optional<uint32_t> addressOf(const std::string& name, unsigned depth = 0) const;

    const LinkOptions& options;
    std::deque<Object> objects;
    std::deque<OutputSection> outputs;
    /// Symbols of the layout, such as _end. An object's own definition comes first.
    std::map<std::string, uint32_t> provided;

private:
    struct Global {
        Definition definition;
        bool needed = false;
        uint32_t commonAlignment = 1;
    };

    void declare(Object& object, const ElfSymbol& symbol);
    bool takeNeededMembers(std::vector<ElfFile>& archive);
    void allocateCommons();

    std::map<std::string, Global> globals_;
    Problems problems_;
};

} // namespace tonebench::toolchain::linking
