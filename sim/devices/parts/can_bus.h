#pragma once

#include "sim/kernel/scheduler.h"

#include <array>

namespace tonebench {

struct CanFrame {
    uint32_t id = 0;
    std::array<uint8_t, 8> data{};
    uint16_t lengthCode = 0; ///< Codes above 8 mean 8 bytes.
    bool extended = false;
    bool remote = false;

    size_t dataBytes() const { return remote ? 0 : std::min<size_t>(lengthCode, data.size()); }
    /// The arbitration field as a number. The lowest wins the bus.
    uint32_t priority() const;
    /// From the start of the frame to the end of its CRC, with stuff bits. False is dominant.
    std::vector<bool> bits() const;
};

/// What became of one attempt to send a frame, as one controller sees it.
enum class CanOutcome : uint32_t {
    Sent,
    NotAcknowledged,
    LostArbitration, ///< It has received the winner's frame.
    Collided,        ///< Another sent the same identifier with other data.
    Received,
    Garbled, ///< It heard an error frame, or another bit rate.
};

/// A CAN controller as the bus sees it.
class CanNode {
public:
    struct Mode {
        Time bitTime = 0; ///< Zero while it takes no part.
        bool acknowledges = false;
        bool needsAcknowledge = true;
        bool errorPassive = false;
    };

    virtual ~CanNode() = default;

    virtual Mode mode() const = 0;
    /// Since when it has had a frame to send, or kNever.
    virtual Time readySince() const = 0;
    /// Puts forward the best of the frames that were ready by `time`.
    virtual CanFrame contend(Time time) = 0;
    /// A frame is on the bus, and will have this outcome at `end`.
    virtual void expect(CanOutcome outcome, const CanFrame& frame, Time end) = 0;
};

/// A CAN bus, simulated a frame at a time.
///
/// A frame's fate is settled at its start and takes effect at its end. So settle() may be called up
/// to lookAhead() late without changing any time, and the nodes may belong to different machines.
class CanBus {
public:
    struct Transfer {
        Time start = 0;
        Time end = 0;
        size_t sender = 0; ///< In order of attachment.
        CanFrame frame;
        CanOutcome outcome = CanOutcome::Sent;
    };

    CanBus(Scheduler& scheduler, const std::string& name);

    void attach(CanNode& node) { nodes_.push_back(&node); }
    void onTransfer(std::function<void(const Transfer&)> listener) {
        listener_ = std::move(listener);
    }
    /// For nodes of several machines: from now on, the owner calls settle().
    void settleOnCallOnly() { selfDriven_ = false; }

    /// A node calls it when it may have become ready to send.
    void wake();
    /// Starts the frame that was due by `now`, which every node must have reached.
    void settle(Time now);
    Time lookAhead() const;

private:
    Time nextStart() const;
    void transfer(Time start);

    std::vector<CanNode*> nodes_;
    std::function<void(const Transfer&)> listener_;
    bool selfDriven_ = true;
    Time idleFrom_ = 0;
    Event due_;
};

} // namespace tonebench
