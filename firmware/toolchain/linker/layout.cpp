#include "firmware/toolchain/linker/layout.h"

#include "sim/kernel/error.h"

#include <algorithm>
#include <charconv>

namespace tonebench::toolchain::linking {
namespace {

struct Memory {
    std::string_view name;
    uint32_t start;
    uint32_t size;
    std::string_view advice;

    uint32_t end() const { return start + size; }
};

constexpr Memory kFlash{"FLASH", 0, 8 << 20, "make the program smaller, or try --gc-sections"};
constexpr Memory kSdram{"SDRAM", 0x10000000, 8 << 20, "use less data"};
constexpr Memory kSram{"CPUSRAM", 0x24000000, 32 << 10,
                       "make tables constant so that they stay in flash, or lower --stack"};
constexpr uint32_t kDefaultStackSize = 0x1000;
constexpr uint32_t kResetAddress = 0xa0000000;
constexpr uint64_t kMaxSectionSize = uint64_t{1} << 30;

/// The segments P1 and P2 are both views of the first 512 MB.
uint64_t physical(uint64_t address) {
    return address >= 0x80000000 && address < 0xc0000000 ? address & 0x1fffffff : address;
}

const Memory* memoryAt(uint64_t address) {
    for (const Memory* memory : {&kFlash, &kSdram, &kSram})
        if (physical(address) - memory->start < memory->size)
            return memory;
    return nullptr;
}

enum class Area : uint8_t { code, constants, data, zeros, stack, unloaded };

struct Rule {
    std::string_view family;
    Area area;
    bool alwaysKept = false;
    /// Sections that no rule names follow this one, if they belong in its area.
    bool leadsOthers = false;
};

// In the order of GNU's script for the AP7000.
constexpr Rule kRules[] = {
    {".reset", Area::code, true},
    {".init", Area::code, true},
    {".text", Area::code, false, true},
    {".fini", Area::code, true},
    {".rodata", Area::constants, false, true},
    {".eh_frame", Area::constants, true},
    {".preinit_array", Area::data, true},
    {".init_array", Area::data, true},
    {".fini_array", Area::data, true},
    {".ctors", Area::data, true},
    {".dtors", Area::data, true},
    {".jcr", Area::data, true},
    {".got", Area::data, true},
    {".data", Area::data, false, true},
    {".bss", Area::zeros, false, true},
    {".stack", Area::stack, true},
    {".comment", Area::unloaded, false, true},
};

const Rule* ruleFor(std::string_view name) {
    for (const Rule& rule : kRules)
        if (inSectionFamily(name == "COMMON" ? ".bss" : name, rule.family))
            return &rule;
    return nullptr;
}

Area areaOf(const ElfSection& section) {
    if (!section.allocated())
        return Area::unloaded;
    if (section.executable())
        return Area::code;
    if (!section.hasContents())
        return Area::zeros;
    return section.writable() ? Area::data : Area::constants;
}

/// The order of constructors: by the number after the name, between the two ends of the list.
int64_t priorityOf(const Piece& piece, std::string_view family) {
    const std::string& file = piece.object->file.name;
    if (file.find("crtbegin") != std::string::npos)
        return -2;
    if (file.find("crtend") != std::string::npos)
        return INT64_MAX;
    const std::string& name = piece.section->name;
    int64_t priority = family.ends_with("array") ? INT32_MAX : -1;
    std::from_chars(name.data() + std::min(family.size() + 1, name.size()),
                    name.data() + name.size(), priority);
    return priority;
}

struct Overflow {
    const Memory* memory = nullptr;
    std::string section;
    uint64_t bytes = 0;
};

class Layout {
public:
    explicit Layout(Program& program) : program_(program), options_(program.options) {}

