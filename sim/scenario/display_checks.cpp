#include "sim/formats/output_file.h"
#include "sim/formats/spelling.h"
#include "sim/scenario/check.h"
#include "sim/scenario/png_file.h"
#include "sim/scenario/text_match.h"

#include <array>
#include <cmath>

namespace tonebench {
namespace {

constexpr uint32_t kWhite = 0xffffff;
constexpr Time kDisplayGlance = 20 * kMillisecond;
constexpr int64_t kMostSide = 4096;

using Camera = std::function<Picture()>;

/// The part of a display that `area` gives. It is empty if that does not lie within the display.
Camera cameraOf(const Simulation& simulation, size_t index, const Yaml& area) {
    if (!area)
        return [&simulation, index] { return simulation.picture(index); };
    std::array<size_t, 4> box{};
    if (area.items().size() != box.size())
        area.fail("an area has four numbers; write [x, y, width, height]");
    for (size_t part = 0; part < box.size(); ++part)
        box.at(part) = area.items()[part].integer(part < 2 ? 0 : 1, kMostSide);
    return [&simulation, index, box] {
        const auto [left, top, width, height] = box;
        const Picture whole = simulation.picture(index);
        if (left + width > whole.width || top + height > whole.height)
            return Picture{};
        Picture part{width, height, {}};
        for (size_t row = top; row < top + height; ++row) {
            const auto start = whole.pixels.begin() + row * whole.width + left;
            part.pixels.insert(part.pixels.end(), start, start + width);
        }
        return part;
    };
}

constexpr const char* kOutside = "no picture there: the area lies outside the display";

Picture drawnPicture(const Yaml& rows) {
    Picture picture;
    for (const Yaml& row : rows.items()) {
        const std::string& text = row.text();
        if (text.empty() || text.find_first_not_of("#.") != std::string::npos ||
            (picture.height != 0 && text.size() != picture.width))
            row.fail("rows are equally long and in quotes, with # for lit and . for dark");
        picture.width = text.size();
        ++picture.height;
        for (const char dot : text)
            picture.pixels.push_back(dot == '#' ? kWhite : 0);
    }
    if (picture.pixels.empty())
        rows.fail("the rows are missing; write them in quotes, as in [\"#..#\"]");
    return picture;
}

Judgement compare(const Picture& shown, const Picture& wanted,
                  const std::optional<Range>& allowed) {
    if (shown.pixels.empty())
        return {false, kOutside};
    if (shown.width != wanted.width || shown.height != wanted.height)
        return {false, fmt::format("{}x{} pixels rather than {}x{}", shown.width, shown.height,
                                   wanted.width, wanted.height)};
    const bool blackAndWhite =
        std::all_of(wanted.pixels.begin(), wanted.pixels.end(),
                    [](uint32_t pixel) { return pixel == 0 || pixel == kWhite; });
    size_t differing = 0;
    size_t first = 0;
    for (size_t at = 0; at < shown.pixels.size(); ++at) {
        const uint32_t pixel = blackAndWhite && shown.pixels[at] != 0 ? kWhite : shown.pixels[at];
        if (pixel != wanted.pixels[at] && differing++ == 0)
            first = at;
    }
    return {allowed ? allowed->holds(static_cast<double>(differing)) : differing == 0,
            differing == 0 ? "the same"
                           : fmt::format("{} pixels that differ, the first at x {}, y {}",
                                         differing, first % shown.width, first / shown.width)};
}

/// Reads a display through a font in the firmware's memory.
class TextReader {
public:
    TextReader(const Yaml& font, const Simulation& simulation) {
        font.allowKeys({"symbol", "width", "advance", "left", "extra"});
        const Yaml name = font.at("symbol");
        const Symbol* symbol = simulation.firmware().image->findSymbol(name.text());
        if (symbol != nullptr)
            glyphs_ = simulation.processor().memoryAt(symbol->address, symbol->size);
        if (glyphs_.empty())
            name.fail(fmt::format("the image has no table {}; name its font's array",
                                  quotedText(name.text())));
        width_ = font.at("width").integer(1, 32);
        advance_ = font["advance"] ? font["advance"].integer(width_, 64) : width_ + 1;
        left_ = font["left"] ? font["left"].integer(0, kMostSide) : 0;
        for (char letter = ' '; letter <= '~'; ++letter)
            letters_ += letter;
        letters_ += font["extra"] ? font["extra"].text() : "";
    }

    /// Without blanks at their ends. What is no glyph reads as a question mark.
    std::vector<std::string> lines(const Picture& picture) const {
        std::vector<std::string> lines;
        for (size_t top = 0; top + kHeight <= picture.height; top += kHeight) {
            std::string& line = lines.emplace_back();
            for (size_t left = left_; left + width_ <= picture.width; left += advance_)
                line += letterAt(picture, left, top);
            line.erase(line.find_last_not_of(' ') + 1);
        }
        return lines;
    }

private:
    static constexpr size_t kHeight = 8;

    char letterAt(const Picture& picture, size_t left, size_t top) const {
        std::vector<uint8_t> columns(width_);
        for (size_t dot = 0; dot < width_ * kHeight; ++dot) {
            const size_t at = (top + dot % kHeight) * picture.width + left + dot / kHeight;
            columns[dot / kHeight] |= (picture.pixels[at] != 0 ? 1 : 0) << dot % kHeight;
        }
        for (size_t code = 0; code < std::min(letters_.size(), glyphs_.size() / width_); ++code)
            if (std::equal(columns.begin(), columns.end(), &glyphs_[code * width_]))
                return letters_[code];
        return '?';
    }

