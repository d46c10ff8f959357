#include "sim/formats/midi_file.h"

#include "sim/formats/input_file.h"
#include "sim/kernel/byte_order.h"
#include "sim/kernel/error.h"

#include <algorithm>
#include <deque>
#include <map>

namespace tonebench {
namespace {

constexpr size_t kChunkHeaderSize = 8;
constexpr size_t kFileHeaderSize = 6;
constexpr uint8_t kStatusBit = 0x80;

enum Status : uint8_t {
    NoteOff = 0x80,
    NoteOn = 0x90,
    ControlChange = 0xB0,
    ProgramChange = 0xC0,
    ChannelPressure = 0xD0,
    SysEx = 0xF0,
    SysExEscape = 0xF7,
    Meta = 0xFF,
};
enum MetaType : uint8_t { TrackName = 0x03, EndOfTrack = 0x2F, SetTempo = 0x51 };
enum Controller : uint8_t { AllSoundOff = 120, AllNotesOff = 123 };

uint32_t numberIn(std::string_view bytes, ByteOrder order = ByteOrder::Big) {
    return loadValue(reinterpret_cast<const uint8_t*>(bytes.data()), bytes.size(), order);
}

[[noreturn]] void refuse(const MidiFile& file, size_t offset, std::string_view cause) {
    throw InputError("{}: byte {}: {}; export or download the file again", file.path, offset,
                     cause);
}

void warn(MidiFile& file, size_t offset, std::string_view text) {
    file.warnings.push_back(fmt::format("{}: byte {}: {}", file.path, offset, text));
}

/// Reads the events of one track, from `start` to the end of `bytes`.
class TrackReader {
public:
    TrackReader(MidiFile& file, std::string_view bytes, size_t start)
        : file_(file), bytes_(bytes), offset_(start) {}

    /// Adds the track to the file. Only the file's last chunk may stop within an event.
    void read(bool endsFile) {
        const size_t number = file_.tracks.size() + 1;
        try {
            while (!ended_ && offset_ < bytes_.size())
                readEvent();
            if (!ended_)
                warn(file_, offset_, fmt::format("track {} has no end-of-track event", number));
            else if (offset_ < bytes_.size())
                warn(file_, offset_, fmt::format("stray bytes after track {} are ignored", number));
        } catch (const OutOfBytes&) {
            if (!endsFile)
                refuse(file_, eventOffset_,
                       fmt::format("an event runs past the end of track {}", number));
            warn(file_, eventOffset_,
                 fmt::format("track {} stops within an event, which is ignored", number));
        }
        if (const size_t hanging = releaseAll(0, UINT8_MAX); hanging != 0)
            warn(file_, offset_,
                 fmt::format("track {} never releases {} of its notes; they end with the track",
                             number, hanging));
        file_.tracks.push_back(std::move(track_));
    }

private:
    struct OutOfBytes {};

    std::string_view take(size_t count) {
        if (count > bytes_.size() - offset_)
            throw OutOfBytes{};
        offset_ += count;
        return bytes_.substr(offset_ - count, count);
    }

    uint8_t takeByte() { return take(1).front(); }

    uint8_t takeData() {
        const uint8_t byte = takeByte();
        if (byte >= kStatusBit)
            refuse(file_, offset_ - 1, fmt::format("0x{:02X} is not a data byte", byte));
        return byte;
    }

    uint32_t takeQuantity() {
        constexpr size_t kLongest = 4;
        uint32_t value = 0;
        for (size_t i = 0; i < kLongest; ++i) {
            const uint8_t byte = takeByte();
            value = value << 7 | (byte & ~kStatusBit);
            if (byte < kStatusBit)
                return value;
        }
        refuse(file_, offset_ - kLongest, "a variable-length number is longer than four bytes");
    }

