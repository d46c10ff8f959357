#include "firmware/toolchain/assembler/source.h"

#include "firmware/toolchain/assembler/scanner.h"
#include "sim/kernel/error.h"

#include <algorithm>
#include <charconv>

namespace tonebench::toolchain::assembly {
namespace {

constexpr size_t kMaxNesting = 200;
constexpr unsigned kMaxErrors = 20;
/// Code that was copied from a web page or a PDF has them.
constexpr std::string_view kNoBreakSpace = "\xc2\xa0";

/// The length of the string or character constant that `text` starts with.
size_t quotedLength(std::string_view text) {
    const std::string_view line = text.substr(0, text.find('\n'));
    size_t end = 1;
    if (line.front() == '\'') {
        end += line.substr(1).starts_with('\\') ? 2 : 1;
        return std::min(end < line.size() && line[end] == '\'' ? end + 1 : end, line.size());
    }
    while (end < line.size() && line[end] != '"')
        end += line[end] == '\\' ? 2 : 1;
    return std::min(end + 1, line.size());
}

} // namespace

std::string located(Location where, std::string_view message) {
    if (where.file == nullptr)
        return std::string(message);
    // A zero would end the text of an exception, and so hide this mistake and all later ones.
    std::string text = fmt::format("{}:{}: {}", *where.file, where.line, message);
    std::replace(text.begin(), text.end(), '\0', '?');
    return text;
}

void Errors::add(Location where, std::string_view message) {
    text_ += (text_.empty() ? "" : "\n") + located(where, message);
    if (++count_ >= kMaxErrors)
        throwIfAny();
}

void Errors::throwIfAny() const {
    if (count_ != 0)
        throw InputError("{}", text_);
}

void Source::pushFile(const std::string& name, std::string_view text) {
    std::vector<Statement> statements;
    Location location{&*fileNames_.insert(name).first, 1};
    Statement current;
    const auto append = [&](std::string_view piece) {
        if (current.text.empty() && isBlank(piece.front()))
            return;
        if (current.text.empty())
            current.location = location;
        current.text += piece;
    };
    const auto finish = [&] {
        if (!current.text.empty())
            statements.push_back(current);
        current.text.clear();
    };

    for (size_t length = 0; !text.empty(); text.remove_prefix(length)) {
        length = 1;
        if (text.starts_with("/*")) {
            const size_t close = text.find("*/", 2);
            length = close != std::string_view::npos ? close + 2 : text.size();
            const auto newlines = std::count(text.begin(), text.begin() + length, '\n');
            if (close == std::string_view::npos)
                statements.push_back({".error \"this comment is never closed; add */\"", location});
            if (newlines != 0)
                finish();
            append(" ");
            location.line += newlines;
        } else if (text.front() == '#' || text.starts_with("//")) {
            length = std::min(text.find('\n'), text.size());
            if (current.text.empty())
                readLineMarker(text.substr(0, length), location);
        } else if (text.starts_with(kNoBreakSpace)) {
            length = kNoBreakSpace.size();
            append(" ");
        } else if (text.front() == '\n' || text.front() == ';') {
            finish();
            location.line += text.front() == '\n' ? 1 : 0;
        } else {
            if (text.front() == '"' || text.front() == '\'')
                length = quotedLength(text);
            append(text.substr(0, length));
        }
    }
    finish();
    pushExpansion(std::move(statements), false);
}

/// The C preprocessor says where the next line came from: # 12 "file.S"
void Source::readLineMarker(std::string_view line, Location& location) {
    Scanner scanner(line);
    if (!scanner.accept("# "))
        return;
    const std::string_view digits = scanner.word();
    unsigned number = 0;
    std::from_chars(digits.data(), digits.data() + digits.size(), number);
    if (number == 0 || !scanner.accept("\""))
        return;
    const std::string_view name = scanner.rest().substr(0, scanner.rest().find('"'));
    location = {&*fileNames_.emplace(name).first, number - 1};
}

void Source::pushExpansion(std::vector<Statement> statements, bool isMacro) {
    if (frames_.size() >= kMaxNesting) {
        clear();
        throw InputError("macros or includes nest more than {} deep; does one use itself?",
                         kMaxNesting);
    }
    frames_.push_back({std::move(statements), isMacro});
}

void Source::leaveMacro() {
    if (macroDepth() == 0)
        throw InputError(".exitm is outside any macro");
    while (!frames_.back().isMacro)
        frames_.pop_back();
    frames_.pop_back();
}

std::optional<Statement> Source::next() {
    for (; !frames_.empty(); frames_.pop_back())
        if (std::optional<Statement> statement = nextInFrame())
            return statement;
    return std::nullopt;
}

std::optional<Statement> Source::nextInFrame() {
    Frame& frame = frames_.back();
    if (frame.next == frame.statements.size())
        return std::nullopt;
    return std::move(frame.statements[frame.next++]);
}

size_t Source::macroDepth() const {
    return std::count_if(frames_.begin(), frames_.end(),
                         [](const Frame& frame) { return frame.isMacro; });
}

} // namespace tonebench::toolchain::assembly
