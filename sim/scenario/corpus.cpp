#include "sim/scenario/corpus.h"

#include "sim/formats/input_file.h"
#include "sim/formats/spelling.h"

#include <nettle/sha2.h>

#include <array>

namespace tonebench {
namespace fs = std::filesystem;
namespace {

std::string sha256Of(std::string_view bytes) {
    sha256_ctx context{};
    sha256_init(&context);
    sha256_update(&context, bytes.size(), reinterpret_cast<const uint8_t*>(bytes.data()));
    std::array<uint8_t, SHA256_DIGEST_SIZE> digest{};
    sha256_digest(&context, digest.size(), digest.data());
    std::string text;
    for (const uint8_t byte : digest)
        text += fmt::format("{:02x}", byte);
    return text;
}

void listFiles(const fs::path& folder, std::vector<fs::path>& files) {
    std::error_code error;
    fs::recursive_directory_iterator entry(folder, fs::directory_options::skip_permission_denied,
                                           error);
    if (error)
        throw InputError("{} names {}, which cannot be read ({}); set it to a folder of images",
                         Corpus::kVariable, folder.string(), error.message());
    for (; entry != fs::recursive_directory_iterator(); entry.increment(error)) {
        if (entry->path().filename().string().starts_with('.'))
            entry.disable_recursion_pending();
        else if (entry->is_regular_file(error))
            files.push_back(entry->path());
    }
}

} // namespace

Corpus::Corpus() {
    if (const char* folders = std::getenv(kVariable))
        folders_ = folders;
}

const std::vector<fs::path>& Corpus::files() {
    if (files_)
        return *files_;
    std::vector<fs::path> found;
    for (size_t start = 0; start < folders_.size();) {
        const std::string folder = folders_.substr(start, folders_.find(':', start) - start);
        if (!folder.empty())
            listFiles(folder, found);
        start += folder.size() + 1;
    }
    std::sort(found.begin(), found.end());
    return files_.emplace(std::move(found));
}

bool Corpus::matches(const fs::path& file, const std::string& digest) {
    const auto [known, fresh] = digests_.try_emplace(file);
    try {
        if (std::error_code error; fresh && fs::is_regular_file(file, error))
            known->second = sha256Of(readFile(file));
    } catch (const InputError&) {
        // What cannot be read is not the image.
    }
    return sameName(known->second, digest);
}

std::optional<fs::path> Corpus::find(const Scenario& scenario) {
    const std::string& digest = scenario.sha256.text();
    const fs::path named = scenario.firmware ? scenario.pathOf(scenario.firmware.text()) : "";
    if (matches(named, digest))
        return named;
    // Files of the usual name come first, which mostly spares reading the others.
    for (const bool anyName : {false, true}) {
        for (const fs::path& file : files())
            if ((anyName || file.filename() == named.filename()) && matches(file, digest))
                return file;
    }
    return std::nullopt;
}

std::string Corpus::whyMissing(const Scenario& scenario) const {
    const std::string image = fmt::format(
        "{} (SHA-256 {}...)", scenario.firmware ? scenario.firmware.text() : "the image",
        scenario.sha256.text().substr(0, 12));
    return folders_.empty() ? fmt::format("set {} to a folder that holds {}", kVariable, image)
                            : fmt::format("{} is not in {}", image, kVariable);
}

} // namespace tonebench
