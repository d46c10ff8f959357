#include "sim/debug/gdb_packets.h"

#include "sim/kernel/error.h"

#include <charconv>
#include <numeric>

namespace tonebench::debug::gdb {
namespace {

constexpr char kControlC = 3;
constexpr char kEscape = '}';
constexpr char kEscapedBit = 0x20;

uint8_t checksumOf(std::string_view body) {
    return std::accumulate(body.begin(), body.end(), 0) & 0xff;
}

} // namespace

PacketReader::Event PacketReader::take(char byte) {
    // It is escaped inside a packet, so one that was cut short cannot swallow the next.
    if (byte == '$') {
        *this = {};
        state_ = State::Body;
        return Event::None;
    }
    switch (state_) {
    case State::Between:
        return byte == kControlC ? Event::Interrupt : byte == '-' ? Event::Resend : Event::None;
    case State::Body:
        if (byte == '#')
            state_ = State::Checksum;
        else if (packet_.size() < kMostPacketBytes)
            packet_ += byte;
        else
            tooLong_ = true;
        return Event::None;
    case State::Checksum: break;
    }
    checksum_ += byte;
    if (checksum_.size() < 2)
        return Event::None;
    state_ = State::Between;
    const auto sum = fromHex(checksum_);
    return !tooLong_ && sum && sum->front() == checksumOf(packet_) ? Event::Packet : Event::Garbled;
}

std::string frame(std::string_view body) {
    std::string escaped;
    for (const char byte : body) {
        if (byte == '$' || byte == '#' || byte == '*' || byte == kEscape)
            escaped += {kEscape, static_cast<char>(byte ^ kEscapedBit)};
        else
            escaped += byte;
    }
    return fmt::format("${}#{:02x}", escaped, checksumOf(escaped));
}

std::vector<uint8_t> unescape(std::string_view text) {
    std::vector<uint8_t> bytes;
    for (size_t index = 0; index < text.size(); ++index)
        bytes.push_back(text[index] == kEscape && index + 1 < text.size()
                            ? text[++index] ^ kEscapedBit
                            : text[index]);
    return bytes;
}

std::string toHex(std::span<const uint8_t> bytes) {
    constexpr std::string_view kDigits = "0123456789abcdef";
    std::string digits;
    for (const uint8_t byte : bytes)
        digits += {kDigits[byte >> 4], kDigits[byte & 15]};
    return digits;
}

std::string toHex(std::string_view text) {
    return toHex(std::span(reinterpret_cast<const uint8_t*>(text.data()), text.size()));
}

std::optional<std::vector<uint8_t>> fromHex(std::string_view digits) {
    std::vector<uint8_t> bytes(digits.size() / 2);
    for (size_t index = 0; index < bytes.size(); ++index) {
        const char* pair = &digits[2 * index];
        if (std::from_chars(pair, pair + 2, bytes[index], 16).ptr != pair + 2)
            return std::nullopt;
    }
    return digits.size() % 2 == 0 ? std::optional(bytes) : std::nullopt;
}

bool Arguments::skip(std::string_view prefix) {
    const bool found = rest_.starts_with(prefix);
    rest_.remove_prefix(found ? prefix.size() : 0);
    return found;
}

uint32_t Arguments::number() {
    uint32_t value = 0;
    const auto result = std::from_chars(rest_.data(), rest_.data() + rest_.size(), value, 16);
    rest_.remove_prefix(result.ptr - rest_.data());
    if (result.ec != std::errc() ||
        !(rest_.empty() || skip(",") || skip(":") || skip(";") || skip("=")))
        throw InputError("a number is malformed");
    return value;
}

std::vector<uint8_t> Arguments::hexBytes() const {
    std::optional<std::vector<uint8_t>> bytes = fromHex(rest_);
    if (!bytes)
        throw InputError("bytes are malformed");
    return std::move(*bytes);
}

} // namespace tonebench::debug::gdb