    std::span<const uint8_t> glyphs_;
    std::string letters_;
    size_t width_ = 0;
    size_t advance_ = 0;
    size_t left_ = 0;
};

class DisplayReader {
public:
    DisplayReader(Checks& checks, size_t index, const Yaml& area)
        : checks_(checks), name_(checks.bench.simulation.boardInfo().indicators[index].name),
          camera_(cameraOf(checks.bench.simulation, index, area)) {}

    void readFile(const Yaml& file, const Yaml& differing) {
        const std::string path = checks_.bench.scenario.pathOf(file.text());
        if (checks_.bench.acceptPictures)
            return accept(file, path);
        if (std::error_code error; !std::filesystem::exists(path, error))
            file.fail(fmt::format("there is no picture {}; draw it, or let 'tonebench test "
                                  "--accept-pictures' write what the display shows",
                                  path));
        addPicture(file, file.text(), file.blame([&path] { return readPng(path); }), differing);
    }

    void addPicture(const Yaml& source, std::string expected, Picture wanted,
                    const Yaml& differing) {
        std::optional<Range> allowed;
        if (differing)
            expected += fmt::format(" with {} pixels different",
                                    allowed.emplace(differing, Quantity::Count).text());
        keep(checks_.add(source, name_, std::move(expected),
                         [camera = camera_, picture = std::move(wanted), allowed] {
                             return compare(camera(), picture, allowed);
                         }));
    }

    void readLit(const Yaml& share, const Yaml& colour) {
        const int64_t rgb = colour ? colour.integer(0, kWhite) : -1;
        const auto measure = [camera = camera_, rgb]() -> double {
            const Picture picture = camera();
            if (picture.pixels.empty())
                return NAN;
            const auto count = std::count(picture.pixels.begin(), picture.pixels.end(), rgb);
            return rgb < 0
                       ? picture.litShare()
                       : static_cast<double>(count) / static_cast<double>(picture.pixels.size());
        };
        keep(checks_.addNumber(share, name_ + (colour ? fmt::format(" in {:#08x}", rgb) : " lit"),
                               Quantity::Share, measure, kOutside));
    }

    void readText(const Yaml& text) {
        const Yaml& font = checks_.bench.scenario.font;
        if (!font)
            text.fail("text is read through the firmware's font; add 'font:' to the scenario");
        const auto read = [camera = camera_, reader = TextReader(font, checks_.bench.simulation)] {
            return reader.lines(camera());
        };
        if (text.isList()) {
            const std::vector<Yaml> lines = text.items();
            for (size_t row = 0; row < lines.size(); ++row) {
                if (lines[row].isNull())
                    continue;
                const auto judge = [read, row, wanted = lines[row].text()] {
                    const std::vector<std::string> shown = read();
                    return row < shown.size()
                               ? Judgement{shown[row] == wanted, quotedText(shown[row])}
                               : Judgement{false, "no such line"};
                };
                keep(checks_.add(lines[row], fmt::format("{} line {}", name_, row + 1),
                                 quotedText(lines[row].text()), judge));
            }
            return;
        }
        for (const TextMatch& match : readTextMatches(text)) {
            keep(checks_.add(match.source, name_, match.expected, [read, match] {
                std::string shown;
                for (const std::string& line : read())
                    shown += line + '\n';
                return Judgement{!shown.empty() && match.holds(shown), excerptOf(shown)};
            }));
        }
    }

private:
    void keep(Check& check) const {
        check.retry = kDisplayGlance / 2;
        checks_.holdThroughout(check, kDisplayGlance);
    }

    /// A wait takes the picture at its end, when the display has had all its time.
    void accept(const Yaml& file, const std::string& path) {
        const Time wait = checks_.stretch.kind == Stretch::Kind::Wait ? checks_.stretch.length : 0;
        checks_.add(file, name_, file.text(),
                    [camera = camera_, path, wait, &stretch = checks_.stretch,
                     &notes = checks_.bench.notes] {
                        const Picture picture = camera();
                        if (picture.pixels.empty() || stretch.to < stretch.from + wait)
                            return Judgement{false, kOutside};
                        OutputFile output(path);
                        output.write(encodePng(picture));
                        output.commit();
                        notes.insert("wrote " + path);
                        return Judgement{true, "accepted"};
                    });
    }

    Checks& checks_;
    std::string name_;
    Camera camera_;
};

void readDisplay(Checks& checks, const Yaml& value, size_t index) {
    if (!value.isMap())
        return DisplayReader(checks, index, {}).readFile(value, {});
    value.allowKeys({"picture", "rows", "differing", "lit", "colour", "area", "text"});
    if (value["colour"] && !value["lit"])
        value.fail("'colour' goes with 'lit'; add the share of pixels that have it");
    if (value["differing"] && !value["picture"] && !value["rows"])
        value.fail("'differing' goes with 'picture' or 'rows'; add one of them");
    DisplayReader reader(checks, index, value["area"]);
    if (const Yaml file = value["picture"])
        reader.readFile(file, value["differing"]);
    if (const Yaml rows = value["rows"])
        reader.addPicture(rows, "these rows", drawnPicture(rows), value["differing"]);
    if (const Yaml share = value["lit"])
        reader.readLit(share, value["colour"]);
    if (const Yaml text = value["text"])
        reader.readText(text);
}

} // namespace

void addDisplayTerms(Terms& terms, const BoardInfo& board) {
    for (size_t index = 0; index < board.indicators.size(); ++index) {
        if (board.indicators[index].isDisplay())
            terms.push_back(
                {board.indicators[index].name,
                 [index](Checks& checks, const Yaml& value) { readDisplay(checks, value, index); },
                 true});
    }
}

} // namespace tonebench
