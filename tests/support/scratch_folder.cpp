#include "tests/support/scratch_folder.h"

#include "sim/formats/input_file.h"

#include <sys/wait.h>

#include <cstdlib>
#include <fstream>

namespace tonebench {

ScratchFolder::ScratchFolder() {
    std::string pattern = std::filesystem::temp_directory_path() / "tonebench-XXXXXX";
    if (mkdtemp(pattern.data()) == nullptr)
        throw std::system_error(errno, std::generic_category(), pattern);
    path_ = pattern;
}

ScratchFolder::~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
}

std::string ScratchFolder::write(std::string_view name, std::string_view bytes) const {
    std::ofstream(pathOf(name), std::ios::binary) << bytes;
    return pathOf(name);
}

std::string ScratchFolder::read(std::string_view name) const {
    return readFile(pathOf(name));
}

int ScratchFolder::run(std::string_view commands) const {
    const std::string line = "cd '" + path_.string() + "' || exit; " + std::string(commands);
    const int status = std::system(line.c_str());
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

} // namespace tonebench
