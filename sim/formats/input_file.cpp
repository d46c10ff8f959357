#include "sim/formats/input_file.h"

#include "sim/formats/overwrite_guard.h"
#include "sim/kernel/byte_order.h"
#include "sim/kernel/error.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <utility>

namespace tonebench {
namespace {

using namespace std::string_view_literals;

constexpr char kDosEndOfFile = '\x1a';

struct WideEncoding {
    std::string_view mark;
    unsigned unit;
    ByteOrder order;
};

// The mark of little-endian UTF-32 starts with that of UTF-16, so it comes first.
constexpr std::array<WideEncoding, 4> kWideEncodings{{
    {"\xff\xfe\0\0"sv, 4, ByteOrder::Little},
    {"\0\0\xfe\xff"sv, 4, ByteOrder::Big},
    {"\xff\xfe"sv, 2, ByteOrder::Little},
    {"\xfe\xff"sv, 2, ByteOrder::Big},
}};

[[noreturn]] void failToRead(const std::string& path, int error) {
    switch (error) {
    case ENOENT: throw InputError("{}: no such file; check the path", path);
    case EISDIR: throw InputError("{}: this is a folder; name a file inside it", path);
    case EACCES: throw InputError("{}: no permission to read it; check its access rights", path);
    default: throw InputError("{}: cannot read it ({}); check the path", path, strerror(error));
    }
}

/// An open file. Opening never waits, as it would for a named pipe that nothing writes to.
class InputFile {
public:
    explicit InputFile(const std::string& path)
        : path_(path),
          descriptor_(open(path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC | O_NOCTTY)) {
        if (descriptor_ < 0)
            failToRead(path, errno);
        fstat(descriptor_, &status_);
    }
    ~InputFile() { close(descriptor_); }
    InputFile(const InputFile&) = delete;
    InputFile& operator=(const InputFile&) = delete;

    /// 0 where that is not known beforehand.
    size_t size() const { return S_ISREG(status_.st_mode) ? status_.st_size : 0; }

    /// Empty at the end.
    std::string_view next() {
        constexpr int kSecondsForWriter = 3;
        // A pipe that has not had a writer yet reads as if it had ended.
        bool unwritten = S_ISFIFO(status_.st_mode) && !std::exchange(started_, true) &&
                         !await(1000 * kSecondsForWriter);
        for (;; unwritten = false) {
            const ssize_t count = read(descriptor_, block_.data(), block_.size());
            if (count == 0 && unwritten)
                throw InputError("{}: nothing has opened this pipe to write within {} s; start "
                                 "that program first, or give a file",
                                 path_, kSecondsForWriter);
            if (count >= 0)
                return {block_.data(), static_cast<size_t>(count)};
            if (errno != EAGAIN && errno != EINTR)
                failToRead(path_, errno);
            await(-1);
        }
    }

private:
    bool await(int milliseconds) const {
        pollfd wanted{descriptor_, POLLIN, 0};
        return poll(&wanted, 1, milliseconds) > 0;
    }

