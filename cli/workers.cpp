#include "cli/workers.h"

#include "cli/terminal.h"
#include "sim/formats/overwrite_guard.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstring>
#include <list>

namespace tonebench::cli {
namespace {

using HostClock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

constexpr int kPollMilliseconds = 100;

/// Carries an outcome through a pipe. transfer() lists its parts once, for both ways.
struct Packer {
    template <typename Plain>
    void operator()(const Plain& value) {
        bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
    }
    void operator()(const std::string& text) {
        (*this)(text.size());
        bytes += text;
    }
    std::string bytes;
};

struct Unpacker {
    template <typename Plain>
    void operator()(Plain& value) {
        bytes.remove_prefix(bytes.copy(reinterpret_cast<char*>(&value), sizeof value));
    }
    void operator()(std::string& text) {
        size_t size = 0;
        (*this)(size);
        text = bytes.substr(0, size);
        bytes.remove_prefix(text.size());
    }
    std::string_view bytes;
};

template <typename Carrier>
void transfer(Outcome& outcome, Carrier& carry) {
    carry(outcome.result);
    carry(outcome.reason);
    carry(outcome.held);
    carry(outcome.failed);
    carry(outcome.console);
    for (std::vector<std::string>* lines : {&outcome.failures, &outcome.notes}) {
        size_t count = lines->size();
        carry(count);
        lines->resize(count);
        for (std::string& line : *lines)
            carry(line);
    }
}

Outcome errorOf(std::string reason) {
    Outcome outcome;
    outcome.reason = std::move(reason);
    return outcome;
}

[[noreturn]] void work(size_t trial, const Workers& workers, int pipe) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    const std::vector<std::filesystem::path> known = OverwriteGuard::inputs();
    Outcome outcome;
    try {
        outcome = workers.run(trial);
    } catch (const std::exception& error) {
        outcome = errorOf(error.what());
    }
    Packer packer;
    transfer(outcome, packer);
    // The files that this run has read follow, so that the table of results cannot replace one.
    for (const std::filesystem::path& input : OverwriteGuard::inputs())
        if (!std::binary_search(known.begin(), known.end(), input))
            packer(input.string());
    for (std::string_view rest = packer.bytes; !rest.empty();) {
        const ssize_t written = write(pipe, rest.data(), rest.size());
        if (written < 0 && errno != EINTR)
            _exit(1);
        rest.remove_prefix(std::max<ssize_t>(written, 0));
    }
    _exit(0);
}

struct Child {
    size_t trial = 0;
    pid_t process = 0;
    int pipe = -1;
    HostClock::time_point start = HostClock::now();
    std::string received{};
    bool timedOut = false;
};

std::optional<Child> start(size_t trial, const Workers& workers) {
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0)
        return std::nullopt;
    std::fflush(nullptr);
    const pid_t process = fork();
    if (process == 0)
        work(trial, workers, ends[1]);
    close(ends[1]);
    if (process > 0)
        return Child{trial, process, ends[0]};
    close(ends[0]);
    return std::nullopt;
}

/// False once the child has said all.
bool receive(Child& child) {
    std::array<char, 1 << 16> bytes{};
    const ssize_t count = read(child.pipe, bytes.data(), bytes.size());
    child.received.append(bytes.data(), std::max<ssize_t>(count, 0));
    return count > 0 || (count < 0 && errno == EINTR);
}

Outcome reap(const Child& child, const Workers& workers) {
    close(child.pipe);
    int status = 0;
    while (waitpid(child.process, &status, 0) < 0 && errno == EINTR) {
    }
    Outcome outcome;
    if (status == 0 && !child.received.empty()) {
        Unpacker unpacker{child.received};
        transfer(outcome, unpacker);
        for (std::string input; !unpacker.bytes.empty(); OverwriteGuard::noteInput(input))
            unpacker(input);
    } else if (child.timedOut) {
        outcome.reason = fmt::format("it took over {} on this computer; raise --timeout",
                                     formatTime(workers.timeout));
    } else {
        outcome.reason =
            fmt::format("its process ended early ({}); try it alone with 'tonebench "
                        "run --scenario'",
                        WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : "no result");
    }
    outcome.hostSeconds = Seconds(HostClock::now() - child.start).count();
    return outcome;
}

void attend(std::list<Child>& children, std::span<Trial> trials, const Workers& workers) {
    std::vector<pollfd> pipes;
    for (const Child& child : children)
        pipes.push_back({child.pipe, POLLIN, 0});
    poll(pipes.data(), pipes.size(), kPollMilliseconds);
    auto pipe = pipes.begin();
    for (auto child = children.begin(); child != children.end(); ++pipe) {
        if (pipe->revents != 0 && !receive(*child)) {
            trials[child->trial].settled = reap(*child, workers);
            child = children.erase(child);
            continue;
        }
        child->timedOut =
            Seconds(HostClock::now() - child->start).count() > toSeconds(workers.timeout);
        if (child->timedOut || interrupted())
            kill(child->process, child->timedOut ? SIGKILL : SIGTERM);
        ++child;
    }
}

} // namespace

void settle(std::span<Trial> trials, const Workers& workers) {
    std::signal(SIGCHLD, SIG_DFL); // Or a parent that ignores it would hide how children end.
    std::list<Child> children;
    for (size_t next = 0, told = 0; told < trials.size();) {
        for (; next < trials.size() && children.size() < workers.count; ++next) {
            std::optional<Outcome>& settled = trials[next].settled;
            if (settled)
                continue;
            if (interrupted())
                settled = errorOf("it was not run, as the tests were interrupted");
            else if (std::optional<Child> child = start(next, workers))
                children.push_back(std::move(*child));
            else if (children.empty())
                settled = errorOf(fmt::format("no process can be started ({})", strerror(errno)));
            else
                break;
        }
        if (!children.empty())
            attend(children, trials, workers);
        for (; told < trials.size() && trials[told].settled; ++told)
            workers.tell(trials[told]);
    }
}

} // namespace tonebench::cli
