#pragma once

#include "sim/runner/run_options.h"

namespace tonebench {

/// A program that comes with Tonebench, as the YAML file beside it describes it.
struct BundledFirmware {
    std::string name;
    std::string board;
    std::filesystem::path path;
    std::string description;
    std::vector<std::string> thingsToTry;
    std::string starved;
    Gestures tour; ///< What to play where nobody can click.
    Time tourDuration = 0;
    std::optional<VerilogModule> verilog{}; ///< A peripheral that it needs.
};

/// An image, and the board that it is for.
struct Firmware {
    const BoardInfo* board = nullptr;
    std::filesystem::path path;
    std::shared_ptr<const Image> image;
    std::optional<BundledFirmware> bundled;
};

/// The boards and the bundled firmware that there are to choose from.
class Catalogue {
public:
    /// `../share/tonebench/firmware` as seen from the running program.
    static std::filesystem::path installedFolder();

    /// The boards must outlive the catalogue and all that comes from it.
    explicit Catalogue(std::span<const BoardInfo> boards,
                       std::filesystem::path firmwareFolder = installedFolder());

    std::span<const BoardInfo> boards() const { return boards_; }
    /// In any letter case. Throws InputError.
    const BoardInfo& board(std::string_view name) const;
    std::vector<BundledFirmware> bundled() const;

    /// Reads a file or a bundled name, or else the default firmware, for the named board or else
    /// the one that suits it. Throws InputError.
    Firmware open(const std::string& firmware, const std::string& boardName = {}) const;

private:
    std::span<const BoardInfo> boards_;
    std::filesystem::path folder_;
};

/// In any letter case. Throws InputError.
size_t findControl(const BoardInfo& board, std::string_view name);
std::vector<std::string> controlNames(const BoardInfo& board);
/// The options of the command that work it, such as "--turn or --press".
std::string_view optionsFor(const ControlInfo& control);
/// The board with the panel that these settings give it. Throws InputError.
BoardInfo configured(BoardInfo board, const Settings& settings);
/// The settings under the board's own spelling of their names. Throws InputError.
Settings checkSettings(const BoardInfo& board, const Settings& settings);

} // namespace tonebench
