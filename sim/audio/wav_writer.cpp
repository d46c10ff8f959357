#include "sim/audio/wav_writer.h"

#include "sim/formats/output_file.h"
#include "sim/formats/pcm.h"
#include "sim/kernel/error.h"

#include <sndfile.h>

#include <algorithm>
#include <optional>
#include <vector>

namespace tonebench {
namespace {

constexpr size_t kHeaderBytes = 44;

/// By custom the largest lengths mean "read to the end".
std::string withLengths(std::string_view header, std::optional<uint32_t> fileBytes) {
    std::string patched(header);
    for (const size_t offset : {size_t{4}, kHeaderBytes - 4}) {
        const uint64_t length = fileBytes ? *fileBytes - offset - 4 : UINT32_MAX;
        for (size_t byte = 0; byte < 4; ++byte)
            patched[offset + byte] = static_cast<char>(length >> 8 * byte);
    }
    return patched;
}

} // namespace

/// Lets libsndfile write to an OutputFile.
struct WavWriter::Stream {
    explicit Stream(const std::string& path) : file(path) {}

    static Stream& of(void* self) { return *static_cast<Stream*>(self); }

    void put(std::string_view bytes) {
        const sf_count_t kept = std::max<sf_count_t>(length - unwritten, kHeaderBytes);
        const bool openEnded = !file.rewritable() || kept > UINT32_MAX;
        std::string header;
        if (position == 0 && bytes.size() == kHeaderBytes)
            bytes = header =
                withLengths(bytes, openEnded ? std::nullopt : std::optional<uint32_t>(kept));
        if (position == length)
            file.write(bytes);
        else if (file.rewritable())
            file.overwrite(position, bytes);
        position += static_cast<sf_count_t>(bytes.size());
        length = std::max(length, position);
    }

    /// An exception must not pass through the library, so it is kept for check().
    static sf_count_t write(const void* data, sf_count_t count, void* self) {
        try {
            of(self).put({static_cast<const char*>(data), static_cast<size_t>(count)});
            return count;
        } catch (...) {
            of(self).failure = std::current_exception();
            return 0;
        }
    }

    static sf_count_t seek(sf_count_t offset, int whence, void* self) {
        Stream& stream = of(self);
        const sf_count_t origin = whence == SEEK_CUR ? stream.position : stream.length;
        return stream.position = offset + (whence == SEEK_SET ? 0 : origin);
    }

    void check(bool succeeded) const {
        if (failure)
            std::rethrow_exception(failure);
        if (!succeeded)
            throw InputError("cannot write {}: {}; choose another path", file.path(),
                             sf_strerror(sound.get()));
    }

    OutputFile file;
    sf_count_t position = 0;
    sf_count_t length = 0;
    sf_count_t unwritten = 0; ///< Bytes that the library still counts, and the file has lost.
    std::exception_ptr failure;
    std::vector<int16_t> samples;
    /// Last, since closing it writes the header.
    std::unique_ptr<SNDFILE, int (*)(SNDFILE*)> sound{nullptr, sf_close};
};

WavWriter::WavWriter(const std::string& path) : stream_(std::make_unique<Stream>(path)) {
    SF_VIRTUAL_IO access{[](void* self) { return Stream::of(self).length; }, Stream::seek,
                         [](void*, sf_count_t, void*) { return sf_count_t{0}; }, Stream::write,
                         [](void* self) { return Stream::of(self).position; }};
    SF_INFO info{};
    info.samplerate = kRate;
    info.channels = 2;
    info.format = SF_FORMAT_WAV | SF_FORMAT_PCM_16;
    stream_->sound.reset(sf_open_virtual(&access, SFM_WRITE, &info, stream_.get()));
    stream_->check(stream_->sound != nullptr);
}

WavWriter::~WavWriter() = default;

void WavWriter::write(std::span<const StereoLevel> frames) {
    std::vector<int16_t>& samples = stream_->samples;
    samples.resize(2 * frames.size());
    for (size_t i = 0; i < frames.size(); ++i) {
        samples[2 * i] = quantize(frames[i].left);
        samples[2 * i + 1] = quantize(frames[i].right);
    }
    const auto count = static_cast<sf_count_t>(frames.size());
    stream_->check(sf_writef_short(stream_->sound.get(), samples.data(), count) == count);
}

void WavWriter::unwrite(uint64_t frames) {
    if (!stream_->file.rewritable())
        return;
    stream_->unwritten += static_cast<sf_count_t>(frames * 2 * sizeof(int16_t));
    stream_->file.truncate(stream_->length - stream_->unwritten);
}

void WavWriter::finish() {
    stream_->check(sf_close(stream_->sound.release()) == 0);
    stream_->file.commit();
}

} // namespace tonebench