    void readEvent() {
        eventOffset_ = offset_;
        track_.endTick += takeQuantity();
        const uint8_t first = takeByte();
        if (first == Meta) {
            readMeta();
        } else if (first == SysEx || first == SysExEscape) {
            take(takeQuantity());
        } else if (first > SysEx) {
            refuse(file_, offset_ - 1,
                   fmt::format("status 0x{:02X} has no place in a file", first));
        } else if (first >= kStatusBit) {
            runningStatus_ = first;
            readMessage(takeData());
        } else if (runningStatus_ != 0) {
            // The standard lets meta and SysEx events cancel it, but many files carry on.
            readMessage(first);
        } else {
            refuse(file_, offset_ - 1, "a data byte comes before any status byte");
        }
    }

    void readMeta() {
        constexpr size_t kTempoSize = 3;
        const size_t start = offset_ - 1;
        const uint8_t type = takeByte();
        if (type == EndOfTrack) {
            takeQuantity();
            ended_ = true;
            return;
        }
        const std::string_view data = take(takeQuantity());
        if (type == TrackName && track_.name.empty())
            track_.name = data;
        if (type != SetTempo)
            return;
        const uint32_t tempo = data.size() < kTempoSize ? 0 : numberIn(data.substr(0, kTempoSize));
        if (tempo == 0)
            refuse(file_, start, "a tempo event gives a beat no length");
        track_.tempos.push_back({track_.endTick, tempo});
    }

    void readMessage(uint8_t first) {
        const uint8_t kind = runningStatus_ & 0xF0;
        const uint8_t channel = (runningStatus_ & 0x0F) + 1;
        if (kind == ProgramChange || kind == ChannelPressure)
            return;
        const uint8_t second = takeData();
        if (kind == NoteOn && second != 0) {
            sounding_[{channel, first}].push_back(track_.notes.size());
            track_.notes.push_back({track_.endTick, track_.endTick, channel, first, second});
        } else if (kind == NoteOn || kind == NoteOff) {
            releaseOldest(sounding_[{channel, first}]);
        } else if (kind == ControlChange && (first == AllSoundOff || first == AllNotesOff)) {
            releaseAll(channel, channel);
        }
    }

    bool releaseOldest(std::deque<size_t>& notes) {
        if (notes.empty())
            return false;
        track_.notes[notes.front()].endTick = track_.endTick;
        notes.pop_front();
        return true;
    }

    size_t releaseAll(uint8_t firstChannel, uint8_t lastChannel) {
        const auto begin = sounding_.lower_bound({firstChannel, 0});
        const auto end = sounding_.upper_bound({lastChannel, UINT8_MAX});
        size_t count = 0;
        for (auto entry = begin; entry != end; ++entry) {
            while (releaseOldest(entry->second))
                ++count;
        }
        sounding_.erase(begin, end);
        return count;
    }