    void run() {
        gather();
        std::map<std::string, uint32_t>& symbols = program_.provided;
        symbols["__executable_start"] = kResetAddress;
        symbols["_stack_size"] = kDefaultStackSize;
        const uint32_t stackSize = program_.addressOf("_stack_size").value_or(kDefaultStackSize);
        if (stackSize > kSram.size || stackSize % 4 != 0)
            throw InputError("the stack's size must be a multiple of 4 up to {}, not {}",
                             kSram.size, stackSize);
        stackStart_ = options_.flat ? kSram.end() : kSram.end() - stackSize;

        origin_ = cursor_ = options_.flat ? startOf(".text").value_or(0) : kFlash.start;
        place(Area::code);
        symbols["_etext"] = symbols["__etext"] = symbols["etext"] = cursor_;
        place(Area::constants);
        const uint64_t image = alignUp(cursor_, 8);

        const uint64_t data = cursor_ =
            startOf(".data").value_or(options_.flat ? image : kSram.start);
        codeOrigin_ = origin_;
        origin_ = data != image ? data : origin_;
        loadOffset_ = options_.flat ? 0 : image - data;
        symbols["_data"] = data;
        symbols["_data_lma"] = data + loadOffset_;
        place(Area::data);
        symbols["_edata"] = symbols["edata"] = cursor_ = alignUp(cursor_, 8);
        loadOffset_ = 0;
        symbols["__bss_start"] = startOf(".bss").value_or(cursor_);
        place(Area::zeros);
        symbols["_end"] = symbols["end"] = symbols["__heap_start__"] = alignUp(cursor_, 8);
        symbols["__heap_end__"] = memoryAt(cursor_) == &kSdram
                                      ? cursor_ - physical(cursor_) + kSdram.end()
                                      : kSram.end() - stackSize;
        symbols["_stack"] = kSram.end() - stackSize;
        symbols["_estack"] = kSram.end();
        checkMemories();

        cursor_ = options_.flat ? cursor_ : stackStart_;
        place(Area::stack, kSram.end() - stackStart_);
        place(Area::unloaded);
        checkOverlaps();
    }

private:
    std::optional<uint32_t> startOf(const std::string& name) const {
        const auto found = options_.sectionStarts.find(name);
        return found != options_.sectionStarts.end() ? std::optional(found->second) : std::nullopt;
    }

    bool isWanted(const Piece& piece) const {
        const std::string& name = piece.section->name;
        const bool isDebug = name.starts_with(".debug") || name.starts_with(".stab");
        return piece.kept && name != ".note.GNU-stack" && !(isDebug && options_.stripDebug);
    }

    void gather() {
        std::map<std::string, std::vector<Piece*>> pieces;
        std::map<Area, std::vector<std::string>> others;
        for (Object& object : program_.objects) {
            for (Piece& piece : object.pieces) {
                if (!isWanted(piece))
                    continue;
                const Rule* rule = ruleFor(piece.section->name);
                const std::string name =
                    rule != nullptr ? std::string(rule->family) : piece.section->name;
                if (rule == nullptr && !pieces.contains(name))
                    others[areaOf(*piece.section)].push_back(name);
                pieces[name].push_back(&piece);
            }
        }
        for (const Rule& rule : kRules) {
            std::vector<Piece*>& members = pieces[std::string(rule.family)];
            if (rule.area == Area::data && rule.alwaysKept)
                std::stable_sort(
                    members.begin(), members.end(), [&](const Piece* a, const Piece* b) {
                        return priorityOf(*a, rule.family) < priorityOf(*b, rule.family);
                    });
            addOutput(std::string(rule.family), rule.area, members);
            if (rule.leadsOthers)
                for (const std::string& name : others[rule.area])
                    addOutput(name, rule.area, pieces[name]);
        }
    }

    void addOutput(const std::string& name, Area area, const std::vector<Piece*>& pieces) {
        OutputSection& output = program_.outputs.emplace_back();
        areas_.push_back(area);
        output.pieces = pieces;
        ElfSection& section = output.section;
        section.name = name;
        section.type = SHT_NOBITS;
        section.flags = area == Area::unloaded ? 0
                        : area == Area::stack  ? SHF_ALLOC | SHF_WRITE
                                               : SHF_ALLOC;
        uint64_t size = 0;
        for (Piece* piece : pieces) {
            const ElfSection& input = *piece->section;
            section.flags |= input.flags & (SHF_WRITE | SHF_EXECINSTR);
            section.alignment = std::max(section.alignment, input.alignment);
            if (input.hasContents())
                section.type = input.type;
            piece->output = &output;
            piece->offset = alignUp(size, input.alignment);
            size = alignUp(size, input.alignment) + input.size();
            if (size > kMaxSectionSize)
                throw InputError("{}: section {} is larger than any memory; check its size",
                                 piece->object->file.name, input.name);
        }
        section.reserved = size;
    }

