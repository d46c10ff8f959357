#include "firmware/toolchain/assembler/directives.h"
#include "sim/kernel/error.h"

#include <bit>
#include <charconv>

namespace tonebench::toolchain::assembly {
namespace {

/// Moves to an optional operand. `.align 2,,4` leaves one out.
bool nextOperand(Scanner& scanner) {
    return scanner.accept(",") && scanner.peek() != ',';
}

Bytes optionalPattern(Scanner& scanner, Unit& unit, unsigned size) {
    Bytes pattern;
    appendValue(pattern, size, nextOperand(scanner) ? Expression::parseConstant(scanner, unit) : 0);
    return pattern;
}

void addSpace(Unit& unit, const Space& space) {
    // Small runs are added at once, so that `. - label` across them is a constant.
    const std::optional<int64_t> count = space.count.constant();
    if (!count || *count < 0 || *count > 0x10000)
        return unit.addTail(space);
    unit.addRun(space.pattern, *count);
}

void fill(Scanner& scanner, Unit& unit) {
    const Expression count = Expression::parse(scanner, unit);
    const int64_t size = nextOperand(scanner) ? parseInRange(scanner, unit, "the size", 0, 8) : 1;
    // As with GNU's assembler, the value has at most four bytes, and zeros follow it.
    Bytes pattern = optionalPattern(scanner, unit, std::min<int64_t>(size, 4));
    pattern.resize(size);
    if (size != 0)
        addSpace(unit, {count, pattern});
}

template <typename Float, typename Bits>
void addFloat(Scanner& scanner, Unit& unit) {
    const std::string_view written = scanner.bareText();
    std::string_view text = written;
    if (text.size() > 2 && text[0] == '0' &&
        std::string_view("fFdDrR").find(text[1]) != std::string_view::npos)
        text.remove_prefix(2);
    if (text.starts_with('+'))
        text.remove_prefix(1);
    Float value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc() || end != text.data() + text.size())
        throw InputError("`{}' is not a number that {} bits of floating point can hold", written,
                         8 * sizeof(Float));
    appendValue(unit.bytes(), sizeof(Float), std::bit_cast<Bits>(value));
}

void addString(Scanner& scanner, Unit& unit, bool terminated) {
    std::string text = scanner.string();
    while (scanner.peek() == '"')
        text += scanner.string();
    appendString(unit.bytes(), text);
    if (!terminated)
        unit.bytes().pop_back();
}

void addLeb128(Scanner& scanner, Unit& unit, bool isSigned) {
    const Expression value = Expression::parse(scanner, unit);
    if (const std::optional<int64_t> constant = value.constant())
        appendLeb128(unit.bytes(), *constant, isSigned);
    else
        unit.addTail(Leb128{value, isSigned});
}

void align(Scanner& scanner, Unit& unit, bool isExponent, unsigned patternSize) {
    Alignment alignment;
    alignment.boundary = scanner.atEnd() ? 1 : parseBoundary(scanner, unit, isExponent);
    alignment.pattern = optionalPattern(scanner, unit, patternSize);
    if (const int64_t limit =
            nextOperand(scanner) ? parseInRange(scanner, unit, "the limit", 0, UINT32_MAX) : 0;
        limit != 0)
        alignment.maxPadding = limit;
    unit.align(std::move(alignment));
}

} // namespace

int64_t parseInRange(Scanner& scanner, Unit& unit, std::string_view what, int64_t min,
                     int64_t max) {
    const int64_t value = Expression::parseConstant(scanner, unit);
    if (value < min || value > max)
        throw InputError("{} must be from {} to {}, not {}", what, min, max, value);
    return value;
}

uint32_t parseBoundary(Scanner& scanner, Unit& unit, bool isExponent) {
    if (isExponent)
        return 1U << parseInRange(scanner, unit, "the alignment, a power of two's exponent,", 0,
                                  24);
    const uint32_t boundary =
        std::max<int64_t>(parseInRange(scanner, unit, "the alignment", 0, 1 << 24), 1);
    if (!std::has_single_bit(boundary))
        throw InputError("the alignment must be a power of two, not {}", boundary);
    return boundary;
}

void addDataDirectives(Directives& directives, Unit& unit) {
    const auto list = [&](std::initializer_list<const char*> names, auto item) {
        for (const char* name : names)
            directives[name] = [&unit, item](Scanner& scanner) {
                forEachListItem(scanner, [&] { item(scanner, unit); });
            };
    };
    const auto values = [](unsigned size) {
        return [size](Scanner& scanner, Unit& into) {
            into.addValue(size, Expression::parse(scanner, into));
        };
    };
    list({".byte", ".dc8", ".dc.b"}, values(1));
    list({".short", ".hword", ".2byte", ".dc16", ".dc.w"}, values(2));
    list({".word", ".int", ".long", ".4byte", ".dc32", ".dc.l"}, values(4));
    list({".quad", ".8byte"}, values(8));
    list({".float", ".single"}, addFloat<float, uint32_t>);
    list({".double"}, addFloat<double, uint64_t>);
    list({".ascii"}, [](Scanner& scanner, Unit& into) { addString(scanner, into, false); });
    list({".asciz", ".string"},
         [](Scanner& scanner, Unit& into) { addString(scanner, into, true); });
    list({".uleb128"}, [](Scanner& scanner, Unit& into) { addLeb128(scanner, into, false); });
    list({".sleb128"}, [](Scanner& scanner, Unit& into) { addLeb128(scanner, into, true); });

    directives[".space"] = directives[".skip"] = directives[".zero"] = [&unit](Scanner& scanner) {
        addSpace(unit, {Expression::parse(scanner, unit), optionalPattern(scanner, unit, 1)});
    };
    directives[".fill"] = [&unit](Scanner& scanner) { fill(scanner, unit); };
    directives[".org"] = [&unit](Scanner& scanner) {
        unit.addTail(Origin{Expression::parse(scanner, unit), optionalPattern(scanner, unit, 1)});
    };
    for (const unsigned size : {1, 2, 4}) {
        const std::string suffix = size == 1 ? "" : size == 2 ? "w" : "l";
        directives[".p2align" + suffix] = [&unit, size](Scanner& scanner) {
            align(scanner, unit, true, size);
        };
        directives[".balign" + suffix] = [&unit, size](Scanner& scanner) {
            align(scanner, unit, false, size);
        };
    }
    directives[".align"] = directives[".p2align"];
    directives[".cpool"] = directives[".ltorg"] =
        directives[".pool"] = [&unit](Scanner&) { unit.placeLiterals(); };
}

} // namespace tonebench::toolchain::assembly
