// Loads and stores.

#include "sim/cpu/avr32/core/instructions/behaviours.h"

namespace tonebench::avr32 {
namespace {

using timing::kStoreDataLate;

/// What a load or store moves.
struct Kind {
    unsigned size;
    bool isSigned = false;

    engine::Access access() const { return size == 4 ? 4 | kMayBeUnaligned : size; }
};

constexpr Kind kDouble{8};
constexpr Kind kWord{4};
constexpr Kind kHalf{2};
constexpr Kind kSignedHalf{2, true};
constexpr Kind kByte{1};
constexpr Kind kSignedByte{1, true};

Value read(Emitter& e, Kind kind, Value address) {
    e.costs(kind.size == 4 ? timing::kLoadWord : timing::kLoadNarrow);
    const Value value = e.load(address, kind.access());
    return kind.isSigned ? signedField(value, 0, 8 * kind.size) : value;
}

void load(Emitter& e, Kind kind, Reg d, Value address) {
    if (kind.size != 8) {
        e.setReg(d, read(e, kind, address));
        return;
    }
    e.costs(timing::kLoadWord);
    e.spend(timing::kWordPair);
    const Value high = e.load(address, 4);
    e.setPair(d, {high, e.load(address + 4, 4)});
}

void write(Emitter& e, engine::Access access, Value address, Value value) {
    e.costs(timing::kStore);
    e.store(address, access, value);
}

void store(Emitter& e, Kind kind, Reg s, Value address) {
    if (kind.size != 8) {
        write(e, kind.access(), address, e.reg(s, kStoreDataLate));
        return;
    }
    const Wide value = e.pair(s, kStoreDataLate);
    e.spend(timing::kWordPair);
    write(e, 4, address, value.high);
    write(e, 4, address + 4, value.low);
}

/// The rows for one kind of data, by addressing mode. Op::invalid marks a form that does not exist.
struct Forms {
    Op postIncrement;
    Op preDecrement;
    Op shortDisplacement;
    Op displacement;
    Op indexed;
};

void defineLoads(Behaviours& b, Kind kind, const Forms& forms) {
    b.define(forms.postIncrement, [=](Emitter& e, Reg d, Reg p) {
        const Value address = e.reg(p);
        load(e, kind, d, address);
        if (p != d)
            e.setRegEarly(p, address + kind.size);
    });
    b.define(forms.preDecrement, [=](Emitter& e, Reg d, Reg p) {
        const Value address = e.reg(p) - kind.size;
        load(e, kind, d, address);
        if (p != d)
            e.setRegEarly(p, address);
    });
    b.define({forms.shortDisplacement, forms.displacement},
             [=](Emitter& e, Reg d, Reg p, Imm k) { load(e, kind, d, e.reg(p) + k); });
    b.define(forms.indexed, [=](Emitter& e, Reg d, Reg base, Reg index, Imm shift) {
        load(e, kind, d, e.reg(base) + (e.reg(index) << shift));
    });
}

void defineStores(Behaviours& b, Kind kind, const Forms& forms) {
    b.define(forms.postIncrement, [=](Emitter& e, Reg p, Reg s) {
        store(e, kind, s, e.reg(p));
        e.setReg(p, e.reg(p) + kind.size);
    });
    b.define(forms.preDecrement, [=](Emitter& e, Reg p, Reg s) {
        const Value address = e.reg(p) - kind.size;
        store(e, kind, s, address);
        e.setReg(p, address);
    });
    b.define({forms.shortDisplacement, forms.displacement},
             [=](Emitter& e, Reg p, Imm k, Reg s) { store(e, kind, s, e.reg(p) + k); });
    b.define(forms.indexed, [=](Emitter& e, Reg base, Reg index, Imm shift, Reg s) {
        store(e, kind, s, e.reg(base) + (e.reg(index) << shift));
    });
}

void defineInsert(Behaviours& b, Op op, Kind kind) {
    b.define(op, [=](Emitter& e, Reg d, Imm part, Reg p, Imm k) {
        const Value rest = e.reg(d, kStoreDataLate);
        const unsigned bits = 8 * kind.size;
        e.setReg(d, withField(rest, part * bits, bits, read(e, kind, e.reg(p) + k)));
    });
}

void defineSwappedLoad(Behaviours& b, Op op, Kind kind) {
    b.define(op, [=](Emitter& e, Reg d, Reg p, Imm k) {
        e.costs(timing::kLoadNarrow);
        const Value swapped = swapBytes(e.load(e.reg(p) + k, kind.size));
        const unsigned unused = 32 - 8 * kind.size;
        e.setReg(d, kind.isSigned ? shiftRightSigned(swapped, unused) : swapped >> unused);
    });
}

void defineSwappedStore(Behaviours& b, Op op, Kind kind) {
    b.define(op, [=](Emitter& e, Reg p, Imm k, Reg s) {
        write(e, kind.size, e.reg(p) + k, swapBytes(e.reg(s)) >> (32 - 8 * kind.size));
    });
}

Value joinHalves(Value top, Value bottom) {
    return top << 16 | (bottom & 0xffff);
}

void defineSpecialLoads(Behaviours& b) {
    b.define(Op::lddPlain, [](Emitter& e, Reg d, Reg p) { load(e, kDouble, d, e.reg(p)); });
    b.define(Op::lddpc, [](Emitter& e, Reg d, Imm k) { load(e, kWord, d, (e.pc() & ~3U) + k); });
    b.define(Op::lddsp, [](Emitter& e, Reg d, Imm k) { load(e, kWord, d, (e.reg(SP) & ~3U) + k); });
    b.define(Op::ldwByteIndexed, [](Emitter& e, Reg d, Reg base, Reg index, Imm part) {
        load(e, kWord, d, e.reg(base) + (field(e.reg(index), 8 * part, 8) << 2));
    });
    defineInsert(b, Op::ldinsB, kByte);
    defineInsert(b, Op::ldinsH, kHalf);
    defineSwappedLoad(b, Op::ldswpSh, kSignedHalf);
    defineSwappedLoad(b, Op::ldswpUh, kHalf);
    defineSwappedLoad(b, Op::ldswpW, kWord);
}

void defineSpecialStores(Behaviours& b) {
    b.define(Op::stdPlain, [](Emitter& e, Reg p, Reg s) { store(e, kDouble, s, e.reg(p)); });
    b.define(Op::stdsp,
             [](Emitter& e, Imm k, Reg s) { store(e, kWord, s, (e.reg(SP) & ~3U) + k); });
    defineSwappedStore(b, Op::stswpH, kHalf);
    defineSwappedStore(b, Op::stswpW, kWord);
    b.define(Op::sthhDisp, [](Emitter& e, Reg p, Imm k, Reg x, Half xPart, Reg y, Half yPart) {
        write(e, 4, e.reg(p) + k, joinHalves(e.half(x, xPart), e.half(y, yPart)));
    });
    b.define(Op::sthhIndexed,
             [](Emitter& e, Reg base, Reg index, Imm shift, Reg x, Half xPart, Reg y, Half yPart) {
                 write(e, 4, e.reg(base) + (e.reg(index) << shift),
                       joinHalves(e.half(x, xPart), e.half(y, yPart)));
             });
    b.define(Op::stcond, [](Emitter& e, Reg p, Imm k, Reg s) {
        e.finishIf(e.statusBit(sr::kLock), [&] {
            write(e, 4, e.reg(p) + k, e.reg(s, kStoreDataLate));
            e.setStatusBit(sr::kZero, 1);
        });
        e.setStatusBit(sr::kZero, 0);
    });
    b.define(Op::xchg, [](Emitter& e, Reg d, Reg x, Reg y) {
        e.costs(timing::kLoadWord);
        const Value address = e.reg(x);
        const Value incoming = e.reg(y);
        const Value old = e.load(address, 4);
        e.spend(timing::kStore.issue);
        e.store(address, 4, incoming);
        e.setReg(d, old);
    });
}

// Lists of registers. The highest register has the lowest address.

/// Calls `transfer` with each register and its offset, in order of address. Returns the size.
uint32_t forEachListed(Emitter& e, uint32_t list,
                       const std::function<void(Reg, uint32_t)>& transfer) {
    const bool isLong = std::popcount(list) > 1;
    uint32_t offset = 0;
    for (int32_t number = PC; number >= 0; --number) {
        if (!bitIsSet(list, number))
            continue;
        if (isLong && offset % 8 == 0)
            e.spend(timing::kWordPair);
        transfer(static_cast<Reg>(number), offset);
        offset += 4;
    }
    return offset;
}

void storeList(Emitter& e, Mode bank, bool decrements, Reg p, uint32_t list) {
    const Value start = e.reg(p) - (decrements ? 4 * std::popcount(list) : 0);
    forEachListed(e, list, [&](Reg number, uint32_t offset) {
        write(e, 4, start + offset, e.reg(bank, number, kStoreDataLate));
    });
    if (decrements)
        e.setReg(p, start);
}

void loadList(Emitter& e, Mode bank, bool increments, Reg p, uint32_t list) {
    e.costs(timing::kLoadWord);
    const Value start = e.reg(p);
    const uint32_t size = forEachListed(e, list, [&](Reg number, uint32_t offset) {
        e.setReg(bank, number, e.load(start + offset, 4));
    });
    if (increments)
        e.setRegEarly(p, start + size);
}

/// With the PC in the list this is a return. With `setsResult` too, the bits for LR and R12 are not
/// registers but choose R12's value.
void loadListOrReturn(Emitter& e, bool increments, Reg p, uint32_t list, bool setsResult) {
    if (!bitIsSet(list, PC)) {
        loadList(e, e.mode(), increments, p, list);
        return;
    }
    if (p == SP)
        e.returns();
    loadList(e, e.mode(), increments, p, setsResult ? list & ~(7U << R12) : list);
    if (setsResult)
        e.setRegEarly(R12, bitIsSet(list, LR) ? -1 : bitIsSet(list, R12) ? 1 : 0);
    e.testResult(e.reg(R12, timing::kLoadWord.latency));
}

void defineLists(Behaviours& b) {
    b.define(Op::stm, [](Emitter& e, bool decrements, Reg p, Imm list) {
        storeList(e, e.mode(), decrements, p, list);
    });
    b.define(Op::stmts, [](Emitter& e, bool decrements, Reg p, Imm list) {
        storeList(e, Mode::Application, decrements, p, list);
    });
    b.define(Op::pushm,
             [](Emitter& e, Imm list) { storeList(e, e.mode(), true, SP, expandList8(list)); });
    b.define(Op::ldm, [](Emitter& e, Reg p, bool increments, Imm list) {
        const bool setsResult = p == PC && bitIsSet(list, PC);
        loadListOrReturn(e, increments, setsResult ? SP : p, list, setsResult);
    });
    b.define(Op::ldmts, [](Emitter& e, Reg p, bool increments, Imm list) {
        loadList(e, Mode::Application, increments, p, list);
    });
    b.define(Op::popm, [](Emitter& e, Imm list, bool setsResult) {
        loadListOrReturn(e, true, SP, expandList8(list), setsResult);
    });
}

} // namespace

void defineTransfers(Behaviours& behaviours) {
    using enum Op;
    Behaviours& b = behaviours;
    defineLoads(b, kDouble, {lddPostInc, lddPreDec, invalid, lddDisp, lddIndexed});
    defineLoads(b, kWord, {ldwPostInc, ldwPreDec, ldwDispShort, ldwDisp, ldwIndexed});
    defineLoads(b, kHalf, {lduhPostInc, lduhPreDec, lduhDispShort, lduhDisp, lduhIndexed});
    defineLoads(b, kSignedHalf, {ldshPostInc, ldshPreDec, ldshDispShort, ldshDisp, ldshIndexed});
    defineLoads(b, kByte, {ldubPostInc, ldubPreDec, ldubDispShort, ldubDisp, ldubIndexed});
    defineLoads(b, kSignedByte, {invalid, invalid, invalid, ldsbDisp, ldsbIndexed});
    defineStores(b, kDouble, {stdPostInc, stdPreDec, invalid, stdDisp, stdIndexed});
    defineStores(b, kWord, {stwPostInc, stwPreDec, stwDispShort, stwDisp, stwIndexed});
    defineStores(b, kHalf, {sthPostInc, sthPreDec, sthDispShort, sthDisp, sthIndexed});
    defineStores(b, kByte, {stbPostInc, stbPreDec, stbDispShort, stbDisp, stbIndexed});
    defineSpecialLoads(b);
    defineSpecialStores(b);
    defineLists(b);
}

} // namespace tonebench::avr32
