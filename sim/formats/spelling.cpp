#include "sim/formats/spelling.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <vector>

namespace tonebench {
namespace {

constexpr size_t kMostListed = 40;
constexpr size_t kLongestName = 200;

/// Lower is closer. Letters in the wrong order, or a missing ending, count as one slip.
size_t slipsBetween(std::string_view name, std::string_view known) {
    const size_t distance = editDistance(name, known);
    const size_t shared = std::min(name.size(), known.size());
    if (distance == 2 &&
        std::is_permutation(name.begin(), name.end(), known.begin(), known.end(), sameLetter))
        return 1;
    if (shared >= 3 && sameName(name.substr(0, shared), known.substr(0, shared)))
        return std::min<size_t>(distance, 2);
    return distance;
}

} // namespace

size_t editDistance(std::string_view one, std::string_view other) {
    std::vector<size_t> row(other.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char letter : one) {
        size_t diagonal = row[0]++;
        for (size_t i = 1; i < row.size(); ++i) {
            const size_t changed = diagonal + (sameLetter(letter, other[i - 1]) ? 0 : 1);
            diagonal = row[i];
            row[i] = std::min({changed, row[i] + 1, row[i - 1] + 1});
        }
    }
    return row.back();
}

std::string suggestName(std::string_view name, std::span<const std::string> known) {
    name = name.substr(0, kLongestName);
    const std::string* closest = nullptr;
    size_t least = std::min(name.size() / 3 + 2, name.size());
    for (const std::string& candidate : known) {
        if (const size_t slips = slipsBetween(name, candidate); slips < least) {
            least = slips;
            closest = &candidate;
        }
    }
    if (closest != nullptr)
        return fmt::format("did you mean '{}'?", *closest);
    if (known.empty())
        return "there are none to choose from";
    std::string list;
    for (const std::string& candidate : known.first(std::min(known.size(), kMostListed)))
        list += (list.empty() ? "choose from " : ", ") + candidate;
    return known.size() > kMostListed ? list + ", ..." : list;
}

std::string quotedText(std::string_view text, size_t most) {
    constexpr std::string_view kSpecial = "\n\r\t";
    std::string quoted = "'";
    for (const char letter : text.substr(0, most)) {
        if (const size_t special = kSpecial.find(letter); special != std::string_view::npos)
            quoted += {'\\', "nrt"[special]};
        else if ((letter >= 0 && letter < ' ') || letter == '\x7f')
            quoted += fmt::format("\\x{:02x}", static_cast<int>(letter));
        else
            quoted += letter;
    }
    return quoted + (text.size() > most ? "...'" : "'");
}

} // namespace tonebench
