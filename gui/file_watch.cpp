#include "gui/file_watch.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <utility>

namespace tonebench::gui {
namespace {

/// Half a raw binary looks like a whole one, so only its writer can tell. Linux refuses a read
/// lease on a file that has one.
bool isBeingWritten(const std::filesystem::path& path) {
    const int file = open(path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (file < 0)
        return false;
    // A writer that comes during the lease would otherwise end this program with SIGIO.
    const bool busy = fcntl(file, F_SETSIG, SIGURG) == 0 && fcntl(file, F_SETLEASE, F_RDLCK) != 0 &&
                      errno == EAGAIN;
    close(file);
    return busy;
}

} // namespace

void FileWatch::watch(std::filesystem::path path) {
    path_ = std::move(path);
    known_ = latest_ = stamp();
}

bool FileWatch::poll(Clock::time_point now) {
    // Some file systems refuse every lease, so a writer is not waited for without end.
    constexpr std::chrono::seconds kLongestWrite{10};
    if (const Stamp present = stamp(); std::exchange(latest_, present) != present)
        changedAt_ = now;
    if (!latest_ || latest_ == known_ || now - changedAt_ < kQuiet ||
        (now - changedAt_ < kLongestWrite && isBeingWritten(path_)))
        return false;
    known_ = latest_;
    return true;
}

FileWatch::Stamp FileWatch::stamp() const {
    struct stat file {};
    if (stat(path_.c_str(), &file) != 0 || !S_ISREG(file.st_mode))
        return std::nullopt;
    return Stamp::value_type{int64_t(file.st_dev), int64_t(file.st_ino), file.st_size,
                             file.st_ctim.tv_sec, file.st_ctim.tv_nsec};
}

} // namespace tonebench::gui
