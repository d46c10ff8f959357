#include "sim/cpu/engine/x64/translator.h"

#include "sim/cpu/engine/x64/block_compiler.h"

#include <bitset>

namespace tonebench::engine::x64 {
namespace {

/// An interrupt may return to any instruction, and each then starts a block: long ones would
/// multiply the code.
constexpr unsigned kMostInstructions = 24;
/// A careful form is entered shortly before a stop, so more would seldom be reached.
constexpr unsigned kMostCarefulInstructions = 6;
/// Most places where execution resumes by chance are met only a few times, and interpreted.
constexpr uint32_t kVisitsWorthACopy = 16;
constexpr uint32_t kLongestInstruction = 4;

class Translator final : public Executor {
public:
    Translator(Core& core, Interpreter& interpreter)
        : core_(core), interpreter_(interpreter), runtime_(std::make_unique<Runtime>(core)) {}

    void run() override {
        const Progress& progress = core_.progress();
        while (progress.budget > 0) {
            Entry& entry = runtime_->entryAt(progress.location);
            if (runtime_->lacksFastForm(entry)) {
                if (isChanceEntry(entry) && ++entry.visits < kVisitsWorthACopy) {
                    interpretToJump();
                    continue;
                }
                runtime_->setFastForm(entry, compile(entry, Form::Fast, kMostInstructions));
            }
            if (Entry* wanted = runtime_->enter(entry))
                wanted->careful = compile(*wanted, Form::Careful, kMostCarefulInstructions);
            if (runtime_->codeSpace().isNearlyFull())
                forgetAll();
        }
    }

    void forget(Location block) override { runtime_->retire(runtime_->entryAt(block)); }
    void forgetAll() override {
        runtime_ = std::make_unique<Runtime>(core_);
        insideBlock_.reset();
    }

private:
    static constexpr size_t kPlaces = size_t{1} << 18;
    static size_t placeOf(uint32_t pc) { return pc / 2 % kPlaces; }

    /// Whether execution is here, in the middle of translated code, only because an event or an
    /// interrupt happened to stop it. A wrong answer costs nothing but time.
    bool isChanceEntry(const Entry& entry) const {
        return !entry.isJumpTarget && insideBlock_[placeOf(entry.location.pc)];
    }

    void interpretToJump() {
        const Progress& progress = core_.progress();
        for (unsigned count = 0; count < kMostInstructions && progress.budget > 0; ++count) {
            const uint32_t pc = progress.location.pc;
            interpreter_.step();
            if (progress.location.pc - pc > kLongestInstruction)
                return;
        }
    }

    const void* compile(const Entry& entry, Form form, unsigned mostInstructions) {
        const Program program = core_.describeBlock(entry.location, mostInstructions);
        for (const Node& node : program)
            if (node.opcode == Opcode::Begin)
                insideBlock_[placeOf(node.immediate)] = true;
        return compileBlock(*runtime_, program, form);
    }

    Core& core_;
    Interpreter& interpreter_;
    std::unique_ptr<Runtime> runtime_;
    std::bitset<kPlaces> insideBlock_;
};

} // namespace

std::unique_ptr<Executor> makeTranslator(Core& core, Interpreter& interpreter) {
    return std::make_unique<Translator>(core, interpreter);
}

} // namespace tonebench::engine::x64
