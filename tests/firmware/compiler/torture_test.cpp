// GCC's C torture tests, from Debian's gcc-12-source. Each program aborts if it was miscompiled.

#include "workbench.h"

#include <gtest/gtest.h>

#include <fstream>
#include <set>
#include <sstream>

namespace tonebench {
namespace {

namespace fs = std::filesystem;

constexpr int kShards = 16;
constexpr const char* kTests = BUILD_FOLDER "/torture";

/// Data, heap and stack go in SDRAM, as many programs need more than the 32 KB of SRAM.
constexpr const char* kRoomyLayout =
    "-Wl,-Tdata=0x10000000,--defsym=__heap_end__=0x10600000,--defsym=_estack=0x10800000";

/// Once for all shards, which may run at the same time.
int unpack(Workbench& bench) {
    return bench.shell(fmt::format(
        R"(exec 9>'{0}.lock' && flock 9 && [ -d '{0}' ] || {{ mkdir -p '{0}.new' && )"
        R"(tar -xf /usr/src/gcc-12/gcc-12*.tar.xz -C '{0}.new' --strip-components=3 --wildcards )"
        R"('*/testsuite/gcc.c-torture/execute' '*/testsuite/gcc.dg/*.h' && mv '{0}.new' '{0}'; }})",
        kTests));
}

/// The programs that are not run at an optimization level.
std::set<std::string> excludedAt(const std::string& level) {
    std::set<std::string> names;
    std::ifstream list(SOURCE_FOLDER "/torture_exclusions.txt");
    for (std::string line; std::getline(list, line);) {
        std::istringstream words(line);
        std::string levels;
        if (words >> levels && (levels == "all" || levels == level))
            for (std::string name; words >> name;)
                names.insert(name);
    }
    return names;
}

/// The language options that a program asks for on every target, in `{ dg-options "..." }`.
std::string optionsOf(const fs::path& program) {
    std::string options;
    std::ifstream source(program);
    for (std::string line; std::getline(source, line);) {
        const size_t start = line.find("-options");
        if (start == std::string::npos || line.find("dg-") > start ||
            line.find("target") != std::string::npos)
            continue;
        std::replace(line.begin(), line.end(), '"', ' ');
        std::istringstream words(line.substr(start));
        for (std::string word; words >> word;)
            if (word.starts_with("-f") || word.starts_with("-std="))
                options += " " + word;
    }
    return options;
}

using LongTorture = testing::TestWithParam<std::tuple<std::string, int>>;

TEST_P(LongTorture, ProgramsThatClangAcceptsRunCorrectly) {
    const auto& [level, shard] = GetParam();
    Workbench bench;
    ASSERT_EQ(unpack(bench), 0) << "is gcc-12-source installed?\n" << bench.printed;
    const fs::path folder = fs::path(kTests) / "gcc.c-torture/execute";
    std::set<fs::path> programs;
    for (const fs::path& place : {folder, folder / "ieee"})
        for (const fs::directory_entry& file : fs::directory_iterator(place))
            if (file.path().extension() == ".c")
                programs.insert(file.path());

    const std::set<std::string> excluded = excludedAt(level);
    int index = 0;
    int passed = 0;
    int rejected = 0;
    for (const fs::path& program : programs) {
        const std::string name = program.lexically_relative(folder).replace_extension();
        if (index++ % kShards != shard || excluded.contains(name))
            continue;
        const std::string arguments =
            fmt::format("-w -{}{} '{}'", level, optionsOf(program), program.string());
        if (bench.cc(fmt::format("{} {} -lm", arguments, kRoomyLayout)) == 0 && bench.runsWell()) {
            ++passed;
            continue;
        }
        const std::string complaint = bench.printed;
        if (bench.cc("-fsyntax-only " + arguments) == 1)
            ++rejected;
        else
            ADD_FAILURE() << name << " at -" << level << ":\n" << complaint;
    }
    fmt::print("{} passed; clang rejects {}\n", passed, rejected);
    // A compiler that rejected everything would otherwise pass.
    EXPECT_GT(passed, 5 * rejected);
}

INSTANTIATE_TEST_SUITE_P(Gcc, LongTorture,
                         testing::Combine(testing::Values("O0", "O2"), testing::Range(0, kShards)),
                         [](const auto& run) {
                             return fmt::format("{}_{}", std::get<0>(run.param),
                                                std::get<1>(run.param));
                         });

} // namespace
} // namespace tonebench
