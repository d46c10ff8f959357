#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace tonebench::fuzz {

using Texts = std::vector<std::string>;

/// A part of the product that must bear any bytes at all. libFuzzer and the seeded tests drive the
/// same function.
struct Target {
    std::string name;
    /// Returns or throws InputError. Whatever else happens is a finding.
    std::function<void(std::string_view)> take;
    /// Inputs that it accepts, for mutations to start from.
    Texts (*seeds)();
    /// What mutations may insert, with `|` between two words.
    std::string_view dictionary;
    size_t mostBytes = 0;
    /// As many as the seeded test gets through in about a second.
    unsigned quickRounds = 0;

    /// False if the input was refused.
    bool accepts(std::string_view bytes) const;
    Texts words() const;
};

const std::vector<Target>& allTargets();
/// Throws std::invalid_argument.
const Target& targetNamed(std::string_view name);

/// Throws std::logic_error unless it holds.
void require(bool holds, std::string_view promise);
Texts split(std::string_view text, std::string_view separator);

std::vector<Target> fileTargets();
std::vector<Target> textTargets();
std::vector<Target> machineTargets();

} // namespace tonebench::fuzz
