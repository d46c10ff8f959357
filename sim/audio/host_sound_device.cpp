#include "sim/audio/sound_device.h"

#include "sim/audio/library_chatter.h"

#include <dlfcn.h>
#include <fmt/core.h>
#include <portaudio.h>

#include <algorithm>
#include <future>
#include <mutex>
#include <stdexcept>
#include <thread>
#include <utility>

namespace tonebench {
namespace {

constexpr double kPreferredRate = 48'000;
constexpr double kDeviceSeconds = 0.012;
constexpr std::chrono::seconds kListPatience{3};

static_assert(sizeof(StereoLevel) == 2 * sizeof(float), "frames are handed over as they are");

/// PortAudio may be called by one thread at a time.
std::mutex portAudioMutex;

/// PortAudio aborts the program on such a set-up. ALSA is reached only where it is loaded anyway.
bool alsaLacksDefaultDevice() {
    const auto update = reinterpret_cast<int (*)()>(dlsym(RTLD_DEFAULT, "snd_config_update"));
    const auto search = reinterpret_cast<int (*)(void*, const char*, void**)>(
        dlsym(RTLD_DEFAULT, "snd_config_search"));
    auto* const* tree = static_cast<void**>(dlsym(RTLD_DEFAULT, "snd_config"));
    if (update == nullptr || search == nullptr || tree == nullptr)
        return false;
    return update() < 0 || *tree == nullptr || search(*tree, "pcm.default", nullptr) < 0;
}

/// Keeps PortAudio initialized. It looks for devices whenever the first of these is made.
class PortAudio {
public:
    PortAudio() {
        const std::lock_guard lock(portAudioMutex);
        if (alsaLacksDefaultDevice())
            throw std::runtime_error("ALSA's configuration has no default sound device");
        if (const PaError error = Pa_Initialize(); error != paNoError)
            throw std::runtime_error(
                fmt::format("the sound system does not start ({})", Pa_GetErrorText(error)));
    }
    ~PortAudio() {
        const std::lock_guard lock(portAudioMutex);
        Pa_Terminate();
    }
    PortAudio(const PortAudio&) = delete;
    PortAudio& operator=(const PortAudio&) = delete;
};

/// Empty for a device that cannot play stereo.
std::string outputName(PaDeviceIndex device) {
    const PaDeviceInfo* info = Pa_GetDeviceInfo(device);
    return info != nullptr && info->maxOutputChannels >= 2 ? info->name : "";
}

PaDeviceIndex findOutput(const std::string& name) {
    if (name.empty() && Pa_GetDefaultOutputDevice() != paNoDevice)
        return Pa_GetDefaultOutputDevice();
    if (name.empty())
        throw std::runtime_error("this computer has no sound device");
    for (PaDeviceIndex device = 0; device < Pa_GetDeviceCount(); ++device)
        if (outputName(device) == name)
            return device;
    throw std::runtime_error(fmt::format("there is no sound device called '{}'", name));
}

class HostSoundDevice final : public SoundDevice {
public:
    explicit HostSoundDevice(std::string name) : name_(std::move(name)) {}

    ~HostSoundDevice() override {
        if (stream_ == nullptr)
            return;
        const std::lock_guard lock(portAudioMutex);
        Pa_CloseStream(stream_);
    }

    uint32_t start(Source& source) override {
        library_ = std::make_unique<PortAudio>();
        const std::lock_guard lock(portAudioMutex);
        const PaDeviceIndex device = findOutput(name_);
        const PaDeviceInfo& info = *Pa_GetDeviceInfo(device);
        const PaStreamParameters format{device, 2, paFloat32, kDeviceSeconds, nullptr};
        rate_ = Pa_IsFormatSupported(nullptr, &format, kPreferredRate) == paNoError
                    ? kPreferredRate
                    : info.defaultSampleRate;
        const auto check = [&info](PaError error) {
            if (error != paNoError)
                throw std::runtime_error(fmt::format("the sound device '{}' does not open ({})",
                                                     info.name, Pa_GetErrorText(error)));
        };
        PaStream* stream = nullptr;
        check(Pa_OpenStream(&stream, nullptr, &format, rate_, paFramesPerBufferUnspecified,
                            paDitherOff, callback, this));
        stream_ = stream;
        source_ = &source;
        latency_ = std::max(Pa_GetStreamInfo(stream_)->outputLatency, kDeviceSeconds);
        check(Pa_StartStream(stream_));
        return static_cast<uint32_t>(rate_);
    }

private:
    static int callback(const void* /*input*/, void* output, unsigned long count,
                        const PaStreamCallbackTimeInfo* /*times*/, PaStreamCallbackFlags flags,
                        void* self) {
        auto& device = *static_cast<HostSoundDevice*>(self);
        const bool late = device.cameLate(count);
        device.source_->fill({static_cast<StereoLevel*>(output), count},
                             late || (flags & paOutputUnderflow) != 0);
        return paContinue;
    }

    /// Through PulseAudio most underflows are not flagged, but a wait that is longer than all that
    /// the device can hold must have been one. The margin is for the server's own buffer.
    bool cameLate(unsigned long count) {
        const auto now = std::chrono::steady_clock::now();
        const std::chrono::duration<double> wait = now - std::exchange(lastCall_, now);
        largestCount_ = std::max(largestCount_, count);
        return wait.count() > 1.5 * latency_ + static_cast<double>(largestCount_) / rate_;
    }

    std::string name_;
    std::unique_ptr<PortAudio> library_;
    PaStream* stream_ = nullptr;
    Source* source_ = nullptr;
    double rate_ = 0;
    double latency_ = 0;
    unsigned long largestCount_ = 0;
    std::chrono::steady_clock::time_point lastCall_;
};

std::vector<std::string> listOutputs() {
    const PortAudio library;
    const std::lock_guard lock(portAudioMutex);
    std::vector<std::string> names;
    for (PaDeviceIndex device = 0; device < Pa_GetDeviceCount(); ++device) {
        std::string name = outputName(device);
        if (!name.empty() && std::find(names.begin(), names.end(), name) == names.end())
            names.push_back(std::move(name));
    }
    return names;
}

} // namespace

std::unique_ptr<SoundDevice> hostSoundDevice(std::string name) {
    silenceSoundLibraries();
    return std::make_unique<HostSoundDevice>(std::move(name));
}

std::vector<std::string> hostSoundDeviceNames() {
    silenceSoundLibraries();
    std::packaged_task search(listOutputs);
    std::future<std::vector<std::string>> names = search.get_future();
    std::thread(std::move(search)).detach();
    try {
        if (names.wait_for(kListPatience) == std::future_status::ready)
            return names.get();
    } catch (const std::runtime_error&) {
        // Whoever goes on to open a device is told why there is none.
    }
    return {};
}

} // namespace tonebench
