#pragma once

#include "sim/kernel/monitor.h"

#include <memory>
#include <span>
#include <string>
#include <vector>

namespace tonebench {

/// One of the host's outputs. Any call may hang, so LiveOutput makes them on a thread of its own.
class SoundDevice {
public:
    class Source {
    public:
        /// Called on the device's thread. `ranDry` says that the device itself was left waiting.
        virtual void fill(std::span<StereoLevel> frames, bool ranDry) = 0;

    protected:
        ~Source() = default;
    };

    /// Stops the calls to the source.
    virtual ~SoundDevice() = default;
    /// Starts playing and returns the rate. Throws std::runtime_error with the cause.
    virtual uint32_t start(Source& source) = 0;
};

/// The output of that name, or the default one for an empty name. Nothing is opened until start().
std::unique_ptr<SoundDevice> hostSoundDevice(std::string name = {});

/// The names of the host's outputs. Gives up, with none, if the sound system does not answer.
std::vector<std::string> hostSoundDeviceNames();

} // namespace tonebench
