#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

/// The framing and the encodings of GDB's remote protocol.
namespace tonebench::debug::gdb {

constexpr size_t kMostPacketBytes = 0x4000;

/// Finds packets in a stream of any bytes at all.
class PacketReader {
public:
    enum class Event : uint8_t { None, Packet, Garbled, Interrupt, Resend };

    Event take(char byte);
    /// After Event::Packet.
    const std::string& packet() const { return packet_; }

private:
    enum class State : uint8_t { Between, Body, Checksum };

    State state_ = State::Between;
    std::string packet_;
    std::string checksum_;
    bool tooLong_ = false;
};

/// A whole packet, with what must be escaped escaped.
std::string frame(std::string_view body);
std::vector<uint8_t> unescape(std::string_view text);

std::string toHex(std::span<const uint8_t> bytes);
std::string toHex(std::string_view text);
std::optional<std::vector<uint8_t>> fromHex(std::string_view digits);

/// Takes the arguments of a packet from the front. What is malformed throws InputError.
class Arguments {
public:
    explicit Arguments(std::string_view text) : rest_(text) {}

    std::string_view rest() const { return rest_; }
    bool skip(std::string_view prefix);
    /// In hexadecimal, followed by the end or by one of `,:;=`, which is dropped.
    uint32_t number();
    /// The same, but -1 and 0 are both 0: any thread.
    uint32_t thread() { return skip("-1") ? 0 : number(); }
    std::vector<uint8_t> hexBytes() const;

private:
    std::string_view rest_;
};

} // namespace tonebench::debug::gdb