    void place(Area area, uint32_t minSize = 0) {
        for (size_t i = 0; i < areas_.size(); ++i) {
            if (areas_[i] != area)
                continue;
            ElfSection& section = program_.outputs[i].section;
            section.reserved = std::max(section.reserved, minSize);
            if (area != Area::unloaded)
                place(section);
            if (section.hasContents())
                section.bytes.resize(section.reserved);
        }
    }

    void place(ElfSection& section) {
        const std::string& name = section.name;
        const std::optional<uint32_t> given = name != ".data" ? startOf(name) : std::nullopt;
        if (given && name != ".text" && name != ".bss") {
            section.address = section.loadAddress = alignUp(*given, section.alignment);
            use(*given, section.address, section.reserved, name);
        } else {
            // In a flat program .text is not first if there is a .reset.
            if (given && !(options_.flat && name == ".text"))
                origin_ = cursor_ = *given;
            section.address = cursor_ = alignUp(cursor_, section.alignment);
            section.loadAddress = cursor_ + loadOffset_;
            cursor_ += section.reserved;
            use(origin_, section.address, section.reserved, name);
            if (loadOffset_ != 0)
                use(codeOrigin_, section.loadAddress, section.reserved, name);
        }
        if (uint64_t{section.address} + section.reserved > uint64_t{1} << 32 ||
            cursor_ > uint64_t{1} << 32)
            throw InputError("section `{}' runs past the end of the address space; start it lower",
                             name);
        placed_.push_back(&section);

        const bool isArray = name.ends_with("_array") && name.starts_with('.');
        program_.provided[isArray ? "__" + name.substr(1) + "_start" : "__start_" + name] =
            section.address;
        program_.provided[isArray ? "__" + name.substr(1) + "_end" : "__stop_" + name] =
            section.address + section.reserved;
        if (name == ".got")
            program_.provided["_GLOBAL_OFFSET_TABLE_"] = section.address;
    }

    /// Notes that a section takes `size` bytes from `address`, in a run that began at `origin`.
    void use(uint64_t origin, uint64_t address, uint32_t size, const std::string& name) {
        const Memory* memory = memoryAt(origin);
        if (memory == nullptr || size == 0)
            return;
        const uint64_t end = physical(origin) + (address - origin) + size;
        const uint64_t limit = memory == &kSram ? stackStart_ : memory->end();
        if (end > limit && overflow_.memory == nullptr)
            overflow_ = {memory, name};
        if (end > limit && overflow_.memory == memory)
            overflow_.bytes = std::max(overflow_.bytes, end - limit);
    }

    void checkMemories() const {
        if (overflow_.memory != nullptr)
            throw InputError(
                "section `{}' will not fit in region `{}', which overflowed by {} bytes; {}",
                overflow_.section, overflow_.memory->name, overflow_.bytes,
                overflow_.memory->advice);
    }

    void checkOverlaps() const {
        const auto overlap = [](uint32_t a, uint32_t sizeOfA, uint32_t b, uint32_t sizeOfB) {
            return std::max(physical(a), physical(b)) <
                   std::min(physical(a) + sizeOfA, physical(b) + sizeOfB);
        };
        for (size_t i = 0; i < placed_.size(); ++i) {
            for (size_t j = 0; j < i; ++j) {
                const ElfSection& a = *placed_[i];
                const ElfSection& b = *placed_[j];
                if (overlap(a.address, a.size(), b.address, b.size()) ||
                    overlap(a.loadAddress, a.bytes.size(), b.loadAddress, b.bytes.size()))
                    throw InputError(
                        "section `{}' at {:#x} overlaps section `{}' at {:#x}; move one of them",
                        a.name, a.address, b.name, b.address);
            }
        }
    }

    Program& program_;
    const LinkOptions& options_;
    /// For each output section.
    std::vector<Area> areas_;
    std::vector<const ElfSection*> placed_;
    uint64_t cursor_ = 0;
    /// Where the cursor was last set, which tells the memory that it is filling.
    uint64_t origin_ = 0;
    uint64_t codeOrigin_ = 0;
    /// From a section's address to where its contents are loaded.
    uint64_t loadOffset_ = 0;
    uint32_t stackStart_ = 0;
    Overflow overflow_;
};

} // namespace

bool isAlwaysKept(std::string_view sectionName) {
    const Rule* rule = ruleFor(sectionName);
    return rule != nullptr && rule->alwaysKept;
}

void layOut(Program& program) {
    Layout(program).run();
}

} // namespace tonebench::toolchain::linking
