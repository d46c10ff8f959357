#include "tests/fuzz/target.h"

#include "sim/kernel/error.h"

namespace tonebench::fuzz {

bool Target::accepts(std::string_view bytes) const {
    try {
        take(bytes);
        return true;
    } catch (const InputError& error) {
        require(*error.what() != '\0', "a refusal says why");
        return false;
    }
}

Texts Target::words() const {
    return split(dictionary, "|");
}

const std::vector<Target>& allTargets() {
    static const std::vector<Target> all = [] {
        std::vector<Target> targets;
        for (const std::vector<Target>& kind : {fileTargets(), textTargets(), machineTargets()})
            targets.insert(targets.end(), kind.begin(), kind.end());
        return targets;
    }();
    return all;
}

const Target& targetNamed(std::string_view name) {
    for (const Target& target : allTargets())
        if (target.name == name)
            return target;
    throw std::invalid_argument(fmt::format("there is no target '{}'", name));
}

void require(bool holds, std::string_view promise) {
    if (!holds)
        throw std::logic_error(fmt::format("it does not hold that {}", promise));
}

Texts split(std::string_view text, std::string_view separator) {
    Texts pieces;
    while (!text.empty()) {
        pieces.emplace_back(text.substr(0, text.find(separator)));
        text.remove_prefix(std::min(pieces.back().size() + separator.size(), text.size()));
    }
    return pieces;
}

} // namespace tonebench::fuzz
