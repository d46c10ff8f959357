#include "sim/cpu/engine/x64/runtime.h"

#include <cstring>

namespace tonebench::engine::x64 {
namespace {

constexpr std::array<x86::Gp, 6> kCalleeSaved = {x86::rbx, x86::rbp, x86::r12,
                                                 x86::r13, x86::r14, x86::r15};
constexpr std::array<x86::Gp, 6> kCallerSaved = {x86::rsi, x86::rdi, x86::r8,
                                                 x86::r9,  x86::r10, x86::r11};
/// A word for each node. With the pushes, it leaves the stack aligned for callHelper's own call.
constexpr int kFrameBytes = 4 * kMostNodes;
constexpr int kAbandonedBit = 32;

constexpr uint8_t kDirectJump = 0xe9;

/// `mov rax, entry` and `jmp [rax]`. Every fast form has more code than this ahead of its jumps.
std::array<uint8_t, 12> jumpThrough(const Entry& entry) {
    static_assert(offsetof(Entry, fast) == 0);
    std::array<uint8_t, 12> code = {0x48, 0xb8, 0, 0, 0, 0, 0, 0, 0, 0, 0xff, 0x20};
    const auto address = reinterpret_cast<uintptr_t>(&entry);
    std::memcpy(&code[2], &address, sizeof address);
    return code;
}

} // namespace

Runtime::Runtime(Core& core) : core_(core) {
    emitRoutines();
    recent_.fill(&findOrAdd({}));
}

Entry& Runtime::findOrAdd(Location location) {
    const auto [place, isNew] = entries_.try_emplace(location, Entry{.location = location});
    if (isNew)
        empty(place->second);
    return place->second;
}

bool Runtime::isTranslatedTarget(Location location) const {
    const auto place = entries_.find(location);
    return place != entries_.end() && place->second.isJumpTarget && !lacksFastForm(place->second);
}

void Runtime::empty(Entry& entry) const {
    entry.fast = routines_.leaveAtEntry;
    entry.careful = askForCareful_;
}

void Runtime::emitJump(x86::Assembler& as, Entry& entry) const {
    if (lacksFastForm(entry)) {
        entry.unlinkedJumps.push_front(codeSpace_.next() + as.offset());
        const auto jump = jumpThrough(entry);
        as.embed(jump.data(), jump.size());
    } else {
        as.jmp(asmjit::imm(entry.fast));
    }
}

void Runtime::setFastForm(Entry& entry, const void* code) {
    entry.fast = code;
    for (const uint8_t* place : std::exchange(entry.unlinkedJumps, {})) {
        std::array<uint8_t, 5> jump = {kDirectJump};
        const auto distance =
            static_cast<int32_t>(static_cast<const uint8_t*>(code) - (place + jump.size()));
        std::memcpy(&jump[1], &distance, sizeof distance);
        codeSpace_.patch(place, jump);
    }
}

/// The jumps that are linked to the old code stay so, and it sends them on through the entry.
void Runtime::retire(Entry& entry) {
    if (!lacksFastForm(entry))
        codeSpace_.patch(entry.fast, jumpThrough(entry));
    empty(entry);
}

Entry* Runtime::enter(Entry& entry) {
    Entry* wanted = enter_(&core_.progress(), &entry);
    if (thrown_)
        std::rethrow_exception(std::exchange(thrown_, nullptr));
    return wanted;
}

x86::Mem Runtime::stateField(const void* field, uint32_t size) const {
    const auto offset =
        reinterpret_cast<intptr_t>(field) - reinterpret_cast<intptr_t>(&core_.progress());
    return x86::ptr(kState, static_cast<int32_t>(offset), size);
}

uint64_t Runtime::callHelper(Runtime& runtime, const CallSite& site, uint32_t a, uint32_t b) {
    Progress& progress = runtime.core_.progress();
    progress.location = site.location;
    progress.budget -= site.spent;
    progress.instructions += site.instructions;
    try {
        const uint32_t result = site.helper(runtime.core_, a, b, site.constant);
        if (!runtime.core_.takeAbandonment()) {
            progress.budget += site.spent;
            progress.instructions -= site.instructions;
            return result;
        }
        ++progress.instructions;
    } catch (...) {
        runtime.thrown_ = std::current_exception();
    }
    return uint64_t{1} << kAbandonedBit;
}

void Runtime::emitRoutines() {
    using namespace x86;
    asmjit::CodeHolder code;
    codeSpace_.prepare(code);
    Assembler as(&code);
    const Progress& progress = core_.progress();
    const Mem budget = stateField(&progress.budget, 8);
    const auto here = [&as] {
        const asmjit::Label label = as.newLabel();
        as.bind(label);
        return label;
    };
    const auto storeEntryLocation = [&] {
        as.mov(rcx, qword_ptr(rax, offsetof(Entry, location.context)));
        as.mov(stateField(&progress.location.context, 8), rcx);
        as.mov(ecx, dword_ptr(rax, offsetof(Entry, location.pc)));
        as.mov(stateField(&progress.location.pc, 4), ecx);
    };

    for (const Gp& saved : kCalleeSaved)
        as.push(saved);
    as.sub(rsp, kFrameBytes);
    as.mov(kState, rdi);
    as.mov(kBudget, budget);
    as.mov(rax, rsi);
    as.jmp(qword_ptr(rax, offsetof(Entry, fast)));

    const asmjit::Label leaveAtEntry = here();
    storeEntryLocation();
    const asmjit::Label leave = here();
    as.xor_(eax, eax);
    const asmjit::Label returnRax = here();
    as.mov(budget, kBudget);
    as.add(rsp, kFrameBytes);
    for (size_t i = kCalleeSaved.size(); i-- > 0;)
        as.pop(kCalleeSaved[i]);
    as.ret();

    const asmjit::Label askForCareful = here();
    storeEntryLocation();
    as.jmp(returnRax);

    const asmjit::Label goCarefully = here();
    as.test(kBudget, kBudget);
    as.jle(leaveAtEntry);
    as.jmp(qword_ptr(rax, offsetof(Entry, careful)));

    const asmjit::Label abandon = here();
    as.pop(rax);
    as.jmp(leave);

    const asmjit::Label call = here();
    for (const Gp& saved : kCallerSaved)
        as.push(saved);
    as.mov(budget, kBudget);
    as.mov(rdi, asmjit::imm(this));
    as.mov(rsi, rax);
    as.mov(rax, asmjit::imm(&Runtime::callHelper));
    as.call(rax);
    as.mov(kBudget, budget);
    for (size_t i = kCallerSaved.size(); i-- > 0;)
        as.pop(kCallerSaved[i]);
    as.bt(rax, kAbandonedBit);
    as.jc(abandon);
    as.ret();

    const asmjit::Label stall = here();
    for (const Gp& saved : kCallerSaved)
        as.push(saved);
    as.mov(budget, kBudget);
    as.mov(rdi, asmjit::imm(&core_));
    as.mov(esi, edx);
    as.mov(edx, ecx);
    as.mov(ecx, kStallConstant.cloneAdjusted(8 * (1 + kCallerSaved.size())));
    as.call(rax);
    as.mov(kBudget, budget);
    for (size_t i = kCallerSaved.size(); i-- > 0;)
        as.pop(kCallerSaved[i]);
    as.ret();

    const auto* base = static_cast<const uint8_t*>(codeSpace_.install(code));
    const auto at = [&](const asmjit::Label& label) { return base + code.labelOffset(label); };
    enter_ = reinterpret_cast<decltype(enter_)>(const_cast<uint8_t*>(base));
    askForCareful_ = at(askForCareful);
    routines_ = {at(leave), at(leaveAtEntry), at(goCarefully), at(call), at(stall)};
}

} // namespace tonebench::engine::x64
