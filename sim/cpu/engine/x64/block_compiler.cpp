#include "sim/cpu/engine/x64/block_compiler.h"

#include "sim/cpu/engine/x64/access_compiler.h"

namespace tonebench::engine::x64 {
namespace {

using namespace x86;
using asmjit::Label;

class BlockCompiler : AccessCompiler {
public:
    BlockCompiler(Runtime& runtime, asmjit::CodeHolder& code, const Program& program, Form form)
        : AccessCompiler(runtime, code, program, planBlock(program, form, kValueRegisters.size())),
          progress_(runtime.core().progress()), form_(form) {}

    void emitBlock() {
        as_.bind(start_);
        emitNodes(0, program_.size());
        // Firmware that outgrows a cache takes the detours all the time, so they lie nearest.
        while (!detours_.empty() || !coldPaths_.empty()) {
            Paths& paths = detours_.empty() ? coldPaths_ : detours_;
            forgetFlags();
            paths.front()(); // It may add more.
            paths.pop_front();
        }
    }

private:
    using Paths = std::deque<std::function<void()>>;

    /// What the block has done but not yet written down.
    struct Position {
        Location location;
        uint32_t spent = 0;
        uint32_t instructions = 0; ///< Finished ones.
    };

    void emitNodes(size_t first, size_t end) {
        for (size_t index = first; index < end; ++index) {
            if (!plan_[index].needed)
                continue;
            const Node& node = program_[index];
            switch (node.opcode) {
            case Opcode::Begin: emitBegin(index); break;
            case Opcode::Spend: position_.spent += node.immediate; break;
            case Opcode::Bound: break;
            case Opcode::Stall:
                as_.sub(kBudget, inRegister(node.a, eax).r64());
                forgetFlags();
                break;
            case Opcode::Set: emitSet(node); break;
            case Opcode::Float: emitFloat(index); break;
            case Opcode::Load:
            case Opcode::Store: emitAccess(index); break;
            case Opcode::Call:
                emitCall(node, node.a, node.b, position_);
                keep(index, eax);
                break;
            case Opcode::StallIf:
            case Opcode::CallIf: emitCallIf(index); break;
            case Opcode::If:
                emitIf(index);
                index = node.immediate - 1;
                break;
            case Opcode::Aside:
                emitAside(index);
                index = node.immediate - 1;
                break;
            case Opcode::Jump: emitJump(node); break;
            case Opcode::Resume:
                settle(position_.spent, position_.instructions + 1);
                as_.jmp(asmjit::imm(runtime_.routines().leave));
                break;
            default: emitValue(index);
            }
        }
    }

    void emitFloat(size_t index) {
        const Node& node = program_[index];
        const FloatLabels labels{as_.newLabel(), as_.newLabel(), as_.newLabel()};
        emitHostFloat(node, labels);
        as_.bind(labels.done);
        keep(index, eax);
        coldPaths_.emplace_back([=, this, &node, position = position_] {
            emitTinyFloat(node, labels);
            as_.bind(labels.unusual);
            move(runtime_.stateField(&runtime_.core().addend(), 4), inRegister(node.c, eax));
            emitCall(node, node.a, node.b, position);
            as_.jmp(labels.done);
        });
    }

    void emitAccess(size_t index) {
        const Node& node = program_[index];
        const FastMap& map = runtime_.core().fastMap();
        const bool hasWindow =
            !map.window().bytes.empty() && !(node.opcode == Opcode::Store && map.guarded());
        const Label outside = as_.newLabel();
        const Label slow = as_.newLabel();
        const Label done = as_.newLabel();
        emitTransfer(index, hasWindow ? emitWindowCheck(node, outside) : emitLookUp(node, slow));
        as_.bind(done);
        forgetFlags();
        if (node.opcode == Opcode::Load)
            keep(index, workspace(index));

        coldPaths_.emplace_back([=, this, &node, position = position_] {
            if (hasWindow) {
                as_.bind(outside);
                emitTransfer(index, emitLookUp(node, slow));
                as_.jmp(done);
            }
            as_.bind(slow);
            if (FastMap::surchargeOf(node.immediate) != 0) {
                const Label slowest = as_.newLabel();
                emitTransfer(index, emitSurchargedLookUp(node, slowest));
                as_.jmp(done);
                as_.bind(slowest);
            }
            emitDeferred(index);
            emitCall(node, node.a, node.b, position);
            if (node.opcode == Opcode::Load)
                move(workspace(index), eax);
            as_.jmp(done);
        });
    }

    void emitCall(const Node& node, Operand first, Operand second, const Position& position) {
        move(edx, place(first));
        move(ecx, place(second));
        if (node.opcode == Opcode::StallIf) {
            as_.mov(rax, asmjit::imm(node.helper));
            as_.mov(kStallConstant, node.immediate);
            settle(position.spent, 0);
            as_.call(asmjit::imm(runtime_.routines().callStall));
            if (position.spent != 0)
                as_.add(kBudget, position.spent);
        } else {
            as_.mov(rax, asmjit::imm(
                             runtime_.keep({Core::helperOf(node), node.immediate, position.location,
                                            position.spent, position.instructions})));
            as_.call(asmjit::imm(runtime_.routines().callHelper));
        }
        forgetFlags();
    }

