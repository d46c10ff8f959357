#include "sim/runner/board_choice.h"

#include "sim/kernel/error.h"
#include "sim/runner/soft_cores.h"

namespace tonebench {
namespace {

/// Keeps the boards that recognize the image, or else those that cannot tell.
void narrowDown(std::vector<const BoardInfo*>& boards, const Image& image) {
    std::vector<const BoardInfo*> sure;
    std::vector<const BoardInfo*> unsure;
    for (const BoardInfo* board : boards) {
        if (!board->recognizes)
            unsure.push_back(board);
        else if (board->recognizes(image))
            sure.push_back(board);
    }
    if (!sure.empty() || !unsure.empty())
        boards = sure.empty() ? unsure : sure;
}

std::optional<uint16_t> machineOf(std::span<const BoardInfo> boards, const Image& image) {
    const auto recognizes = [&image](const BoardInfo& board) {
        return board.recognizes && board.recognizes(image);
    };
    return image.elfMachine || std::any_of(boards.begin(), boards.end(), recognizes)
               ? image.elfMachine
               : softCoreOf(image);
}

} // namespace

const BoardInfo& chooseBoard(std::span<const BoardInfo> boards, const Image& image) {
    std::vector<const BoardInfo*> fitting;
    std::map<std::string, std::string> boardsByMachine;
    const std::optional<uint16_t> machine = machineOf(boards, image);
    for (const BoardInfo& board : boards) {
        if (!machine || *machine == board.elfMachine)
            fitting.push_back(&board);
        std::string& names = boardsByMachine[std::string(elfMachineName(board.elfMachine))];
        names += (names.empty() ? "" : ", ") + board.name;
    }
    std::string kinds;
    for (const auto& [name, its] : boardsByMachine)
        kinds += fmt::format("{}{} ({})", kinds.empty() ? "" : " or ", name, its);
    if (fitting.empty())
        throw InputError("{} is a program for {}; build it for {}", image.path,
                         elfMachineName(machine.value_or(0)), kinds);
    narrowDown(fitting, image);
    if (fitting.size() > 1) {
        std::string names;
        for (const BoardInfo* board : fitting)
            names += (names.empty() ? "" : ", ") + board->name;
        throw InputError("{} suits several boards; choose one of {} with --board", image.path,
                         names);
    }
    return *fitting.front();
}

} // namespace tonebench
