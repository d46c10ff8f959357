#include "cli/terminal.h"

#include "sim/formats/standard_streams.h"

#include <fmt/core.h>

#include <poll.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <tuple>
#include <utility>

namespace tonebench::cli {
namespace {

/// How long an interruption may go unnoticed, before the program counts as stuck.
constexpr unsigned kSecondsToNotice = 5;

std::atomic<bool> interruption = false;
std::atomic<bool> unnoticed = false;

// What stands on the terminal's last line. The window's run prints from a thread of its own.
std::atomic<bool> progressShown = false;
std::atomic<bool> firmwareLineOpen = false;

bool onTerminal(int descriptor) {
    static const std::array<bool, 3> kTerminals{false, isatty(STDOUT_FILENO) != 0,
                                                isatty(STDERR_FILENO) != 0};
    return kTerminals.at(descriptor);
}

void put(std::FILE* stream, std::string_view text) {
    std::fwrite(text.data(), 1, text.size(), stream);
}

void eraseProgress() {
    if (progressShown.exchange(false))
        put(stderr, "\r\x1b[K");
}

void printFirmwareOutput(std::string_view text) {
    if (onTerminal(STDOUT_FILENO) && !text.empty()) {
        eraseProgress();
        firmwareLineOpen = text.back() != '\n';
    }
    put(stdout, text);
}

void interrupt(int signal) {
    interruption = true;
    if (signal != SIGPIPE && !unnoticed.exchange(true))
        alarm(kSecondsToNotice);
}

void giveUp(int /*signal*/) {
    constexpr std::string_view kText = "tonebench: interrupted while waiting for a pipe or another "
                                       "program; unfinished files were not written\n";
    // Standard error may be the pipe that is stuck.
    pollfd stream{STDERR_FILENO, POLLOUT, 0};
    if (poll(&stream, 1, 0) > 0)
        std::ignore = write(STDERR_FILENO, kText.data(), kText.size());
    _exit(2);
}

} // namespace

void catchInterruptions() {
    std::signal(SIGALRM, giveUp);
    for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGPIPE}) {
        const auto earlier = std::signal(signal, interrupt);
        if (signal == SIGHUP && earlier == SIG_IGN)
            std::signal(signal, SIG_IGN); // As nohup asks.
    }
}

bool interrupted() {
    if (unnoticed.exchange(false))
        alarm(0);
    return interruption;
}

void say(std::string_view message) {
    standardOutputWorks();
    eraseProgress();
    std::string line = firmwareLineOpen.exchange(false) && onTerminal(STDERR_FILENO) ? "\n" : "";
    for (const char c : message) {
        if (static_cast<unsigned char>(c) < ' ')
            line += fmt::format("\\x{:02x}", static_cast<int>(c));
        else
            line += c;
    }
    put(stderr, line + '\n');
}

void sayRow(std::string_view label, std::string_view text) {
    say(fmt::format("  {:<10} {}", label, text));
}

void printOutputOf(Simulation& simulation) {
    simulation.listeners() = {printFirmwareOutput,
                              [](const Notice& notice) { say("tonebench: " + notice.text); }};
}

Progress::~Progress() {
    eraseProgress();
}

void Progress::update(const Simulation& simulation) {
    const auto now = std::chrono::steady_clock::now();
    if (now < due_ || !onTerminal(STDERR_FILENO) || firmwareLineOpen)
        return;
    due_ = now + std::chrono::milliseconds(200);

    const Status status = simulation.status();
    std::string line = fmt::format("{:.1f} s", toSeconds(status.time));
    if (const Time duration = simulation.options().duration; duration != kNever) {
        line += fmt::format(" of {} ({:.0f}%), about {:.0f} s left", formatTime(duration),
                            100 * toSeconds(status.time) / toSeconds(duration),
                            toSeconds(duration - status.time) / status.speed);
    }
    // With wrapping off, or a narrow terminal would fill with old lines.
    put(stderr, fmt::format("\r\x1b[?7l{}, {:.1f}x real time. Ctrl-C stops.\x1b[K\x1b[?7h", line,
                            status.speed));
    progressShown = true;
}

} // namespace tonebench::cli
