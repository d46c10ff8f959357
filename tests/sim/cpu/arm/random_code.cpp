#include "random_code.h"

#include "sim/cpu/arm/common/registers.h"

namespace tonebench::arm {
namespace {

using enum Dialect::Core;

void append(RandomCode::Instructions& code, const RandomCode::Instructions& more) {
    code.insert(code.end(), more.begin(), more.end());
}

} // namespace

const Encoding::Field* RandomCode::Draw::field(char letter) const {
    for (const Encoding::Field& each : row->fields())
        if (each.letter == letter)
            return &each;
    return nullptr;
}

void RandomCode::Draw::set(char letter, uint32_t value) {
    if (field(letter) != nullptr)
        word = field(letter)->insert(word, value);
}

bool RandomCode::Draw::is(std::initializer_list<std::string_view> names) const {
    return std::find(names.begin(), names.end(), row->name()) != names.end();
}

bool RandomCode::Draw::isPlainTransfer() const {
    const std::string_view name = row->name();
    return (name.starts_with("ldr") || name.starts_with("str")) && name.substr(3, 2) != "ex" &&
           name != "ldrd/strd";
}

RandomCode::RandomCode(const Dialect& dialect, unsigned seed) : dialect_(dialect), random_(seed) {
    // These leave the stream or need the system around the core; other tests have them.
    for (const EncodingTable& table : dialect.tables)
        for (const Encoding& row : table)
            if (!Draw{&row, 0}.is({"",        "bx",     "blx",       "tbb/tbh", "bkpt",
                                   "svc",     "hint",   "cps",       "dsb/dmb", "isb",
                                   "pld/pli", "return", "ldm/stm ^", "swp",     "smc",
                                   "setend",  "srs",    "rfe",       "mcr/mrc", "fpu control"}))
                rows_.push_back(&row);
}

uint32_t RandomCode::operand() {
    constexpr std::array<uint32_t, 16> kEdges = {0,          1,          31,         32,
                                                 0x80,       0x7fff,     0x80008000, 0x7fffffff,
                                                 0x00800000, 0x7f800000, 0x7f7fffff, 0x7fc00000,
                                                 0x3f800000, 0x4f000000, 0x477fe000, 0x33800000};
    const uint32_t sign = below(2) << 31;
    switch (below(8)) {
    case 0: return kEdges[below(kEdges.size())] ^ sign;
    case 1: return (kEdges[below(kEdges.size())] + below(3) - 1) ^ sign;
    case 2: return random_() >> below(32);
    case 3: return -(random_() >> below(32));
    case 4: return sign | (112 + below(48)) << 23 | (random_() << below(23) & lowMask(23));
    case 5:
        return sign | (below(2) * 188 + 61 + below(6)) << 23 |
               random_() >> 9; // Products near the limits.
    default: return random_();
    }
}

uint32_t RandomCode::highWord() {
    constexpr std::array<uint32_t, 8> kExponents = {0,    508,  896,  1020,
                                                    1050, 1147, 1532, 2042}; // Each near an edge.
    const uint32_t exponent = kExponents[below(2) == 0 ? 3 : below(8)] + below(6);
    return below(2) << 31 | exponent << 20 | (random_() << below(24) & lowMask(20));
}

/// SP and PC are unpredictable in most places, as is one register in two roles in a transfer.
void RandomCode::chooseRegisters(Draw& draw) {
    const bool mustDiffer =
        draw.field('b') != nullptr || draw.field('l') != nullptr || draw.field('u') != nullptr;
    uint32_t taken = 0;
    for (const char letter : std::string_view("bxtudnmalhq")) {
        const Encoding::Field* field = draw.field(letter);
        if (field == nullptr || field->width() == 5)
            continue;
        uint32_t number = 0;
        do
            number = below(below(2) == 0 ? 5 : std::min(1U << field->width(), 15U));
        while (number == SP || (mustDiffer && bitIsSet(taken, number)));
        taken |= 1U << number;
        const bool mayBeAbsent =
            letter == 'a' || (letter == 'n' && draw.is({"bfi/bfc", "addw", "subw"})) ||
            (letter == 'n' && draw.is({"alu"}) && draw.field('q') == nullptr) ||
            (letter == 't' && draw.is({"vmrs/vmsr"}) && draw.get('L') == 1);
        draw.set(letter, mayBeAbsent && below(3) == 0 ? PC : number);
    }
}

void RandomCode::keepDefined(Draw& draw) {
    if (draw.field('r') != nullptr) {
        const bool mayHoldBase = draw.row->length() == 2 && draw.get('L') == 1;
        const uint32_t two = draw.get('b') < 2 ? 0xc : 0x3;
        draw.set('r', (draw.get('r') | two) & 0x5fff & ~(mayHoldBase ? 0 : 1U << draw.get('b')));
    } else if (draw.is({"push", "pop"})) {
        draw.set('k', draw.get('k') | 1U << below(8));
        draw.set('R', draw.is({"push"}) ? below(2) : 0);
    } else if (draw.is({"sbfx/ubfx"})) {
        draw.set('w', below(32 - draw.get('i')));
    } else if (draw.is({"bfi/bfc"})) {
        draw.set('w', std::max(draw.get('w'), draw.get('i')));
    } else if (draw.is({"mrs", "msr"})) {
        draw.set('s', 0);
        draw.set('n', below(8));
        draw.set('R', 0);
        draw.set('k', is(M0) ? 2 : (1 + below(3)) << (is(A9) ? 2 : 0));
    } else if (draw.is({"vldm/vstm"})) {
        const bool doubles = draw.field('e') != nullptr;
        draw.set('k', doubles ? 2 + 2 * below(16 - draw.get('e')) : 1 + below(32 - draw.get('d')));
    } else if (draw.is({"vmov two"})) {
        draw.set('m', below(31));
    } else if (draw.is({"vcvt fixed"}) && draw.get('W') == 0) {
        draw.set('i', below(17));
    } else if (draw.is({"ldr", "str"}) && draw.field('P') != nullptr && draw.get('W') == 0) {
        draw.set('P', 1);
    } else if (draw.is({"ldrd/strd"}) && !dialect_.thumb && draw.get('P') == 0) {
        draw.set('W', 0);
    }
}

/// Keeps an access near its base, and aligned if it must be.
void RandomCode::keepInReach(Draw& draw) {
    if (!draw.isPlainTransfer() && !draw.is({"ldrd/strd"}))
        return;
    if (draw.field('y') != nullptr) {
        draw.set('y', dialect_.allowsUnaligned ? below(3) : 0);
        draw.set('i', below(draw.get('y') == 0 ? 7 : 32));
    } else if (draw.field('i') != nullptr && draw.row->length() == 4 &&
               (!dialect_.allowsUnaligned || (draw.is({"ldrd/strd"}) && !dialect_.thumb))) {
        draw.set('i', draw.get('i') & ~3U);
    }
}

/// In ARM state, a pair is an even register and the next.
bool RandomCode::hasValidPair(const Draw& draw) const {
    if (dialect_.thumb ||
        !(draw.is({"ldrd/strd"}) || (draw.is({"ldrex", "strex"}) && draw.get('z') == 1)))
        return true;
    const uint32_t first = draw.get('t');
    const auto isSecond = [&](char letter) {
        return draw.field(letter) != nullptr && draw.get(letter) == first + 1;
    };
    return first % 2 == 0 && first < 12 && !isSecond('b') && !isSecond('x') && !isSecond('d');
}

RandomCode::Draw RandomCode::draw() {
    for (;;) {
        const Encoding* row = choice_[below(choice_.size())];
        Draw result{row, row->fixedBits()};
        for (const Encoding::Field& field : row->fields())
            result.set(field.letter, below(4) == 0 ? operand() : random_());
        chooseRegisters(result);
        keepDefined(result);
        keepInReach(result);
        if (decode(dialect_.tables, result.word) == row && hasValidPair(result))
            return result;
    }
}

uint32_t RandomCode::moveByte(uint32_t to, uint32_t value) const {
    if (!dialect_.thumb)
        return 0xe3a00000 | to << 12 | value;
    return (is(M0) ? 0x2000 : 0xf2400000) | to << 8 | value;
}

uint32_t RandomCode::clearField(uint32_t of, uint32_t lowest, uint32_t highest) const {
    return dialect_.thumb ? 0xf36f0000 | lowest >> 2 << 12 | of << 8 | lowest % 4 << 6 | highest
                          : 0xe7c0001f | highest << 16 | of << 12 | lowest << 7;
}

RandomCode::Instructions RandomCode::addressing(const Draw& draw) {
    Instructions code;
    const bool mayBeUnaligned = dialect_.allowsUnaligned && draw.isPlainTransfer();
    const auto offset = [&] { return below(256) & (mayBeUnaligned && below(2) == 0 ? ~0U : ~3U); };
    if (draw.field('b') != nullptr) {
        const uint32_t base = draw.get('b');
        code.push_back(offset() | (!dialect_.thumb ? 0xe28d0000 | base << 12 // add base, sp, #n
                                   : is(M0)        ? 0xa800 | base << 8
                                                   : 0xf20d0000 | base << 8));
        if (is(A9) && draw.is({"ldrex", "strex", "ldrexd", "strexd"}))
            code.push_back(clearField(base, 0, 2));
    }
    if (draw.field('x') != nullptr)
        code.push_back(moveByte(draw.get('x'), offset()));
    return code;
}

RandomCode::Instructions RandomCode::prepared(const Draw& draw) {
    Instructions code = addressing(draw);
    // Unicorn 2.0 departs from the manual in three places. It sets Q if SMLAD's products overflow
    // though the whole sum does not, it obeys FPSCR's rounding when converting from fixed point,
    // and it gives the M0 a Q flag.
    if (draw.is({"smlad"}) && draw.get('a') != PC) // orr n, n, #1
        code = {dialect_.thumb ? 0xf0400001 | draw.get('n') * 0x10100
                               : 0xe3800001 | draw.get('n') * 0x11000};
    if (draw.is({"vcvt fixed"}) && draw.get('F') == 0)
        code = {moveByte(0, below(2) << 4), 0xeee10a10}; // vmsr fpscr, r0
    if (draw.is({"msr"}) && is(M0))
        code = {0x0700 | draw.get('n') * 9}; // lsls n, n, #28
    // FPSCR's bits for short vectors and for NEON are not modelled.
    if (draw.is({"vmrs/vmsr"}) && draw.get('L') == 0 && is(A9))
        code = {clearField(draw.get('t'), 8, 21), clearField(draw.get('t'), 27, 27)};
    code.push_back(draw.word);
    return code;
}

RandomCode::Instructions RandomCode::ifThen() {
    const uint32_t mask = 1 + below(15);
    Instructions code;
    Instructions block = {0xbf00 | below(14) << 4 | mask};
    const auto wasChoice = std::exchange(choice_, rows_);
    while (block.size() <= 4U - std::countr_zero(mask)) {
        const Draw next = draw();
        const Instructions steps = prepared(next);
        // What comes ahead of the block can prepare its first instruction only.
        if (next.is({"it", "b", "bl", "cbz/cbnz"}) || next.row->name().starts_with("ldrex") ||
            (steps.size() > 1 && block.size() > 1))
            continue;
        append(code, steps);
        block.push_back(code.back());
        code.pop_back();
    }
    choice_ = wasChoice;
    append(code, block);
    return code;
}

/// The reference's monitor keeps an address, so each exclusive load is closed at once.
uint32_t RandomCode::closeExclusive(const Draw& load) {
    if (below(4) == 0)
        return dialect_.thumb ? 0xf3bf8f2f : 0xf57ff01f; // clrex
    const uint32_t second = load.field('u') != nullptr ? load.get('u') : load.get('t') + 1;
    const uint32_t status =
        std::countr_one(1U << load.get('b') | 1U << load.get('t') | 1U << second);
    const uint32_t store = load.word & ~(1U << 20);
    if (!dialect_.thumb)
        return (store & ~0xf00fU) | status << 12 | load.get('t');
    return load.is({"ldrex"}) ? (store & ~0xf00U) | status << 8 : (store & ~0xfU) | status;
}

RandomCode::Instructions RandomCode::group() {
    Draw next = draw();
    if (next.is({"it"}) || (dialect_.thumb && !is(M0) && below(16) == 0))
        return ifThen();
    const bool loadsExclusively = next.row->name().starts_with("ldrex");
    if (!dialect_.thumb && next.word >> 28 == 0xe && !loadsExclusively && below(3) == 0)
        next.word = below(14) << 28 | (next.word & lowMask(28));
    if (next.is({"b", "bl", "cbz/cbnz"})) {
        next.set('B', 0);
        next.set('j', next.field('k') != nullptr ? 0 : 3);
        next.set('k', 0);
        next.set('i', next.row->length() == 2 || !dialect_.thumb ? 0 : 1);
        // Over an addition or a subtraction.
        return {next.word, dialect_.thumb ? 0x1800 | below(0x800) : 0xe2900001 | below(8) << 12};
    }
    Instructions code = prepared(next);
    if (loadsExclusively)
        code.push_back(closeExclusive(next));
    return code;
}

RandomCode::Instructions RandomCode::stream(size_t length) {
    choice_ = rows_;
    if (below(2) == 0)
        choice_ = choice_.subspan(below(rows_.size() - 7), 8);
    Instructions code;
    while (code.size() < length)
        append(code, group());
    return code;
}

} // namespace tonebench::arm
