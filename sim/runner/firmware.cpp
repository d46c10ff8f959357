#include "sim/runner/firmware.h"

#include "sim/formats/spelling.h"
#include "sim/formats/yaml.h"
#include "sim/kernel/error.h"
#include "sim/runner/board_choice.h"
#include "sim/runner/hardware.h"

namespace tonebench {
namespace fs = std::filesystem;
namespace {

constexpr Time kDefaultTour = 3 * kSecond;

template <typename Items>
auto findNamed(const Items& items, std::string_view name) {
    return std::find_if(items.begin(), items.end(),
                        [name](const auto& item) { return sameName(item.name, name); });
}

template <typename Items>
std::string namesOf(const Items& items) {
    std::string names;
    for (const auto& item : items)
        names += (names.empty() ? "" : ", ") + item.name;
    return names.empty() ? "none" : names;
}

/// A press, `turn: TURN` or `move: MOVE`.
void addStep(Gestures& tour, const Yaml& step) {
    if (step.isScalar())
        tour.presses.push_back(step.as(parsePress));
    else if (const Yaml turn = step["turn"])
        tour.turns.push_back(turn.as(parseTurn));
    else
        tour.moves.push_back(step.at("move").as(parseMove));
}

BundledFirmware describe(const BoardInfo& board, const fs::path& image) {
    BundledFirmware firmware;
    firmware.name = image.stem();
    firmware.board = board.name;
    firmware.path = image;
    firmware.tourDuration = kDefaultTour;
    const fs::path notes = fs::path(image).replace_extension(".yaml");
    if (std::error_code error; !fs::exists(notes, error))
        return firmware;
    try {
        const Yaml yaml = Yaml::read(notes);
        if (const Yaml description = yaml["description"]; !description.isNull())
            firmware.description = description.text();
        if (const Yaml starved = yaml["starved"]; !starved.isNull())
            firmware.starved = starved.text();
        for (const Yaml& line : yaml["try"].items())
            firmware.thingsToTry.push_back(line.text());
        for (const Yaml& step : yaml["tour"].items())
            addStep(firmware.tour, step);
        if (const Yaml duration = yaml["tour_for"])
            firmware.tourDuration = duration.as(parseTime);
        if (const Yaml verilog = yaml["verilog"]) {
            firmware.verilog = verilog.as(parseVerilogModule);
            firmware.verilog->file =
                (image.parent_path() / "../../verilog" / firmware.verilog->file).lexically_normal();
        }
    } catch (const InputError& error) {
        throw InputError("{}, or build or install Tonebench again", error.what());
    }
    return firmware;
}

BundledFirmware chooseBundled(std::vector<BundledFirmware> all, const std::string& name,
                              const fs::path& folder) {
    if (name.empty()) {
        for (const char* favourite : {"jukebox", "demo"}) {
            if (const auto found = findNamed(all, favourite); found != all.end())
                return *found;
        }
        if (all.empty())
            throw InputError("there is no bundled firmware in {}; build all of Tonebench, or name "
                             "a file: tonebench run FILE",
                             folder.string());
        return all.front();
    }
    if (const auto found = findNamed(all, name); found != all.end())
        return *found;
    throw InputError("there is no file or bundled firmware '{}'; give the path of an image, or a "
                     "bundled name ({})",
                     name, namesOf(all));
}

} // namespace

fs::path Catalogue::installedFolder() {
    std::error_code error;
    const fs::path program = fs::read_symlink("/proc/self/exe", error);
    return program.parent_path().parent_path() / "share/tonebench/firmware";
}

Catalogue::Catalogue(std::span<const BoardInfo> boards, fs::path firmwareFolder)
    : boards_(boards), folder_(std::move(firmwareFolder)) {}

const BoardInfo& Catalogue::board(std::string_view name) const {
    const auto found = findNamed(boards_, name);
    if (found == boards_.end())
        throw InputError("there is no board '{}'; choose from {}", name, namesOf(boards_));
    return *found;
}

std::vector<BundledFirmware> Catalogue::bundled() const {
    std::vector<BundledFirmware> all;
    for (const BoardInfo& info : boards_) {
        std::vector<fs::path> images;
        std::error_code error;
        for (const fs::directory_entry& entry :
             fs::directory_iterator(folder_ / info.name, error)) {
            if (entry.path().extension() == ".elf")
                images.push_back(entry.path());
        }
        std::sort(images.begin(), images.end());
        for (const fs::path& image : images)
            all.push_back(describe(info, image));
    }
    return all;
}

Firmware Catalogue::open(const std::string& firmware, const std::string& boardName) const {
    Firmware opened;
    opened.board = boardName.empty() ? nullptr : &board(boardName);
    opened.path = firmware;

    // A file wins over a bundled name, but a folder of that name, such as its sources, does not.
    std::error_code error;
    const bool isPath = firmware.find_first_of("/.") != std::string::npos;
    if (!isPath && (!fs::exists(firmware, error) || fs::is_directory(firmware, error))) {
        std::vector<BundledFirmware> all = bundled();
        std::erase_if(all, [&opened](const BundledFirmware& candidate) {
            return opened.board != nullptr && candidate.board != opened.board->name;
        });
        opened.bundled = chooseBundled(std::move(all), firmware, folder_);
        opened.board = &board(opened.bundled->board);
        opened.path = opened.bundled->path;
    }

    Image image = loadImage(opened.path);
    opened.board =
        &chooseBoard(opened.board != nullptr ? std::span(opened.board, 1) : boards_, image);
    image.mirrors = opened.board->mirrors;
    opened.image = std::make_shared<const Image>(std::move(image));
    return opened;
}

size_t findControl(const BoardInfo& board, std::string_view name) {
    // The first module's controls have no prefix, but users of several will write one.
    const auto found = findNamed(board.controls, name.starts_with("1.") ? name.substr(2) : name);
    if (found == board.controls.end())
        throw InputError(
            "{} has no control '{}'; choose from {}{}", board.name, name, namesOf(board.controls),
            board.panelFor ? ", or add more with --set (see 'tonebench list " + board.name + "')"
                           : "");
    return found - board.controls.begin();
}

std::string_view optionsFor(const ControlInfo& control) {
    if (control.isAxis())
        return "--move";
    return control.stepsPerDetent > 0 ? "--turn or --press" : "--press";
}

BoardInfo configured(BoardInfo board, const Settings& settings) {
    if (board.panelFor)
        static_cast<Panel&>(board) = board.panelFor(checkSettings(board, settings));
    return board;
}

std::vector<std::string> controlNames(const BoardInfo& board) {
    std::vector<std::string> names;
    names.reserve(board.controls.size());
    for (const ControlInfo& control : board.controls)
        names.push_back(control.name);
    return names;
}

Settings checkSettings(const BoardInfo& board, const Settings& settings) {
    Settings checked;
    for (const auto& [name, value] : settings) {
        const auto found = findNamed(board.settings, name);
        if (found == board.settings.end())
            throw InputError("{} has no setting '{}'; choose from {}", board.name, name,
                             namesOf(board.settings));
        checked[found->name] = value;
    }
    return checked;
}

} // namespace tonebench
