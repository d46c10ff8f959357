#pragma once

#include "sim/kernel/monitor.h"
#include "tests/support/scratch_folder.h"

#include <sys/types.h>

#include <chrono>
#include <functional>
#include <optional>
#include <vector>

namespace tonebench {

/// Waits for something that another thread or process does. False after a minute without it.
bool eventually(const std::function<bool()>& condition);

/// A private PulseAudio server whose null sink is recorded from start to end.
///
/// While it lives, the sink is the only ALSA device of this process and its children. Make it
/// before any thread that reads the environment. Throws std::runtime_error if it cannot start.
class PulseSink {
public:
    static constexpr uint32_t kRate = 48'000;

    PulseSink();
    ~PulseSink();
    PulseSink(const PulseSink&) = delete;
    PulseSink& operator=(const PulseSink&) = delete;

    size_t framesRecorded() const;
    /// What has been played, from frame `first` on.
    std::vector<StereoLevel> recording(size_t first = 0) const;
    /// Waits for the next stretch of sound, or of silence, and returns it.
    std::vector<StereoLevel> record(std::chrono::milliseconds length) const;
    /// Kills the server, as if the device had been unplugged.
    void unplug();

private:
    void start();
    void stop();
    void setVariable(const char* name, const std::string& value);

    ScratchFolder folder_;
    std::vector<std::pair<const char*, std::optional<std::string>>> savedVariables_;
    pid_t server_ = 0;
    pid_t recorder_ = 0;
};

} // namespace tonebench
