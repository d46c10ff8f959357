#include "cli/typist.h"

#include "sim/analysis/analysis.h"

#include <poll.h>
#include <unistd.h>

#include <utility>

namespace tonebench::cli {
namespace {

/// Firmware that does not wait within this time is taken to be one that never does.
constexpr Time kPatience = 3 * kSecond;
/// Lets the program at the other end of a pipe start.
constexpr int kFirstReadMilliseconds = 50;

} // namespace

bool Typist::firmwareWaits(const Simulation& simulation) {
    const CpuCounters counters = simulation.status().counters;
    uint64_t interrupts = 0;
    for (const InterruptStatistics& interrupt : simulation.interrupts())
        interrupts += interrupt.latency.count;

    const bool rested = loadBetween(std::exchange(counters_, counters), counters) < 0.5;
    const bool served = std::exchange(interrupts_, interrupts) != interrupts;
    const bool quiet =
        std::exchange(printed_, simulation.console().size()) == simulation.console().size();
    return quiet && (rested || served);
}

void Typist::read() {
    const bool terminal = isatty(descriptor_) != 0;
    // Reading the terminal from the background would suspend the run.
    if (terminal && tcgetpgrp(descriptor_) != getpgrp())
        return;
    pollfd request{descriptor_, POLLIN, 0};
    const bool first = std::exchange(firstRead_, false);
    if (poll(&request, 1, first && !terminal ? kFirstReadMilliseconds : 0) <= 0)
        return;
    std::array<char, 4096> bytes{};
    const ssize_t count = ::read(descriptor_, bytes.data(), bytes.size());
    if (count > 0)
        unsent_.append(bytes.data(), count);
    else
        ended_ = count == 0 || (errno != EINTR && errno != EAGAIN);
}

void Typist::update(Simulation& simulation) {
    if (ended_)
        return;
    const bool waits = patient_ && firmwareWaits(simulation);
    if (simulation.serialBacklog() != 0) {
        lastTurn_ = simulation.now();
        return;
    }
    if (waits)
        lastTurn_ = simulation.now();
    else if (simulation.now() - lastTurn_ >= kPatience)
        patient_ = false;
    if (patient_ && !waits)
        return;

    if (unsent_.empty())
        read();
    const size_t lineEnd = patient_ ? unsent_.find('\n') : std::string::npos;
    const size_t length = lineEnd == std::string::npos ? unsent_.size() : lineEnd + 1;
    if (length == 0)
        return; // Even this would count as a new input, after a debugger has gone back.
    simulation.sendSerial(std::string_view(unsent_).substr(0, length));
    unsent_.erase(0, length);
}

} // namespace tonebench::cli