    const std::string& path_;
    int descriptor_;
    struct stat status_ = {};
    bool started_ = false;
    std::array<char, 1 << 16> block_{};
};

bool isControl(uint32_t code) {
    return code < ' ' && "\t\n\v\f\r\x1b"sv.find(static_cast<char>(code)) == std::string::npos;
}

void appendUtf8(std::string& text, uint32_t code) {
    if (code < 0x80) {
        text += static_cast<char>(code);
        return;
    }
    const unsigned tail = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    text += static_cast<char>(0xff80U >> tail | code >> 6 * tail);
    for (unsigned i = tail; i-- > 0;)
        text += static_cast<char>(0x80 | (code >> 6 * i & 0x3f));
}

/// Nearly any bytes are valid UTF-16, so only what is mostly ASCII is believed.
std::optional<std::string> widenedToUtf8(std::string_view bytes, const WideEncoding& encoding) {
    const size_t count = bytes.size() / encoding.unit;
    const auto unitAt = [&](size_t index) {
        return loadValue(reinterpret_cast<const uint8_t*>(&bytes[index * encoding.unit]),
                         encoding.unit, encoding.order);
    };
    std::string text;
    size_t ascii = 0;
    for (size_t i = 0; i < count; ++i) {
        uint32_t code = unitAt(i);
        if (code >> 10 == 0xd800 >> 10 && i + 1 < count)
            code = 0x10000 + ((code & 0x3ff) << 10 | (unitAt(++i) & 0x3ff));
        if (code > 0x10ffff || (isControl(code) && code != kDosEndOfFile))
            return std::nullopt;
        ascii += code < 0x80 ? 1 : 0;
        appendUtf8(text, code);
    }
    if (2 * ascii <= count)
        return std::nullopt;
    return text;
}

std::optional<std::string> withPlainNewlines(std::string_view raw) {
    constexpr std::string_view kUtf8Mark = "\xef\xbb\xbf";
    std::string text;
    text.reserve(raw.size());
    for (size_t i = 0; i < raw.size(); ++i) {
        // Files that were joined end to end have their marks in the middle.
        const bool lineStart = text.empty() || text.back() == '\n';
        if (lineStart && raw.substr(i).starts_with(kUtf8Mark)) {
            i += kUtf8Mark.size() - 1;
        } else if (raw[i] == '\r') {
            // Converting a file twice makes CR CR LF.
            const std::string_view rest = raw.substr(i + 1);
            if (!rest.starts_with('\n') && !rest.starts_with("\r\n"))
                text += '\n';
        } else if (!isControl(static_cast<uint8_t>(raw[i]))) {
            text += raw[i];
        } else if (raw[i] != kDosEndOfFile || !(lineStart || i + 1 == raw.size())) {
            return std::nullopt;
        }
    }
    return text;
}

} // namespace

std::string readFile(const std::string& path, size_t maxBytes) {
    if (path.empty())
        throw InputError("the file name is empty; name a file");
    InputFile file(path);
    OverwriteGuard::noteInput(path);
    const auto checkSize = [&](size_t size) {
        const bool megabytes = maxBytes >> 20 != 0;
        if (size > maxBytes)
            throw InputError("{}: too large, as the most is {} {}; check that it is the right file",
                             path, maxBytes >> (megabytes ? 20 : 10), megabytes ? "MB" : "KB");
    };
    checkSize(file.size());
    std::string bytes;
    bytes.reserve(file.size());
    for (std::string_view block; !(block = file.next()).empty(); bytes += block)
        checkSize(bytes.size() + block.size());
    return bytes;
}

std::optional<std::string> decodeText(std::string_view bytes) {
    const bool hasZeros = bytes.find('\0') != std::string_view::npos;
    for (const WideEncoding& encoding : kWideEncodings)
        if (bytes.starts_with(encoding.mark) || (hasZeros && bytes.size() >= 8 * encoding.unit))
            if (const std::optional<std::string> text = widenedToUtf8(bytes, encoding))
                return withPlainNewlines(*text);
    return withPlainNewlines(bytes);
}

std::string readTextFile(const std::string& path, size_t maxBytes) {
    std::optional<std::string> text = decodeText(readFile(path, maxBytes));
    if (!text)
        throw InputError("{}: not a text file; check that it is the right one, saved as UTF-8",
                         path);
    return std::move(*text);
}

std::vector<std::string_view> trimmedLines(std::string_view text) {
    // Text copied from a web page or a PDF brings no-break and zero-width spaces with it.
    constexpr std::array kBlanks{" "sv,  "\t"sv,       "\v"sv,          "\f"sv,
                                 "\r"sv, "\xc2\xa0"sv, "\xe2\x80\x8b"sv};
    std::vector<std::string_view> lines;
    while (!text.empty()) {
        std::string_view line = text.substr(0, text.find('\n'));
        text.remove_prefix(std::min(line.size() + 1, text.size()));
        for (size_t before = 0; before != line.size();) {
            before = line.size();
            for (const std::string_view blank : kBlanks) {
                if (line.starts_with(blank))
                    line.remove_prefix(blank.size());
                if (line.ends_with(blank))
                    line.remove_suffix(blank.size());
            }
        }
        lines.push_back(line);
    }
    return lines;
}

} // namespace tonebench
