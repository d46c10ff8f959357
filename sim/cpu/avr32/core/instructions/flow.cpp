// Branches, calls and returns.

#include "sim/cpu/avr32/core/instructions/behaviours.h"

namespace tonebench::avr32 {
namespace {

void callThrough(Emitter& e, Value pointer) {
    e.costs(timing::kLoadWord);
    e.setReg(PC, e.load(pointer, 4));
    e.link();
}

void returnWith(Emitter& e, Reg source) {
    const Value result = source == SP ? 0 : source == LR ? -1 : source == PC ? 1 : e.reg(source);
    e.returns();
    e.setReg(PC, e.reg(LR));
    e.setReg(R12, result);
    e.testResult(result);
}

void returnFromCall(Emitter& e, SystemRegister status, SystemRegister address) {
    e.drain();
    e.leaveThrough<&Core::returnFromCall>(static_cast<uint32_t>(status),
                                          static_cast<uint32_t>(address));
}

} // namespace

void defineFlow(Behaviours& behaviours) {
    Behaviours& b = behaviours;
    b.define({Op::brShort, Op::brLong},
             [](Emitter& e, Cond c, Imm distance) { e.branchIf(c, e.pc() + distance); });
    b.define(Op::rjmp, [](Emitter& e, Imm distance) { e.branchIf(Cond::Al, e.pc() + distance); });

    b.define({Op::rcallShort, Op::rcallLong},
             [](Emitter& e, Imm distance) { e.callDirect(e.pc() + distance); });
    b.define(Op::icall, [](Emitter& e, Reg d) {
        e.setReg(PC, e.reg(d));
        e.link();
    });
    b.define(Op::mcall, [](Emitter& e, Reg p, Imm k) { callThrough(e, (e.reg(p) & ~3U) + k); });
    b.define(Op::acall, [](Emitter& e, Imm k) {
        callThrough(e, e.get(e.core().systemRegister(SystemRegister::Acba)) + k);
    });
    b.define(Op::retCond, [](Emitter& e, Cond c, Reg source) {
        e.finishIf(e.holds(c), [&] { returnWith(e, source); });
    });
    b.define(Op::frs, [](Emitter& e) { e.forgetReturns(); });

    b.define(Op::scall, [](Emitter& e) {
        e.drain();
        e.leaveThrough<&Core::supervisorCall>();
    });
    b.define(Op::rets, [](Emitter& e) {
        if (e.mode() > Mode::Supervisor)
            e.setReg(PC, e.reg(LR));
        else if (e.requirePrivilege())
            returnFromCall(e, SystemRegister::RsrSup, SystemRegister::RarSup);
    });
    b.define(Op::retd, [](Emitter& e) {
        if (e.requirePrivilege())
            returnFromCall(e, SystemRegister::RsrDbg, SystemRegister::RarDbg);
    });
    b.define(Op::rete, [](Emitter& e) {
        e.drain();
        if (e.mode() > Mode::Supervisor)
            e.leaveThrough<&Core::returnFromEvent>();
        else
            e.raise(Exception::PrivilegeViolation);
    });
}

} // namespace tonebench::avr32