    MidiFile& file_;
    std::string_view bytes_;
    size_t offset_;
    size_t eventOffset_ = 0;
    uint8_t runningStatus_ = 0;
    bool ended_ = false;
    MidiTrack track_;
    /// The notes that wait for a release, by channel and key.
    std::map<std::pair<uint8_t, uint8_t>, std::deque<size_t>> sounding_;
};

/// The offset of the MIDI data. If it is in a RIFF wrapper, what follows it is cut from `bytes`.
size_t unwrap(const MidiFile& file, std::string_view& bytes) {
    constexpr size_t kRiffHeaderSize = 12;
    if (bytes.size() < kRiffHeaderSize || !bytes.starts_with("RIFF") ||
        bytes.substr(kChunkHeaderSize, 4) != "RMID")
        return 0;
    for (size_t offset = kRiffHeaderSize; offset + kChunkHeaderSize <= bytes.size();) {
        const size_t size = numberIn(bytes.substr(offset + 4, 4), ByteOrder::Little);
        const size_t data = offset + kChunkHeaderSize;
        if (bytes.substr(offset, 4) == "data") {
            bytes = bytes.substr(0, data + size);
            return data;
        }
        offset = data + size + size % 2;
    }
    refuse(file, kRiffHeaderSize, "the RIFF wrapper has no 'data' chunk");
}

/// Sets the file's resolution, and tells whether its tempo events count.
bool readDivision(MidiFile& file, uint32_t division, size_t offset) {
    constexpr uint32_t kSmpteBit = 0x8000;
    constexpr int kDropFrame = 29;
    const bool inBeats = division < kSmpteBit;
    if (inBeats) {
        file.ticksPerBeat = division;
    } else {
        const int frames = -static_cast<int8_t>(division >> 8);
        if (frames != 24 && frames != 25 && frames != kDropFrame && frames != 30)
            refuse(file, offset, fmt::format("SMPTE time has no rate of {} frames", frames));
        const double frameRate = frames == kDropFrame ? 30 / 1.001 : frames;
        file.ticksPerBeat = frameRate * (division & 0xFF) * MidiFile::kDefaultTempo / 1e6;
    }
    if (file.ticksPerBeat == 0)
        refuse(file, offset, "the time division is zero");
    return inBeats;
}

bool isChunkName(std::string_view name) {
    return std::all_of(name.begin(), name.end(), [](char c) { return c >= ' ' && c <= '~'; });
}

void readChunks(MidiFile& file, std::string_view bytes, size_t offset) {
    while (offset + kChunkHeaderSize <= bytes.size()) {
        const std::string_view name = bytes.substr(offset, 4);
        const size_t data = offset + kChunkHeaderSize;
        const size_t end = data + numberIn(bytes.substr(offset + 4, 4));
        if (name == "MTrk") {
            if (end > bytes.size())
                warn(file, bytes.size(),
                     fmt::format("the file ends early: track {} should reach byte {}",
                                 file.tracks.size() + 1, end));
            TrackReader(file, bytes.substr(0, end), data).read(end >= bytes.size());
        } else if (name == "MThd" || !isChunkName(name) || end > bytes.size()) {
            break;
        }
        offset = end;
    }
    if (offset >= bytes.size())
        return;
    if (bytes.substr(offset).starts_with("MThd"))
        warn(file, offset, "a second MIDI file starts here, and is ignored");
    else if (bytes.find("MTrk", offset + 1) != std::string_view::npos)
        refuse(file, offset, "no chunk starts here, so the length of the one before is wrong");
    else
        warn(file, offset, "stray bytes at the end are ignored");
}

} // namespace

MidiFile parseMidi(std::string_view bytes, const std::string& path) {
    MidiFile file;
    file.path = path;
    const size_t start = unwrap(file, bytes);
    if (!bytes.substr(start).starts_with("MThd"))
        throw InputError("{}: byte {}: there is no 'MThd' header; give a Standard MIDI File (.mid)",
                         path, start);
    const size_t header = start + kChunkHeaderSize;
    if (bytes.size() < header + kFileHeaderSize)
        refuse(file, bytes.size(), "the file ends within its header");
    const size_t headerSize = numberIn(bytes.substr(start + 4, 4));
    if (headerSize < kFileHeaderSize || headerSize > bytes.size() - header)
        refuse(file, start + 4, fmt::format("the header cannot be {} bytes long", headerSize));

    const uint32_t type = numberIn(bytes.substr(header, 2));
    if (type > 2)
        refuse(file, header, fmt::format("the file's type is {}, not 0, 1 or 2", type));
    file.sequential = type == 2;
    const uint32_t trackCount = numberIn(bytes.substr(header + 2, 2));
    const bool inBeats = readDivision(file, numberIn(bytes.substr(header + 4, 2)), header + 4);

    readChunks(file, bytes, header + headerSize);
    if (file.tracks.empty())
        refuse(file, header + headerSize, "there is no track");
    if (file.tracks.size() != trackCount)
        warn(file, header + 2,
             fmt::format("the header's count of tracks is {}, but the file holds {}", trackCount,
                         file.tracks.size()));
    if (!inBeats) {
        for (MidiTrack& track : file.tracks)
            track.tempos.clear();
    }
    return file;
}

MidiFile readMidi(const std::string& path) {
    // The largest real files have a few megabytes.
    constexpr size_t kMostBytes = size_t{32} << 20;
    return parseMidi(readFile(path, kMostBytes), path);
}

} // namespace tonebench
