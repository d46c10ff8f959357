#pragma once

#include "sim/formats/image.h"
#include "sim/kernel/socket.h"
#include "sim/kernel/system.h"

#include <algorithm>
#include <map>

namespace tonebench {

/// A place on the board's drawing, in the drawing's own units.
struct Area {
    double x = 0;
    double y = 0;
    double width = 0;
    double height = 0;
};

struct ControlInfo {
    enum class Kind : uint8_t {
        PushButton,
        WhiteKey,
        BlackKey,    ///< Lies over the white keys.
        Knob,        ///< Turns without end, and can be pushed.
        Stick,       ///< The push of a joystick, whose axes have the same area.
        AxisX,       ///< From -1 at the left to 1 at the right. It springs back to 0.
        AxisY,       ///< From -1 at the bottom to 1 at the top.
        SlideSwitch, ///< A click changes it over, and it stays.
        ComputerKey, ///< A key of a keyboard that is plugged into the board. Its area may be empty.
    };
    std::string name;
    Kind kind = Kind::PushButton;
    Area area;
    std::string key{};     ///< The computer key that presses it.
    std::string lessKey{}; ///< The keys that turn a knob or move an axis.
    std::string moreKey{};
    int stepsPerDetent = 0; ///< A knob's changes of contact from one rest to the next.
    size_t module = 0;      ///< Modules share their computer keys.
    int note = -1;          ///< The MIDI note that presses it, if any.

    bool isAxis() const { return kind == Kind::AxisX || kind == Kind::AxisY; }
};

struct IndicatorInfo {
    enum class Kind : uint8_t {
        Led,
        Display,
        SevenSegment, ///< Its value has a bit for each lit segment, from a in bit 0 to g in bit 6.
    };
    std::string name;
    Kind kind = Kind::Led;
    Area area;
    uint32_t rgb = 0; ///< Of an LED.

    bool isDisplay() const { return kind == Kind::Display; }
};

/// What a display shows.
struct Picture {
    size_t width = 0;
    size_t height = 0;
    std::vector<uint32_t> pixels; ///< 0xRRGGBB, row by row from the top left. Unlit is 0.

    double litShare() const {
        const auto dark = static_cast<double>(std::count(pixels.begin(), pixels.end(), 0));
        return pixels.empty() ? 0 : 1 - dark / static_cast<double>(pixels.size());
    }
    bool operator==(const Picture&) const = default;
};

/// What the user sees and touches.
struct Panel {
    std::string_view drawingSvg; ///< Without controls and indicators, which the window draws.
    size_t modules = 1;          ///< The drawing is repeated so many times, from left to right.
    std::vector<ControlInfo> controls;
    std::vector<IndicatorInfo> indicators;
    /// The least time between two changes of a control by hand, so that firmware sees each.
    Time shortestTouch = 30 * kMillisecond;
};

struct SettingInfo {
    std::string name;
    std::string defaultValue;
    std::string help;
};

/// Values by the names in BoardInfo::settings. One that is missing has its default.
using Settings = std::map<std::string, std::string>;

/// A built machine. Controls and indicators are numbered as in the Panel for its settings.
class Board {
public:
    virtual ~Board() = default;

    virtual System& system() = 0;
    /// Programs the memories, before the run. Throws InputError if the image does not fit them.
    virtual void load(const Image& image) = 0;
    /// The reset button. Time goes on, and memories keep their contents.
    virtual void reset() = 0;

    /// An axis goes from -1 to 1. For every other control, 1 is pressed and 0 is released.
    virtual void setControl(size_t control, double value) = 0;
    /// Turns a knob by one change of contact, at once. The caller spreads a detent's steps in time.
    virtual void stepKnob(size_t /*control*/, bool /*clockwise*/) {}
    /// For an LED, the share of the last 20 ms that it was lit.
    virtual double indicator(size_t indicator) = 0;
    /// For a display, which is never asked for indicator().
    virtual Picture picture(size_t /*indicator*/) { return {}; }
    /// Offers one byte to the serial port. False while the line is busy: offer it again later.
    virtual bool sendSerial(uint8_t byte) = 0;

    /// Where a user's own peripheral plugs in. Asked for once at most, before the run.
    virtual std::optional<Socket> socket() { return std::nullopt; }
};

/// All that the command and the window know of a kind of board. Its own Panel is the one for the
/// default settings.
struct BoardInfo : Panel {
    std::string name;
    std::string title;
    uint16_t elfMachine = 0;
    uint32_t rawImageAddress = 0;
    std::vector<uint32_t> mirrors; ///< See Image::mirrors.
    /// The corner of the high-pass filter between the converter and the jack.
    double couplingHertz = 0;
    double trebleHertz = 0; ///< The corner of its low-pass filter, if it has one.

    std::vector<SettingInfo> settings;

    /// Whether an image bears this board's marks, such as its vector table. It settles the choice
    /// among boards that the ELF machine leaves open. Optional.
    std::function<bool(const Image&)> recognizes;
    /// Only for a board whose panel depends on its settings. Throws InputError as create does.
    std::function<Panel(const Settings&)> panelFor;
    /// Throws InputError for a bad value of a setting.
    std::function<std::unique_ptr<Board>(const Settings&, const EngineOptions&)> create;

    /// The devices that have a Verilog twin, and `create` with some of those in their place.
    std::vector<std::string> twins;
    std::function<std::unique_ptr<Board>(const Settings&, const EngineOptions&,
                                         const std::vector<std::string>& twins)>
        createWithTwins;

    // Settings that are suggested when little or nothing is heard. Empty where there is none.
    std::string gainSetting;    ///< In decibels.
    std::string jackPinSetting; ///< Chooses the pin that leads to the jack.
};

} // namespace tonebench
