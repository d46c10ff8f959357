#include "random_code.h"

#include "sim/cpu/arm/cortex_m/emitter.h"

namespace tonebench::cortex_m {
namespace {

constexpr uint32_t kClrex = 0xf3bf8f2f;

void append(RandomCode::Instructions& code, const RandomCode::Instructions& more) {
    code.insert(code.end(), more.begin(), more.end());
}

} // namespace

const arm::Encoding::Field* RandomCode::Draw::field(char letter) const {
    for (const arm::Encoding::Field& each : row->fields())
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

RandomCode::RandomCode(Model model, unsigned seed) : model_(model), random_(seed) {
    // These leave the stream or need the system around the core; other tests have them.
    for (const arm::EncodingTable& table : tablesOf(model))
        for (const arm::Encoding& row : table)
            if (!Draw{&row, 0}.is({"", "bx", "blx", "tbb/tbh", "bkpt", "svc", "hint", "cps",
                                   "dsb/dmb", "isb", "pld/pli"}))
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

/// SP and PC are unpredictable in most places, as is one register in two roles in a transfer.
void RandomCode::chooseRegisters(Draw& draw) {
    const bool mustDiffer =
        draw.field('b') != nullptr || draw.field('l') != nullptr || draw.field('u') != nullptr;
    uint32_t taken = 0;
    for (const char letter : std::string_view("bxtudnmalh")) {
        const arm::Encoding::Field* field = draw.field(letter);
        if (field == nullptr || field->width() == 5)
            continue;
        uint32_t number = 0;
        do
            number = below(below(2) == 0 ? 5 : std::min(1U << field->width(), 15U));
        while (number == arm::SP || (mustDiffer && bitIsSet(taken, number)));
        taken |= 1U << number;
        const bool mayBeAbsent = letter == 'a' ||
                                 (letter == 'n' && draw.is({"bfi/bfc", "addw", "subw"})) ||
                                 (letter == 't' && draw.is({"vmrs/vmsr"}) && draw.get('L') == 1);
        draw.set(letter, mayBeAbsent && below(3) == 0 ? arm::PC : number);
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
        draw.set('k', model_ == Model::M0 ? 2 : 1 + below(3));
    } else if (draw.is({"vldm/vstm"})) {
        const bool doubles = draw.field('e') != nullptr;
        draw.set('k', doubles ? 2 + 2 * below(16 - draw.get('e')) : 1 + below(32 - draw.get('d')));
    } else if (draw.is({"vmov two"})) {
        draw.set('m', below(31));
    } else if (draw.is({"vcvt fixed"}) && draw.get('W') == 0) {
        draw.set('i', below(17));
    } else if (draw.is({"ldr", "str"}) && draw.field('P') != nullptr && draw.get('W') == 0) {
        draw.set('P', 1);
    }
}

RandomCode::Draw RandomCode::draw() {
    for (;;) {
        const arm::Encoding* row = choice_[below(choice_.size())];
        Draw result{row, row->fixedBits()};
        for (const arm::Encoding::Field& field : row->fields())
            result.set(field.letter, below(4) == 0 ? operand() : random_());
        chooseRegisters(result);
        keepDefined(result);
        if (arm::decode(tablesOf(model_), result.word) == row)
            return result;
    }
}

RandomCode::Instructions RandomCode::prepared(const Draw& draw) {
    Instructions code;
    if (draw.field('b') != nullptr) {
        const uint32_t base = draw.get('b');
        const bool mayBeUnaligned =
            model_ != Model::M0 &&
            (draw.row->name().starts_with("ldr") || draw.row->name().starts_with("str")) &&
            !draw.is({"ldrd/strd", "ldrex", "strex", "ldrexb/h", "strexb/h"});
        if (model_ == Model::M0)
            code.push_back(0xa800 | base << 8 | below(256)); // add base, sp, #n
        else
            code.push_back(0xf20d0000 | base << 8 |
                           (below(256) & (mayBeUnaligned && below(2) == 0 ? ~0U : ~3U)));
    }
    if (draw.field('x') != nullptr) {
        const uint32_t index = draw.get('x') << 8;
        code.push_back(model_ == Model::M0 ? 0x2000 | index | 4 * below(64)
                                           : 0xf2400000 | index | below(256)); // mov
    }
    // Unicorn 2.0 departs from the manual in three places. It sets Q if SMLAD's products overflow
    // though the whole sum does not, it obeys FPSCR's rounding when converting from fixed point,
    // and it gives the M0 a Q flag.
    if (draw.is({"smlad"}) && draw.get('a') != arm::PC)
        code = {0xf0400001 | draw.get('n') * 0x10100}; // orr n, n, #1
    if (draw.is({"vcvt fixed"}) && draw.get('F') == 0)
        code = {0xf2400000 | below(2) << 4, 0xeee10a10}; // movw r0, #0 or #16; vmsr fpscr, r0
    if (draw.is({"msr"}) && model_ == Model::M0)
        code = {0x0700 | draw.get('n') * 9}; // lsls n, n, #28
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
        if (next.is({"it", "b", "bl", "cbz/cbnz", "ldrex", "ldrexb/h"}) ||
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

RandomCode::Instructions RandomCode::group() {
    Draw next = draw();
    if (next.is({"it"}) || (model_ != Model::M0 && below(16) == 0))
        return ifThen();
    if (next.is({"b", "bl", "cbz/cbnz"})) {
        next.set('B', 0);
        next.set('j', next.field('k') != nullptr ? 0 : 3);
        next.set('k', 0);
        next.set('i', next.row->length() == 2 ? 0 : 1);
        return {next.word, 0x1800 | below(0x800)}; // Over an addition or a subtraction.
    }
    Instructions code = prepared(next);
    // The reference's monitor keeps an address, so each exclusive load is closed at once.
    if (next.is({"ldrex", "ldrexb/h"})) {
        const uint32_t status = (next.get('b') + 1) % 8 == next.get('t') ? (next.get('b') + 2) % 8
                                                                         : (next.get('b') + 1) % 8;
        const uint32_t store = next.word & ~(1U << 20);
        code.push_back(below(4) == 0        ? kClrex
                       : next.is({"ldrex"}) ? (store & ~0xf00U) | status << 8
                                            : (store & ~0xfU) | status);
    }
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

} // namespace tonebench::cortex_m
