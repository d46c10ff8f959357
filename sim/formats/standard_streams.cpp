#include "sim/formats/standard_streams.h"

#include "sim/kernel/error.h"

#include <fcntl.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>

namespace tonebench {
namespace {

/// A stream remembers that it has failed, but not why.
std::atomic<int> standardOutputError = 0;

} // namespace

void prepareStreams() {
    std::signal(SIGXFSZ, SIG_IGN);
    // open() takes the lowest free number. Messages may go nowhere, but results may not.
    for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
        if (fcntl(stream, F_GETFD) < 0)
            open("/dev/null", stream == STDERR_FILENO ? O_WRONLY : O_RDONLY);
}

bool standardOutputWorks() {
    if (std::fflush(stdout) != 0)
        standardOutputError = errno;
    return std::ferror(stdout) == 0;
}

void flushStandardOutput() {
    if (standardOutputWorks())
        return;
    const int error = standardOutputError;
    throw InputError("cannot write to standard output{}; check where it leads",
                     error != 0 ? fmt::format(" ({})", std::strerror(error)) : "");
}

} // namespace tonebench
