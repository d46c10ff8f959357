// The status register, system registers, caches, TLB, sleep and breakpoint.

#include "sim/cpu/avr32/core/instructions/behaviours.h"

namespace tonebench::avr32 {
namespace {

constexpr unsigned kConditionFlags = 4;

/// Starts an instruction of the privileged kind, and returns whether it may go on.
bool beginSystem(Emitter& e, bool privileged = true) {
    e.costs(timing::kSystem);
    return !privileged || e.requirePrivilege();
}

bool isPrivileged(SystemRegister name) {
    return name != SystemRegister::Jecr && name != SystemRegister::Josp;
}

/// The mode may change, so the next instruction is looked up afresh.
void replaceStatus(Emitter& e, Value status) {
    e.drain();
    e.spend(timing::kSystem.issue);
    e.leaveThrough<&Core::jumpWithStatus>(e.nextPc(), status);
}

void changeStatusBit(Emitter& e, unsigned position, bool set) {
    if (position >= sr::kGlobalMask && !e.requirePrivilege())
        return;
    if (position >= sr::kMode || position == sr::kRemap) {
        const Value status = e.call<&Core::readSystemRegister>(0);
        replaceStatus(e, withField(status, position, 1, set));
        return;
    }
    e.setStatusBit(position, set);
    if (position >= sr::kGlobalMask && !set)
        e.call<&Core::pollRequests>();
}

void defineStatus(Behaviours& b) {
    b.define(Op::ssrf, [](Emitter& e, Imm position) { changeStatusBit(e, position, true); });
    b.define(Op::csrf, [](Emitter& e, Imm position) { changeStatusBit(e, position, false); });
    b.define(Op::csrfcz, [](Emitter& e, Imm position) {
        if (position >= sr::kGlobalMask && !e.requirePrivilege())
            return;
        const Value bit = e.statusBit(position);
        e.setCarry(bit);
        e.setStatusBit(sr::kZero, bit);
    });
    b.define(Op::mustr, [](Emitter& e, Reg d) {
        Value flags = 0;
        for (unsigned position = 0; position < kConditionFlags; ++position)
            flags = flags | e.statusBit(position) << position;
        e.setReg(d, flags);
    });
    b.define(Op::musfr, [](Emitter& e, Reg s) {
        for (unsigned position = 0; position < kConditionFlags; ++position)
            e.setStatusBit(position, field(e.reg(s), position, 1));
    });
}

void defineSystemRegisters(Behaviours& b) {
    b.define(Op::mfsr, [](Emitter& e, Reg d, SystemRegister name) {
        if (beginSystem(e, isPrivileged(name)))
            e.setReg(d, e.call<&Core::readSystemRegister>(static_cast<uint32_t>(name)));
    });
    b.define(Op::mtsr, [](Emitter& e, SystemRegister name, Reg s) {
        if (!beginSystem(e, isPrivileged(name)))
            return;
        if (name == SystemRegister::Sr)
            replaceStatus(e, e.reg(s));
        else
            e.call<&Core::writeSystemRegister>(static_cast<uint32_t>(name), e.reg(s));
    });
    b.define(Op::mfdr, [](Emitter& e, Reg d, Imm address) {
        if (beginSystem(e))
            e.setReg(d, e.call<&Core::accessDebugRegister>(address));
    });
    b.define(Op::mtdr, [](Emitter& e, Imm address, Reg /*source*/) {
        if (beginSystem(e))
            e.call<&Core::accessDebugRegister>(address);
    });
}

template <auto kMethod>
void defineTlb(Behaviours& b, Op op) {
    b.define(op, [](Emitter& e) {
        if (beginSystem(e))
            e.call<kMethod>();
    });
}

} // namespace

void defineControl(Behaviours& behaviours) {
    Behaviours& b = behaviours;
    defineStatus(b);
    defineSystemRegisters(b);
    defineTlb<&Core::readTlb>(b, Op::tlbr);
    defineTlb<&Core::writeTlb>(b, Op::tlbw);
    defineTlb<&Core::searchTlb>(b, Op::tlbs);

    b.define(Op::nop, [](Emitter& /*e*/) {});
    b.define(Op::cache, [](Emitter& e, Reg p, Imm k, Imm operation) {
        if (beginSystem(e))
            e.call<&Core::maintainCache>(e.reg(p) + k, operation);
    });
    b.define(Op::pref, [](Emitter& e, Reg p, Imm k) { e.call<&Core::prefetch>(e.reg(p) + k); });
    b.define(Op::sync, [](Emitter& e, Imm /*kind*/) { e.call<&Core::synchronize>(); });
    b.define(Op::sleep, [](Emitter& e, Imm mode) {
        e.drain();
        if (e.requirePrivilege())
            e.call<&Core::sleep>(mode);
    });
    b.define(Op::breakpoint, [](Emitter& e) {
        e.drain();
        e.spend(timing::kSystem.issue);
        e.leaveThrough<&Core::breakpoint>();
    });
}

} // namespace tonebench::avr32
