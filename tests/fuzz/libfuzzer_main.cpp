// tonebench-fuzz --list                    the targets, each with its longest input
// tonebench-fuzz --prepare TARGET FOLDER   writes FOLDER/seeds/ and FOLDER/dictionary
// tonebench-fuzz TARGET [OPTIONS OF LIBFUZZER] [FOLDERS OR FILES]

#include "tests/fuzz/target.h"

#include <fmt/core.h>

#include <filesystem>
#include <fstream>

namespace {

using tonebench::fuzz::Target;

const Target* chosen = nullptr;

void prepare(const Target& target, const std::filesystem::path& folder) {
    std::filesystem::create_directories(folder / "seeds");
    size_t number = 0;
    for (const std::string& seed : target.seeds())
        std::ofstream(folder / "seeds" / std::to_string(++number), std::ios::binary) << seed;
    std::ofstream dictionary(folder / "dictionary");
    for (const std::string& word : target.words()) {
        dictionary << '"';
        for (const char byte : word)
            dictionary << fmt::format("\\x{:02x}", static_cast<uint8_t>(byte));
        dictionary << "\"\n";
    }
}

} // namespace

extern "C" int LLVMFuzzerInitialize(int* count, char*** arguments) {
    char** words = *arguments;
    const std::string_view first = *count > 1 ? words[1] : "--list";
    if (first == "--list") {
        for (const Target& target : tonebench::fuzz::allTargets())
            fmt::print("{} {}\n", target.name, target.mostBytes);
        std::exit(0);
    }
    const bool prepares = first == "--prepare" && *count == 4;
    try {
        chosen = &tonebench::fuzz::targetNamed(prepares ? words[2] : first);
    } catch (const std::invalid_argument& error) {
        fmt::print(stderr, "{}; --list names them\n", error.what());
        std::exit(2);
    }
    if (prepares) {
        prepare(*chosen, words[3]);
        std::exit(0);
    }
    // libFuzzer gets the rest.
    words[1] = words[0];
    ++*arguments;
    --*count;
    return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* bytes, size_t size) {
    chosen->accepts({reinterpret_cast<const char*>(bytes), size});
    return 0;
}
