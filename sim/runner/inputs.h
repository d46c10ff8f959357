#pragma once

#include "sim/runner/run_options.h"

#include <deque>

namespace tonebench {

/// Works a board's controls and serial port, from a script and by hand. It acts through the board's
/// own event queue, so each input lands at its exact time.
class Inputs {
public:
    struct Listeners {
        /// An axis counts as held while it is off its centre.
        std::function<void(Time time, size_t control, bool held)> held;
        std::function<void(Time time, size_t control, bool clockwise)> stepped;
        std::function<void(Time time, size_t control, double value)> changed{};
        std::function<void(Time time, std::string_view text)> typed{};
    };

    /// Throws InputError for an unknown control, or one that cannot do what is asked of it.
    Inputs(const BoardInfo& info, Board& board, const RunOptions& options, Listeners listeners);

    void setByHand(size_t control, double value);
    void turnByHand(size_t control, int detents);
    std::vector<double> controlValues() const;
    /// In detents since power-on, and 0 for what is not a knob.
    std::vector<double> knobPositions() const;

    void sendSerial(std::string_view bytes);
    size_t serialBacklog() const { return serial_.size(); }

    /// What is not plain data of a fixed size, and so not in the board's saved state.
    Snapshot::Part saveSerial() const;
    void restoreSerial(const Snapshot::Part& part);

private:
    /// One moment of the script.
    struct Cue {
        enum class Kind : uint8_t { Press, Release, Step, Move, Type };
        Time time = 0;
        Kind kind = Kind::Press;
        size_t control = 0;
        double value = 0; ///< Where an axis goes, or the sign of a step.
        std::string text{};
    };
    /// A control is held while the hand or any scripted press holds it. An axis is where the hand
    /// holds it, or else where the script left it.
    struct Control {
        Time handFreeAt = 0;
        double byHand = 0;
        double byScript = 0; ///< The number of presses, or an axis's position.
        double value = 0;
        int64_t steps = 0;
        int32_t handStepsDue = 0;
        uint32_t handChangesDue = 0;
    };

    void addCues(const Turn& turn);
    void playCues();
    void moveHand();
    void step(size_t control, bool clockwise);
    void applyControls();
    void offerSerial();

    const BoardInfo& info_;
    Board& board_;
    Scheduler& scheduler_;
    Listeners listeners_;
    std::vector<Cue> cues_; ///< In order of time.
    uint64_t nextCue_ = 0;
    std::vector<Control> controls_;
    Time keyboardFreeAt_ = 0;
    std::deque<uint8_t> serial_;
    Event cueEvent_;
    Event handEvent_;
    Event serialEvent_;
};

} // namespace tonebench