    /// `emitBody` is called later, for code off the main path that comes back to it.
    template <typename Body>
    void emitDetour(const Node& node, Body emitBody) {
        const Label detour = as_.newLabel();
        const Label done = as_.newLabel();
        as_.j(emitTest(node, node.test), detour);
        as_.bind(done);
        forgetFlags();
        detours_.emplace_back([=, this, position = position_] {
            as_.bind(detour);
            position_ = position;
            emitBody();
            as_.jmp(done);
        });
    }

    void emitCallIf(size_t index) {
        const Node& node = program_[index];
        emitDetour(node, [=, this, &node] {
            emitDeferred(index);
            emitCall(node, node.c, node.d, position_);
        });
    }

    void emitAside(size_t index) {
        emitDetour(program_[index], [=, this] { emitNodes(index + 1, program_[index].immediate); });
    }

    void emitBegin(size_t index) {
        const Node& node = program_[index];
        position_.location = {node.context, node.immediate};
        position_.instructions += index > 0 ? 1 : 0;
        if (!plan_[index].budgetCheck)
            return;
        const Label tooLittle = as_.newLabel();
        as_.cmp(kBudget, *plan_[index].budgetCheck);
        as_.jle(tooLittle);
        forgetFlags();
        coldPaths_.emplace_back([=, this, position = position_] {
            as_.bind(tooLittle);
            emitDeferred(index);
            settle(position.spent, position.instructions);
            emitCarefulJump(runtime_.entryAt(position.location));
        });
    }

    void emitCarefulJump(const Entry& entry) {
        as_.mov(rax, asmjit::imm(&entry));
        as_.jmp(asmjit::imm(runtime_.routines().goCarefully));
    }

    void emitIf(size_t index) {
        const Node& node = program_[index];
        const Label otherwise = as_.newLabel();
        const Position before = position_;
        as_.j(emitTest(node, opposite(node.test)), otherwise);
        const auto flagsBefore = compared_;
        emitDeferred(index);
        emitNodes(index + 1, node.immediate);
        position_ = before;
        compared_ = flagsBefore;
        as_.bind(otherwise);
    }

    void emitJump(const Node& node) {
        settle(position_.spent, position_.instructions + 1);
        const Location target{node.context, node.a.number};
        if (!node.a.isConstant) {
            emitComputedJump(node);
        } else if (form_ == Form::Fast &&
                   target == Location{program_[0].context, program_[0].immediate}) {
            as_.jmp(start_);
        } else {
            Entry& entry = runtime_.entryAt(target);
            entry.isJumpTarget |= form_ == Form::Fast;
            if (entry.isJumpTarget)
                runtime_.emitJump(as_, entry);
            else // The stop is so near that a fast form would not pay.
                emitCarefulJump(entry);
        }
    }

    void emitComputedJump(const Node& node) {
        const Label miss = as_.newLabel();
        const Gp pc = inRegister(node.a, edx);
        as_.mov(ecx, pc);
        as_.shr(ecx, 1);
        as_.xor_(ecx, static_cast<int32_t>(Location::hashOfContext(node.context)));
        as_.and_(ecx, Runtime::kRecentEntries - 1);
        as_.mov(rax, asmjit::imm(runtime_.recentEntries()));
        as_.mov(rax, qword_ptr(rax, rcx, 3));
        as_.mov(rcx, node.context);
        as_.cmp(pc, dword_ptr(rax, offsetof(Entry, location.pc)));
        as_.jne(miss);
        as_.cmp(rcx, qword_ptr(rax, offsetof(Entry, location.context)));
        as_.jne(miss);
        as_.jmp(qword_ptr(rax, offsetof(Entry, fast)));

        as_.bind(miss);
        as_.mov(runtime_.stateField(&progress_.location.pc, 4), pc);
        as_.mov(runtime_.stateField(&progress_.location.context, 8), rcx);
        as_.jmp(asmjit::imm(runtime_.routines().leave));
    }

    void settle(uint32_t spent, uint32_t instructions) {
        if (spent != 0)
            as_.sub(kBudget, spent);
        if (instructions != 0)
            as_.add(runtime_.stateField(&progress_.instructions, 8), instructions);
    }

    const Progress& progress_;
    Form form_;
    Label start_ = as_.newLabel();
    Position position_;
    Paths detours_;
    Paths coldPaths_;
};

} // namespace

const void* compileBlock(Runtime& runtime, const Program& program, Form form) {
    asmjit::CodeHolder code;
    runtime.codeSpace().prepare(code);
    BlockCompiler(runtime, code, program, form).emitBlock();
    return runtime.codeSpace().install(code);
}

} // namespace tonebench::engine::x64
