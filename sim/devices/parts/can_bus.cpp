#include "sim/devices/parts/can_bus.h"

#include "sim/kernel/bits.h"

#include <optional>

namespace tonebench {

namespace {

// Lengths in bits, from ISO 11898-1.
constexpr unsigned kStuffRun = 5;
constexpr unsigned kToEndOfAcknowledge = 2; ///< The CRC's delimiter and the slot.
constexpr unsigned kAfterAcknowledge = 8;   ///< The slot's delimiter and the end of frame.
constexpr unsigned kErrorFrame = 14;
constexpr unsigned kIntermission = 3;
/// The shortest use of the bus: a collision in the length code, and its error frame.
constexpr unsigned kShortestFrame = 14 + kErrorFrame;
constexpr uint32_t kCrcPolynomial = 0x4599;

/// Resynchronization bridges about 1.5 %.
bool sameRate(Time one, Time other) {
    return (std::max(one, other) - std::min(one, other)) * 64 <= one;
}

class FrameWriter {
public:
    void put(uint32_t value, unsigned width) {
        while (width-- > 0) {
            const bool bit = bitIsSet(value, width);
            crc = (crc << 1 ^ (bit != bitIsSet(crc, 14) ? kCrcPolynomial : 0)) & lowMask(15);
            append(bit);
            if (run_ == kStuffRun)
                append(!bit);
        }
    }

    std::vector<bool> bits;
    uint32_t crc = 0;

private:
    void append(bool bit) {
        run_ = !bits.empty() && bits.back() == bit ? run_ + 1 : 1;
        bits.push_back(bit);
    }

    unsigned run_ = 0;
};

} // namespace

uint32_t CanFrame::priority() const {
    const uint32_t rtr = remote ? 1 : 0;
    return extended ? (id >> 18) << 21 | 3U << 19 | bitField(id, 0, 18) << 1 | rtr
                    : id << 21 | rtr << 20;
}

std::vector<bool> CanFrame::bits() const {
    FrameWriter writer;
    writer.put(0, 1);
    if (extended)
        writer.put(priority(), 32);
    else
        writer.put(priority() >> 20, 12);
    writer.put(lengthCode, 6);
    for (size_t i = 0; i < dataBytes(); ++i)
        writer.put(data[i], 8);
    writer.put(writer.crc, 15);
    return writer.bits;
}

CanBus::CanBus(Scheduler& scheduler, const std::string& name)
    : due_(scheduler, name, [this, &scheduler] {
          idleFrom_ = std::max(idleFrom_, scheduler.now());
          settle(scheduler.now());
          wake();
      }) {
    scheduler.savedState().add(name, bytesOf(idleFrom_));
}

void CanBus::wake() {
    if (selfDriven_)
        due_.scheduleAt(nextStart());
}

void CanBus::settle(Time now) {
    if (const Time start = nextStart(); start <= now)
        transfer(start);
    else
        idleFrom_ = std::max(idleFrom_, now);
}

Time CanBus::lookAhead() const {
    Time shortest = kNever;
    for (const CanNode* node : nodes_)
        if (const Time bit = node->mode().bitTime; bit != 0)
            shortest = std::min(shortest, kShortestFrame * bit);
    return shortest;
}

Time CanBus::nextStart() const {
    Time ready = kNever;
    for (const CanNode* node : nodes_)
        ready = std::min(ready, node->readySince());
    return std::max(ready, idleFrom_);
}

void CanBus::transfer(Time start) {
    std::vector<std::optional<CanFrame>> offers(nodes_.size());
    std::vector<bool> bits;
    size_t sender = 0;
    for (size_t i = 0; i < nodes_.size(); ++i) {
        // Error-passive senders each time a pause by their own clock. One ends it first, and the
        // others become its receivers.
        const Time ready = nodes_[i]->readySince();
        if (ready > start || (ready == start && !bits.empty() && nodes_[i]->mode().errorPassive))
            continue;
        offers[i] = nodes_[i]->contend(start);
        if (std::vector<bool> offered = offers[i]->bits(); bits.empty() || offered < bits) {
            bits = std::move(offered);
            sender = i;
        }
    }
    const CanFrame frame = *offers[sender];
    const CanNode::Mode senderMode = nodes_[sender]->mode();

    std::vector<CanOutcome> outcomes(nodes_.size(), CanOutcome::Received);
    bool acknowledged = !senderMode.needsAcknowledge;
    size_t brokenAt = 0;
    for (size_t i = 0; i < nodes_.size(); ++i) {
        const CanNode::Mode mode = nodes_[i]->mode();
        if (!sameRate(senderMode.bitTime, mode.bitTime)) {
            outcomes[i] = offers[i] ? CanOutcome::Collided : CanOutcome::Garbled;
        } else if (!offers[i] || offers[i]->priority() != frame.priority()) {
            outcomes[i] = offers[i] ? CanOutcome::LostArbitration : CanOutcome::Received;
            acknowledged |= mode.acknowledges;
        } else if (const std::vector<bool> own = offers[i]->bits(); own == bits) {
            outcomes[i] = CanOutcome::Sent;
        } else {
            // Only an error-active node's flag is dominant, and so destroys the frame.
            outcomes[i] = CanOutcome::Collided;
            const auto differs = std::mismatch(bits.begin(), bits.end(), own.begin(), own.end());
            if (!mode.errorPassive)
                brokenAt = differs.first - bits.begin() + 1;
        }
    }

    const size_t length = brokenAt != 0 ? brokenAt + kErrorFrame
                                        : bits.size() + kToEndOfAcknowledge +
                                              (acknowledged ? kAfterAcknowledge : kErrorFrame);
    const Time end = start + length * senderMode.bitTime;
    idleFrom_ = end + kIntermission * senderMode.bitTime;
    for (size_t i = 0; i < nodes_.size(); ++i) {
        if (brokenAt != 0)
            outcomes[i] = offers[i] ? CanOutcome::Collided : CanOutcome::Garbled;
        else if (outcomes[i] == CanOutcome::Sent && !acknowledged)
            outcomes[i] = CanOutcome::NotAcknowledged;
        if (nodes_[i]->mode().bitTime != 0)
            nodes_[i]->expect(outcomes[i], frame, end);
    }
    if (listener_)
        listener_({start, end, sender, frame, outcomes[sender]});
}

} // namespace tonebench
