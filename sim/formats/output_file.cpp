#include "sim/formats/output_file.h"

#include "sim/formats/overwrite_guard.h"
#include "sim/kernel/error.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <utility>

namespace tonebench {
namespace {

namespace fs = std::filesystem;

constexpr size_t kBufferBytes = 1 << 16;

/// Standard output or error if `file` is one of them, else -1.
int standardStreamOf(const struct stat& file) {
    for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) {
        struct stat other = {};
        if (fstat(stream, &other) == 0 && other.st_dev == file.st_dev &&
            other.st_ino == file.st_ino && (fcntl(stream, F_GETFL) & O_ACCMODE) != O_RDONLY)
            return stream;
    }
    return -1;
}

/// Where a chain of links ends, which need not exist. Nothing if the chain goes through the name of
/// an open descriptor, such as /dev/fd/3: its owner would not see a replacement.
fs::path followLinks(fs::path path) {
    constexpr int kMaxLinks = 40;
    std::error_code error;
    for (int i = 0; i < kMaxLinks && fs::is_symlink(path, error); ++i) {
        if (fs::canonical(path.parent_path(), error).string().starts_with("/proc/"))
            return {};
        path = path.parent_path() / fs::read_symlink(path, error);
    }
    return path;
}

/// Writes at `offset`, or at the end if that is negative. Returns 0 or the error.
int writeAll(int descriptor, std::string_view bytes, off_t offset) {
    while (!bytes.empty()) {
        const ssize_t count = offset < 0 ? write(descriptor, bytes.data(), bytes.size())
                                         : pwrite(descriptor, bytes.data(), bytes.size(), offset);
        if (count < 0 && errno == EINTR)
            continue;
        if (count < 0)
            return errno;
        bytes.remove_prefix(count);
        offset += offset < 0 ? 0 : count;
    }
    return 0;
}

/// Has `make` try hidden names beside the target until one is free. Empty if it fails otherwise.
template <typename Make>
std::string makeTemporary(const fs::path& target, Make make) {
    static std::atomic<unsigned> serial;
    for (;;) {
        std::string name = fs::path(target).replace_filename(
            fmt::format(".tonebench-{}-{}.part", getpid(), serial++));
        if (make(name.c_str()))
            return name;
        if (errno != EEXIST)
            return {};
    }
}

/// A file with no name leaves nothing behind, even if the program is killed. Not every file system
/// has them, and naming one takes /proc.
int openUnnamed(const fs::path& target) {
    if (access("/proc/self/fd", X_OK) != 0)
        return -1;
    return open(fs::path(target).replace_filename(".").c_str(), O_WRONLY | O_TMPFILE | O_CLOEXEC,
                0666);
}

} // namespace

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
    if (path_.empty())
        throw InputError("the name of an output file is empty; give it one");
    struct stat older = {};
    const bool exists = stat(path_.c_str(), &older) == 0;
    if (!exists && errno != ENOENT)
        fail(errno);
    if (path_.ends_with('/') || S_ISDIR(older.st_mode))
        fail(EISDIR);

    target_ = followLinks(path_);
    OverwriteGuard::reserve(this, path_);
    if (const int stream = exists ? standardStreamOf(older) : -1; stream >= 0) {
        descriptor_ = fcntl(stream, F_DUPFD_CLOEXEC, 0);
    } else if (target_.empty() || (exists && !S_ISREG(older.st_mode))) {
        descriptor_ = open(path_.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC | O_NOCTTY);
    } else if (!exists || access(path_.c_str(), W_OK) == 0) {
        descriptor_ = openUnnamed(target_);
        if (descriptor_ < 0)
            temporary_ = makeTemporary(target_, [this](const char* name) {
                descriptor_ = open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
                return descriptor_ >= 0;
            });
        rewritable_ = true;
    }
    if (descriptor_ < 0)
        check(errno);
    if (exists && rewritable_)
        fchmod(descriptor_, older.st_mode & 0777);
}

OutputFile::~OutputFile() {
    discard();
}

void OutputFile::write(std::string_view bytes) {
    buffer_ += bytes;
    if (buffer_.size() >= kBufferBytes)
        flush();
}

void OutputFile::overwrite(size_t offset, std::string_view bytes) {
    flush();
    check(writeAll(descriptor_, bytes, static_cast<off_t>(offset)));
}

void OutputFile::truncate(size_t size) {
    flush();
    const auto length = static_cast<off_t>(size);
    if (ftruncate(descriptor_, length) != 0 || lseek(descriptor_, length, SEEK_SET) < 0)
        check(errno);
}

void OutputFile::commit() {
    flush();
    OverwriteGuard::checkOutput(path_);
    if (rewritable_ && temporary_.empty()) {
        const std::string unnamed = fmt::format("/proc/self/fd/{}", descriptor_);
        temporary_ = makeTemporary(target_, [&unnamed](const char* name) {
            return linkat(AT_FDCWD, unnamed.c_str(), AT_FDCWD, name, AT_SYMLINK_FOLLOW) == 0;
        });
        check(temporary_.empty() ? errno : 0);
    }
    check(close(std::exchange(descriptor_, -1)) == 0 ? 0 : errno);
    if (!temporary_.empty())
        check(rename(temporary_.c_str(), target_.c_str()) == 0 ? 0 : errno);
    temporary_.clear();
    OverwriteGuard::release(this);
}

void OutputFile::flush() {
    check(firstError_);
    check(writeAll(descriptor_, buffer_, -1));
    buffer_.clear();
}

void OutputFile::discard() {
    OverwriteGuard::release(this);
    if (descriptor_ >= 0)
        close(std::exchange(descriptor_, -1));
    if (!temporary_.empty())
        unlink(temporary_.c_str());
    temporary_.clear();
}

void OutputFile::check(int error) {
    if (error == 0)
        return;
    // A file with a piece missing must never take the place of a whole one.
    firstError_ = error;
    buffer_.clear();
    discard();
    fail(error);
}

void OutputFile::fail(int error) const {
    const auto explanation = [error]() -> std::string {
        switch (error) {
        case ENOENT: return "its folder does not exist; create it or choose another path";
        case EISDIR: return "that is a folder; add a file name";
        case ENOSPC:
        case EDQUOT: return "the disk is full; free some space or choose another path";
        case EFBIG: return "it is larger than the file system or `ulimit -f` allows; write less";
        case EACCES:
        case EPERM: return "permission denied; choose a file and folder that you may write to";
        case EPIPE: return "the program that was reading it has stopped; write to a file instead";
        default: return fmt::format("{}; choose another path", strerror(error));
        }
    };
    throw InputError("cannot write {}: {}", path_, explanation());
}

} // namespace tonebench
