#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

class RtMidiIn;

namespace tonebench::gui {

/// Listens to every MIDI source of this computer, and offers a port named Tonebench to other
/// programs. Without an ALSA sequencer there simply are none.
class MidiPorts {
public:
    /// Told on a thread of RtMidi's.
    using Listener = std::function<void(std::span<const uint8_t> message)>;

    explicit MidiPorts(Listener listener);
    ~MidiPorts();

    /// Follows keyboards as they are plugged in and out. True if one has gone.
    bool scan();
    bool hasSequencer() const { return own_ != nullptr; }
    std::vector<std::string> names() const;

private:
    std::unique_ptr<RtMidiIn> makeInput();

    Listener listener_;
    std::unique_ptr<RtMidiIn> own_;
    std::map<std::string, std::unique_ptr<RtMidiIn>> sources_;
};

} // namespace tonebench::gui
