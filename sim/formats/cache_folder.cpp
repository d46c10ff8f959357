#include "sim/formats/cache_folder.h"

#include "sim/kernel/error.h"

#include <unistd.h>

#include <cstring>

namespace tonebench {
namespace fs = std::filesystem;
namespace {

fs::path makeTemporaryFolder() {
    std::error_code error;
    std::string name = fs::temp_directory_path(error) / "tonebench-XXXXXX";
    if (mkdtemp(name.data()) == nullptr)
        throw InputError("cannot make {} ({}); set TMPDIR to a folder that can be written", name,
                         std::strerror(errno));
    return fs::absolute(name);
}

} // namespace

fs::path cacheFolder(const fs::path& inside) {
    const char* cache = std::getenv("XDG_CACHE_HOME");
    const char* home = std::getenv("HOME");
    fs::path folder = cache != nullptr && *cache != 0 ? fs::path(cache)
                      : home != nullptr               ? fs::path(home) / ".cache"
                                                      : fs::path();
    if (folder.is_absolute()) {
        std::error_code error;
        fs::create_directories(folder /= "tonebench" / inside, error);
        if (access(folder.c_str(), W_OK) == 0)
            return folder;
    }
    static const fs::path temporary = makeTemporaryFolder();
    return temporary;
}

} // namespace tonebench
