// Each fuzz target, on mutations of its seeds that are the same in every run.

#include "sim/kernel/error.h"
#include "tests/fuzz/target.h"

#include <gtest/gtest.h>

#include <random>

namespace tonebench::fuzz {
namespace {

void mutate(std::string& bytes, const Texts& seeds, const Texts& words, std::mt19937& random) {
    const size_t at = random() % bytes.size();
    const size_t length = 1 + random() % 8;
    const std::string& word = words[random() % words.size()];
    const std::string& other = seeds[random() % seeds.size()];
    const std::string piece = other.substr(random() % other.size(), 4 * length);
    switch (random() % 10) {
    case 0: bytes.insert(at, word); break;
    case 1: bytes.replace(at, word.size(), word); break;
    case 2: bytes.replace(at, piece.size(), piece); break;
    case 3: bytes.erase(at + 1, random() % 8 == 0 ? bytes.size() : length); break;
    case 4: bytes.replace(at, length, length, random() % 2 == 0 ? '\0' : '\xff'); break;
    case 5: bytes[at] = static_cast<char>(random()); break;
    case 6: bytes[at] = piece.front(); break;
    default: bytes[at] = static_cast<char>(bytes[at] + random() % 9 - 4);
    }
}

class Fuzz : public testing::TestWithParam<std::string> {
protected:
    void takeMutations(unsigned first, unsigned count) const {
        const Texts words = target_.words();
        unsigned accepted = 0;
        for (unsigned round = first; round < first + count; ++round) {
            std::mt19937 random(round);
            std::string bytes = seeds_[round % seeds_.size()];
            for (unsigned left = 1 + random() % 3 + bytes.size() / 1000; left > 0; --left)
                mutate(bytes, seeds_, words, random);
            ASSERT_NO_THROW(accepted += target_.accepts(bytes) ? 1 : 0)
                << "in round " << round << ": " << testing::PrintToString(bytes);
        }
        EXPECT_GT(accepted, 0U) << "no mutation gets past the first checks";
    }

    const Target& target_ = targetNamed(GetParam());
    const Texts seeds_ = target_.seeds();
};

TEST_P(Fuzz, SeedsAreAcceptedAndMutationsAreAcceptedOrRefused) {
    for (size_t index = 0; index < seeds_.size(); ++index) {
        EXPECT_LE(seeds_[index].size(), target_.mostBytes) << index;
        EXPECT_NO_THROW(target_.take(seeds_[index])) << index;
    }
    takeMutations(0, target_.quickRounds);
}

class MoreFuzz : public Fuzz {};

TEST_P(MoreFuzz, MutationsAreAcceptedOrRefused) {
    takeMutations(target_.quickRounds, 10 * target_.quickRounds);
}

Texts targetNames() {
    Texts names;
    for (const Target& target : allTargets())
        names.push_back(target.name);
    return names;
}

std::string testNameOf(const testing::TestParamInfo<std::string>& info) {
    std::string name = info.param;
    std::replace(name.begin(), name.end(), '-', '_');
    return name;
}

INSTANTIATE_TEST_SUITE_P(Targets, Fuzz, testing::ValuesIn(targetNames()), testNameOf);
INSTANTIATE_TEST_SUITE_P(LongTargets, MoreFuzz, testing::ValuesIn(targetNames()), testNameOf);

} // namespace
} // namespace tonebench::fuzz
