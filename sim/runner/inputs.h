#pragma once

#include "sim/runner/run_options.h"

#include <deque>

namespace tonebench {

/// Works a board's controls and serial port, from a script and by hand. It acts through the board's
/// own event queue, so each input lands at its exact time.
class Inputs {
public:
    /// The least time between two changes of a control by hand.
    static constexpr Time kShortestTouch = 30 * kMillisecond;

    using ControlListener = std::function<void(Time time, size_t control, bool held)>;

    /// Throws InputError for an unknown control.
    Inputs(const BoardInfo& info, Board& board, const RunOptions& options,
           ControlListener listener);

    void setByHand(size_t control, bool held);
    std::vector<double> controlValues() const;

    void sendSerial(std::string_view bytes);
    size_t serialBacklog() const { return serial_.size(); }

    /// What is not plain data of a fixed size, and so not in the board's saved state.
    Snapshot::Part saveSerial() const;
    void restoreSerial(const Snapshot::Part& part);

private:
    /// A scripted change of a control, or text to type.
    struct Cue {
        Time time = 0;
        size_t control = 0;
        int32_t fingers = 0; ///< 1 for a press, and -1 for its release.
        std::string text{};
    };
    /// A control is held while the hand or any scripted press holds it.
    struct Control {
        Time handFreeAt = 0;
        uint32_t handChangesDue = 0;
        int32_t fingers = 0;
        uint32_t byHand = 0;
        uint32_t held = 0;
    };

    void playCues();
    void moveHand();
    void applyControls();
    void offerSerial();

    Board& board_;
    Scheduler& scheduler_;
    ControlListener listener_;
    std::vector<Cue> cues_; ///< In order of time.
    uint64_t nextCue_ = 0;
    std::vector<Control> controls_;
    std::deque<uint8_t> serial_;
    Event cueEvent_;
    Event handEvent_;
    Event serialEvent_;
};

} // namespace tonebench
