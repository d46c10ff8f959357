#include "sim/runner/hardware.h"

#include "sim/formats/number.h"
#include "sim/formats/spelling.h"
#include "sim/kernel/error.h"

namespace tonebench {
namespace {

/// In the board's own spelling, each once.
std::vector<std::string> checkTwins(const BoardInfo& board, const std::vector<std::string>& names) {
    std::vector<std::string> twins;
    for (const std::string& name : names) {
        const auto known = std::find_if(board.twins.begin(), board.twins.end(),
                                        [&name](const auto& twin) { return sameName(twin, name); });
        if (board.twins.empty())
            throw InputError("no device of the {} has a Verilog twin; leave out --rtl", board.name);
        if (known == board.twins.end())
            throw InputError("the {} has no Verilog twin {}; {}", board.name, quotedText(name),
                             suggestName(name, board.twins));
        if (std::find(twins.begin(), twins.end(), *known) == twins.end())
            twins.push_back(*known);
    }
    return twins;
}

} // namespace

VerilogModule parseVerilogModule(std::string_view text) {
    const size_t at = text.rfind('@');
    if (at == std::string_view::npos || at == 0)
        throw InputError("{} is not FILE@ADDRESS; write it as voice.v@0x40400000",
                         quotedText(text));
    std::string digits(text.substr(at + 1));
    std::erase(digits, '_');
    const bool isHex = digits.starts_with("0x") || digits.starts_with("0X");
    const auto address = isHex ? readNumber<uint32_t>(digits.substr(2), 16) : std::nullopt;
    if (!address)
        throw InputError("{} is not an address of 32 bits; write it in hexadecimal, as 0x40400000",
                         quotedText(text.substr(at + 1)));
    return {text.substr(0, at), *address};
}

std::unique_ptr<Board> buildBoard(const Firmware& firmware, const RunOptions& options,
                                  std::optional<Companion>& companion) {
    const BoardInfo& info = *firmware.board;
    const Settings settings = checkSettings(info, options.settings);
    auto board = options.rtl.empty() ? info.create(settings, options.engine)
                                     : info.createWithTwins(settings, options.engine,
                                                            checkTwins(info, options.rtl));
    auto* accompanied = dynamic_cast<BoardWithCompanion*>(board.get());
    if (accompanied == nullptr) {
        board->load(*firmware.image);
        return board;
    }
    if (!companion)
        companion = accompanied->readCompanion(*firmware.image);
    accompanied->loadWith(*firmware.image, *companion);
    return board;
}

} // namespace tonebench
