#include "sim/rtl/compiler.h"

#include "sim/formats/cache_folder.h"
#include "sim/formats/input_file.h"
#include "sim/formats/output_file.h"
#include "sim/kernel/error.h"
#include "sim/rtl/translation.h"

#include <dlfcn.h>

#include <sstream>

namespace tonebench::rtl {
namespace fs = std::filesystem;
namespace {

constexpr size_t kMostSourceBytes = size_t{16} << 20;
constexpr std::string_view kSupportFiles[] = {"bridge.h",  "design.h",    "generated.h",
                                              "options.f", "runtime.cpp", "signals.vlt"};
/// To be raised when the same Verilog and support files would give another library.
constexpr std::string_view kRecipe = "2";
constexpr std::chrono::days kKeptFor{30};

/// FNV-1a of 128 bits, over a series of texts.
class Digest {
public:
    Digest& add(std::string_view text) {
        for (const char letter : std::to_string(text.size()) + ":")
            mix(letter);
        for (const char letter : text)
            mix(letter);
        return *this;
    }
    std::string name() const {
        return fmt::format("{:016x}{:016x}", static_cast<uint64_t>(value_ >> 64),
                           static_cast<uint64_t>(value_));
    }

private:
    __extension__ using Wide = unsigned __int128;

    void mix(char letter) {
        value_ = (value_ ^ static_cast<uint8_t>(letter)) * (Wide{1} << 88 | 0x13b);
    }

    Wide value_ = Wide{0x6c62272e07bb0142} << 64 | 0x62b821756295c58d;
};

/// Loading a library that was cut short would crash the program, so each ends in its own digest.
std::string sealed(const std::string& library) {
    return library + Digest().add(library).name();
}

bool isSealed(const std::string& bytes) {
    const size_t seal = Digest().name().size();
    return bytes.size() > seal && sealed(bytes.substr(0, bytes.size() - seal)) == bytes;
}

/// A design's place in the cache. Which files it includes is known only once it has been
/// translated, so the digest of the top file leads to a list of them, and the digest of all of them
/// to the library. Each appears by a rename, and so is never seen half written.
class CacheEntry {
public:
    CacheEntry(const fs::path& file, const std::string& text)
        : folder_(cacheFolder("verilog")), sources_(fs::absolute(file).parent_path()) {
        top_.add(kRecipe).add(file.filename().string()).add(text);
        for (const std::string_view name : kSupportFiles) {
            if (!fs::exists(supportFolder() / name))
                throw InputError("{} is missing; build or install Tonebench again",
                                 (supportFolder() / name).string());
            top_.add(readFile(supportFolder() / name));
        }
    }

    const fs::path& folder() const { return folder_; }

    /// Empty if there is none, or it is damaged.
    fs::path find() const {
        try {
            fs::path library = libraryFor(readFile(list()));
            if (!isSealed(readFile(library)))
                return {};
            std::error_code error;
            for (const fs::path& used : {library, list()})
                fs::last_write_time(used, fs::file_time_type::clock::now(), error);
            return library;
        } catch (const InputError&) {
            return {};
        }
    }

    fs::path make(const Workshop& workshop, const Translation& translation) const {
        std::string inputs;
        for (const std::string& name : translation.inputs())
            inputs += name + "\n";
        fs::path library = libraryFor(inputs);
        workshop.write("library", sealed(readFile(translation.link())));
        fs::rename(workshop.path() / "library", library);
        workshop.write("inputs", inputs);
        fs::rename(workshop.path() / "inputs", list());
        removeUnused();
        return library;
    }

private:
    void removeUnused() const {
        const auto limit = fs::file_time_type::clock::now() - kKeptFor;
        for (const fs::directory_entry& entry : fs::directory_iterator(folder_)) {
            std::error_code error; // Another run may be removing it too.
            if (entry.last_write_time(error) < limit && !error)
                fs::remove_all(entry, error);
        }
    }

    fs::path list() const { return folder_ / (top_.name() + ".inputs"); }

    fs::path libraryFor(const std::string& inputs) const {
        Digest all = top_;
        std::istringstream lines(inputs);
        for (std::string name; std::getline(lines, name);)
            all.add(name).add(readFile(sources_ / name, kMostSourceBytes));
        return folder_ / (all.name() + ".so");
    }

    fs::path folder_;
    fs::path sources_;
    Digest top_;
};

using Entry = Design* (*)();

/// Null if the library cannot be loaded. It is never unloaded.
Entry load(const fs::path& library) {
    void* handle = library.empty() ? nullptr : dlopen(library.c_str(), RTLD_NOW | RTLD_LOCAL);
    return handle != nullptr ? reinterpret_cast<Entry>(dlsym(handle, Translation::kEntry))
                             : nullptr;
}

Entry findOrMake(const fs::path& file) {
    const std::string text = readTextFile(file, kMostSourceBytes);
    const CacheEntry cached(file, text);
    if (const Entry entry = load(cached.find()))
        return entry;
    const Workshop workshop(cached.folder());
    if (const Entry entry = load(cached.make(workshop, Translation(workshop, file, text))))
        return entry;
    throw InputError("cannot load the compiled {} ({}); set XDG_CACHE_HOME to a folder from which "
                     "programs may run",
                     file.string(), dlerror());
}

/// $readmemh knows no byte-order mark or UTF-16, so it gets a plain copy of such a file.
std::string plainDataFile(const std::string& path) {
    try {
        const std::string bytes = readFile(path, kMostSourceBytes);
        const std::string text = decodeText(bytes).value_or(bytes);
        if (text == bytes)
            return path;
        const fs::path copy =
            cacheFolder("verilog/" + Digest().add(text).name()) / fs::path(path).filename();
        if (std::error_code error; !fs::exists(copy, error)) {
            OutputFile file(copy);
            file.write(text);
            file.commit();
        }
        return copy;
    } catch (const InputError&) {
        return path; // The design tells of it in its own way.
    }
}

} // namespace

Blueprint compile(const fs::path& file) {
    try {
        return [entry = findOrMake(file), folder = fs::absolute(file).parent_path()] {
            std::unique_ptr<Design> design(entry());
            design->folder = folder;
            design->prepareData = plainDataFile;
            return design;
        };
    } catch (const fs::filesystem_error& error) {
        throw InputError("cannot compile {} ({}); check the cache folder, or set XDG_CACHE_HOME",
                         file.string(), error.what());
    }
}

} // namespace tonebench::rtl
