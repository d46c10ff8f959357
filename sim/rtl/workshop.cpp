#include "sim/rtl/workshop.h"

#include "sim/formats/input_file.h"
#include "sim/formats/output_file.h"
#include "sim/kernel/error.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstring>

namespace tonebench::rtl {
namespace fs = std::filesystem;

Workshop::Workshop(const fs::path& parent) {
    std::string name = parent / "work-XXXXXX";
    if (mkdtemp(name.data()) == nullptr)
        throw InputError("cannot make a folder in {} ({}); set XDG_CACHE_HOME to one that can be "
                         "written",
                         parent.string(), std::strerror(errno));
    path_ = name;
}

Workshop::~Workshop() {
    std::error_code error;
    fs::remove_all(path_, error);
}

void Workshop::write(const fs::path& name, std::string_view text) const {
    OutputFile file(path_ / name);
    file.write(text);
    file.commit();
}

Workshop::Outcome Workshop::run(std::vector<std::string> words) const {
    std::vector<char*> arguments(words.size() + 1);
    for (size_t i = 0; i < words.size(); ++i)
        arguments[i] = words[i].data();
    const fs::path log = path_ / "log";

    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addchdir_np(&actions, path_.c_str());
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, log.c_str(),
                                     O_WRONLY | O_CREAT | O_TRUNC, 0600);
    posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
    pid_t child = 0;
    const int error =
        posix_spawnp(&child, arguments[0], &actions, nullptr, arguments.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    if (error != 0)
        throw InputError("compiling Verilog needs {0}, which cannot be run ({1}); install it with "
                         "'sudo apt-get install {0}'",
                         words[0], std::strerror(error));

    int status = -1;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    return {status == 0, readFile(log)};
}

} // namespace tonebench::rtl
