#include "gui/midi_ports.h"

#include "sim/audio/library_chatter.h"

#include <RtMidi.h>
#include <fcntl.h>
#include <unistd.h>

#include <algorithm>

namespace tonebench::gui {
namespace {

/// RtMidi would print its failure to open this, whatever it is told.
bool sequencerOpens() {
    const int device = open("/dev/snd/seq", O_RDWR | O_NONBLOCK | O_CLOEXEC);
    return device >= 0 && close(device) == 0;
}

} // namespace

MidiPorts::MidiPorts(Listener listener) : listener_(std::move(listener)) {}

MidiPorts::~MidiPorts() = default;

std::unique_ptr<RtMidiIn> MidiPorts::makeInput() {
    silenceSoundLibraries();
    auto input = std::make_unique<RtMidiIn>(RtMidi::LINUX_ALSA, "Tonebench");
    // A keyboard may be unplugged between any two calls. The next scan finds that out.
    input->setErrorCallback([](RtMidiError::Type, const std::string&, void*) {});
    input->setCallback([](double, std::vector<unsigned char>* message,
                          void* listener) { (*static_cast<Listener*>(listener))(*message); },
                       &listener_);
    return input;
}

bool MidiPorts::scan() {
    try {
        if (own_ == nullptr) {
            if (!sequencerOpens())
                return false;
            own_ = makeInput();
            own_->openVirtualPort("Keys");
        }
        std::vector<std::string> present;
        for (unsigned port = 0; port < own_->getPortCount(); ++port) {
            const std::string& name = present.emplace_back(own_->getPortName(port));
            // The system's loop carries what other programs play, which is not meant for us.
            if (name.empty() || name.starts_with("Midi Through") || sources_.contains(name))
                continue;
            std::unique_ptr<RtMidiIn> input = makeInput();
            input->openPort(port, "Keyboard");
            if (input->isPortOpen())
                sources_[name] = std::move(input);
        }
        return std::erase_if(sources_, [&present](const auto& source) {
                   return std::find(present.begin(), present.end(), source.first) == present.end();
               }) > 0;
    } catch (const RtMidiError&) {
        return false;
    }
}

std::vector<std::string> MidiPorts::names() const {
    std::vector<std::string> names;
    names.reserve(sources_.size());
    for (const auto& source : sources_)
        names.push_back(source.first);
    return names;
}

} // namespace tonebench::gui
