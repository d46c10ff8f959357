// Loads and stores. Registers change only after the last access, so that a fault can restart them.

#include "sim/cpu/arm/common/instructions/behaviours.h"

namespace tonebench::arm {
namespace {

void updateBase(Emitter& e, const Address& address) {
    if (address.newBase)
        e.writeBack(address.base, *address.newBase);
}

void transferWords(Emitter& e, bool loads, std::span<const Reg> regs, const Address& address) {
    std::array<Value, 16> loaded;
    e.costs(Work::Multiple, regs.size());
    for (size_t index = 0; index < regs.size(); ++index) {
        if (loads)
            loaded[index] = e.load(address.at + 4 * index, 4);
        else
            e.store(address.at + 4 * index, 4, e.reg(regs[index]));
    }
    updateBase(e, address);
    for (size_t index = 0; loads && index < regs.size(); ++index)
        e.setLoaded(regs[index], loaded[index]);
}

} // namespace

Address offsetFrom(Emitter& e, Reg base, uint32_t offset, bool up) {
    return {e.addressReg(base) + (up ? offset : -offset)};
}

Address indexedFrom(Emitter& e, Reg base, Reg index, unsigned shift) {
    return {.at = e.addressReg(base) + (e.addressReg(index) << shift), .indexed = true};
}

Address steppedFrom(Emitter& e, Reg base, Value offset, bool before, bool up, bool writeBack) {
    const Value start = e.addressReg(base);
    const Value stepped = start + (up ? offset : -offset);
    return {before ? stepped : start, base, writeBack ? std::optional(stepped) : std::nullopt};
}

Address blockFrom(Emitter& e, Reg base, unsigned words, bool down, bool writeBack) {
    return steppedFrom(e, base, 4 * words, down, !down, writeBack);
}

void load(Emitter& e, Reg t, const Address& address, unsigned size, bool isSigned) {
    e.costs(Work::Load);
    const Value value = e.load(address.at, size | kMayBeUnaligned);
    updateBase(e, address);
    e.setLoaded(t, isSigned ? signedField(value, 0, 8 * size) : value);
}

void store(Emitter& e, Reg t, const Address& address, unsigned size) {
    e.costs(address.indexed ? Work::StoreIndexed : Work::Store);
    e.store(address.at, size | kMayBeUnaligned, e.reg(t));
    updateBase(e, address);
}

void transfer(Emitter& e, bool loads, Reg t, const Address& address, unsigned size) {
    if (loads)
        load(e, t, address, size);
    else
        store(e, t, address, size);
}

void transferPair(Emitter& e, bool loads, Reg t, Reg second, const Address& address) {
    transferWords(e, loads, std::array{t, second}, address);
}

void transferList(Emitter& e, bool loads, Reg base, uint32_t list, bool down, bool writeBack,
                  bool oneHigher) {
    if (list == 0)
        return e.undefined();
    std::array<Reg, 16> regs{};
    unsigned count = 0;
    for (; list != 0; list &= list - 1)
        regs[count++] = std::countr_zero(list);
    Address address = blockFrom(e, base, count, down, writeBack);
    address.at = address.at + (oneHigher ? 4 : 0);
    transferWords(e, loads, std::span(regs).first(count), address);
}

void transferSingles(Emitter& e, bool loads, Reg first, unsigned count, const Address& address) {
    if (count == 0 || count > 32 || first + count > e.singleCount())
        return e.undefined();
    e.useFpu();
    std::array<Value, 32> stored;
    for (unsigned index = 0; !loads && index < count; ++index)
        stored[index] = e.single(first + index);
    e.costs(count > 1 ? Work::Multiple : loads ? Work::Load : Work::StoreIndexed, count);
    for (unsigned index = 0; index < count; ++index) {
        if (loads)
            e.setSingle(first + index, e.load(address.at + 4 * index, 4));
        else
            e.store(address.at + 4 * index, 4, stored[index]);
    }
    updateBase(e, address);
}

void loadExclusive(Emitter& e, Reg t, const Address& address, unsigned size) {
    e.costs(Work::Load);
    e.setReg(t, e.load(address.at, size));
    e.set(e.state().exclusive, 1);
}

void storeExclusive(Emitter& e, Reg status, Reg t, const Address& address, unsigned size) {
    e.costs(Work::Load); // Its status comes back as a load's data does.
    e.finishIf(!e.get(e.state().exclusive), [&] { e.setReg(status, 1); });
    e.store(address.at, size, e.reg(t));
    e.set(e.state().exclusive, 0);
    e.setReg(status, 0);
}

void loadExclusivePair(Emitter& e, Reg t, Reg second, Reg base) {
    transferPair(e, true, t, second, offsetFrom(e, base, 0));
    e.set(e.state().exclusive, 1);
}

void storeExclusivePair(Emitter& e, Reg status, Reg t, Reg second, Reg base) {
    e.finishIf(!e.get(e.state().exclusive), [&] { e.setReg(status, 1); });
    transferPair(e, false, t, second, offsetFrom(e, base, 0));
    e.set(e.state().exclusive, 0);
    e.setReg(status, 0);
}

void tableBranch(Emitter& e, Reg base, bool halfwords, Reg index) {
    const Value table = base == PC ? e.pcValue() : e.addressReg(base);
    const Value entry = table + (e.addressReg(index) << halfwords);
    e.costs(Work::Load);
    e.jump(e.pcValue() + (e.load(entry, (halfwords ? 2 : 1) | kMayBeUnaligned) << 1), Flow::Table);
}

void callRegister(Emitter& e, Reg m) {
    e.exchange(e.reg(m), Flow::Register);
    e.link();
}

} // namespace tonebench::arm
