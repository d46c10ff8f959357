#include "sim/formats/elf_reader.h"

#include <algorithm>
#include <filesystem>

namespace tonebench {
namespace {

constexpr size_t kEntryBytes = 12;

enum StabType : uint8_t {
    UnitHeader = 0x00,
    Function = 0x24,
    Line = 0x44,
    SourceFile = 0x64,
    IncludedFile = 0x84,
};

/// Stabs say where a line starts but not where it ends, so ends are worked out for each unit.
class StabsReader {
public:
    StabsReader(Image& image, std::string_view strings, ReadingBudget budget)
        : image_(image), strings_(strings), budget_(budget) {}

    void read(const uint8_t* entry) {
        const ByteOrder order = image_.byteOrder.value_or(ByteOrder::Big);
        const std::string_view name = stringAt(loadValue(entry, 4, order));
        budget_.spend(name.size() + folder_.size());
        const uint32_t value = loadValue(entry + 8, 4, order);
        switch (entry[4]) {
        case UnitHeader:
            stringBase_ = nextStringBase_;
            nextStringBase_ += value;
            break;
        case SourceFile:
            if (name.empty())
                ends_.push_back(value);
            if (finishUnit() || name.empty())
                folder_ = {};
            if (name.ends_with('/'))
                folder_ = name;
            else if (!name.empty())
                enterFile(name);
            break;
        case IncludedFile: enterFile(name); break;
        case Function:
            // An entry with no name closes the function and gives its length.
            if (name.empty())
                ends_.push_back(function_ + value);
            function_ = name.empty() ? 0 : value;
            break;
        case Line:
            if (!image_.debug.files.empty())
                lines_.push_back({function_ + value, 0, file_, loadValue(entry + 6, 2, order)});
            break;
        default: break;
        }
    }

    /// False if there were no lines.
    bool finishUnit() {
        function_ = 0;
        if (lines_.empty())
            return false;
        std::stable_sort(lines_.begin(), lines_.end(),
                         [](const auto& a, const auto& b) { return a.begin < b.begin; });
        budget_.spend(image_.symbols.size());
        for (const Symbol& symbol : image_.symbols)
            if (symbol.address > lines_.back().begin && symbol.kind != Symbol::Kind::Constant)
                ends_.push_back(symbol.address);
        std::sort(ends_.begin(), ends_.end());
        for (size_t i = 0; i < lines_.size(); ++i) {
            DebugInfo::LineRange range = lines_[i];
            range.end = i + 1 < lines_.size() ? lines_[i + 1].begin : UINT32_MAX;
            const auto end = std::upper_bound(ends_.begin(), ends_.end(), range.begin);
            if (end != ends_.end())
                range.end = std::min(range.end, *end);
            image_.debug.lines.push_back(range);
        }
        lines_.clear();
        ends_.clear();
        return true;
    }

private:
    std::string_view stringAt(uint64_t offset) const {
        const std::string_view rest =
            strings_.substr(std::min<uint64_t>(stringBase_ + offset, strings_.size()));
        return rest.substr(0, rest.find('\0'));
    }

    void enterFile(std::string_view name) {
        file_ = static_cast<uint32_t>(image_.debug.files.size());
        image_.debug.files.push_back(std::filesystem::path(folder_) / name);
    }

    Image& image_;
    std::string_view strings_;
    ReadingBudget budget_;
    uint64_t stringBase_ = 0;
    uint64_t nextStringBase_ = 0;
    std::string_view folder_;
    uint32_t file_ = 0;
    uint32_t function_ = 0; ///< Inside a function, lines count from its address.
    std::vector<DebugInfo::LineRange> lines_;
    std::vector<uint32_t> ends_;
};

} // namespace

void readStabs(Image& image, std::string_view entries, std::string_view strings,
               ReadingBudget budget) {
    StabsReader reader(image, strings, budget);
    try {
        for (; entries.size() >= kEntryBytes; entries.remove_prefix(kEntryBytes))
            reader.read(reinterpret_cast<const uint8_t*>(entries.data()));
        reader.finishUnit();
    } catch (const ReadingBudget::Spent&) {
        // The units so far are kept.
    }
}

} // namespace tonebench
