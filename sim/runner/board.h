#pragma once

#include "sim/formats/image.h"
#include "sim/kernel/system.h"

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
    enum class Kind : uint8_t { PushButton };
    std::string name;
    Kind kind = Kind::PushButton;
    Area area;
    std::string key; ///< The computer key that works it.
};

struct IndicatorInfo {
    enum class Kind : uint8_t { Led };
    std::string name;
    Kind kind = Kind::Led;
    Area area;
    uint32_t rgb = 0;
};

struct SettingInfo {
    std::string name;
    std::string defaultValue;
    std::string help;
};

/// Values by the names in BoardInfo::settings. One that is missing has its default.
using Settings = std::map<std::string, std::string>;

/// A built machine. Controls and indicators are numbered as in its BoardInfo.
class Board {
public:
    virtual ~Board() = default;

    virtual System& system() = 0;
    /// Programs the memories, before the run. Throws InputError if the image does not fit them.
    virtual void load(const Image& image) = 0;
    /// The reset button. Time goes on, and memories keep their contents.
    virtual void reset() = 0;

    /// For a push button, 1 is pressed and 0 is released.
    virtual void setControl(size_t control, double value) = 0;
    /// For an LED, the share of the last 20 ms that it was lit.
    virtual double indicator(size_t indicator) = 0;
    /// Offers one byte to the serial port. False while the line is busy: offer it again later.
    virtual bool sendSerial(uint8_t byte) = 0;
};

/// All that the command and the window know of a kind of board.
struct BoardInfo {
    std::string name;
    std::string title;
    uint16_t elfMachine = 0;
    uint32_t rawImageAddress = 0;
    std::vector<uint32_t> mirrors; ///< See Image::mirrors.
    /// The corner of the high-pass filter between the converter and the jack.
    double couplingHertz = 0;

    std::string_view drawingSvg; ///< Without controls and indicators, which the panel draws.
    std::vector<ControlInfo> controls;
    std::vector<IndicatorInfo> indicators;
    std::vector<SettingInfo> settings;

    /// Throws InputError for a bad value of a setting.
    std::function<std::unique_ptr<Board>(const Settings&, const EngineOptions&)> create;
};

} // namespace tonebench
