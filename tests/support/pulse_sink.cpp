#include "tests/support/pulse_sink.h"

#include "sim/formats/input_file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <fstream>
#include <thread>
#include <utility>

namespace tonebench {
namespace {

using namespace std::chrono_literals;

/// Starts a program that dies with this one, even if this one crashes.
pid_t spawn(std::vector<std::string> words, const std::string& output, const std::string& log) {
    std::vector<char*> arguments(words.size() + 1);
    for (size_t i = 0; i < words.size(); ++i)
        arguments[i] = words[i].data();
    const pid_t child = fork();
    if (child < 0)
        throw std::runtime_error("cannot start " + words[0]);
    if (child == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        dup2(open(output.c_str(), O_WRONLY | O_APPEND), STDOUT_FILENO);
        dup2(open(log.c_str(), O_WRONLY | O_APPEND), STDERR_FILENO);
        execvp(arguments[0], arguments.data());
        _exit(127);
    }
    return child;
}

bool hasEnded(pid_t& child) {
    if (child != 0 && waitpid(child, nullptr, WNOHANG) != 0)
        child = 0;
    return child == 0;
}

void end(pid_t& child) {
    if (child == 0)
        return;
    kill(child, SIGKILL);
    waitpid(std::exchange(child, 0), nullptr, 0);
}

} // namespace

bool eventually(const std::function<bool()>& condition) {
    const auto deadline = std::chrono::steady_clock::now() + 1min;
    while (!condition()) {
        if (std::chrono::steady_clock::now() > deadline)
            return false;
        std::this_thread::sleep_for(1ms);
    }
    return true;
}

PulseSink::PulseSink() {
    try {
        start();
    } catch (...) {
        stop();
        throw;
    }
}

PulseSink::~PulseSink() {
    stop();
}

void PulseSink::start() {
    const std::string socket = folder_.pathOf("socket");
    setVariable("PULSE_SERVER", "unix:" + socket);
    setVariable("PULSE_RUNTIME_PATH", folder_.pathOf("runtime"));
    setVariable("PULSE_STATE_PATH", folder_.pathOf("state"));
    setVariable("PULSE_COOKIE", folder_.pathOf("cookie"));
    setVariable("PULSE_CLIENTCONFIG", folder_.write("client.conf", "autospawn = no\n"));
    setVariable("ALSA_CONFIG_PATH", folder_.write("alsa.conf", "pcm.default { type pulse }\n"));
    setVariable("JACK_DEFAULT_SERVER", folder_.path().filename());

    const std::string log = folder_.write("log", "");
    const std::string nowhere = "unix:path=" + folder_.pathOf("no-bus");
    server_ =
        spawn({"env", "HOME=" + folder_.path().string(), "DBUS_SESSION_BUS_ADDRESS=" + nowhere,
               "DBUS_SYSTEM_BUS_ADDRESS=" + nowhere, "pulseaudio", "-n", "--daemonize=no",
               "--exit-idle-time=-1", "--use-pid-file=no", "--disable-shm", "--realtime=no", "-L",
               fmt::format("module-null-sink sink_name=sink format=float32le rate={}", kRate), "-L",
               "module-native-protocol-unix auth-anonymous=1 socket=" + socket},
              log, log);
    const std::string raw = folder_.write("recording", "");
    // The recorder fails until the server listens, so it is started as often as it takes.
    eventually([&] {
        if (std::filesystem::exists(socket) && hasEnded(recorder_))
            recorder_ =
                spawn({"parec", "--device=sink.monitor", "--format=float32le", "--channels=2",
                       fmt::format("--rate={}", kRate), "--latency-msec=20"},
                      raw, log);
        return framesRecorded() != 0 || hasEnded(server_);
    });
    if (framesRecorded() == 0)
        throw std::runtime_error("PulseAudio does not start; install pulseaudio, pulseaudio-utils "
                                 "and libasound2-plugins\n" +
                                 readFile(log));
}

void PulseSink::stop() {
    end(recorder_);
    end(server_);
    for (const auto& [name, value] : savedVariables_) {
        if (value)
            setenv(name, value->c_str(), 1);
        else
            unsetenv(name);
    }
}

void PulseSink::setVariable(const char* name, const std::string& value) {
    const char* older = getenv(name);
    savedVariables_.emplace_back(name, older != nullptr ? std::optional(older) : std::nullopt);
    setenv(name, value.c_str(), 1);
}

size_t PulseSink::framesRecorded() const {
    return std::filesystem::file_size(folder_.pathOf("recording")) / sizeof(StereoLevel);
}

std::vector<StereoLevel> PulseSink::recording(size_t first) const {
    std::vector<StereoLevel> frames(std::max(framesRecorded(), first) - first);
    std::ifstream file(folder_.pathOf("recording"), std::ios::binary);
    file.seekg(static_cast<std::streamoff>(first * sizeof(StereoLevel)));
    file.read(reinterpret_cast<char*>(frames.data()),
              static_cast<std::streamsize>(frames.size() * sizeof(StereoLevel)));
    return frames;
}

std::vector<StereoLevel> PulseSink::record(std::chrono::milliseconds length) const {
    const size_t first = framesRecorded();
    const size_t count = kRate * length.count() / 1000;
    if (!eventually([&] { return framesRecorded() >= first + count; }))
        throw std::runtime_error("the null sink has stopped");
    std::vector<StereoLevel> frames = recording(first);
    frames.resize(count);
    return frames;
}

void PulseSink::unplug() {
    end(server_);
}

} // namespace tonebench
