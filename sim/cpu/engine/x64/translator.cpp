#include "sim/cpu/engine/x64/translator.h"

#include "sim/cpu/engine/x64/block_compiler.h"

#include <bitset>

namespace tonebench::engine::x64 {
namespace {

/// A block runs on past conditional jumps, so the end of a longer one would seldom be reached.
constexpr unsigned kMostInstructions = 32;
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

    /// Ends a block where translated code begins. Otherwise each place that an interrupt returns
    /// to would get its own copy of all that follows.
    void rejoin(Program& program) const {
        const auto start = std::find_if(program.begin() + 1, program.end(), [&](const Node& node) {
            return node.opcode == Opcode::Begin &&
                   runtime_->isTranslatedTarget({node.context, node.immediate});
        });
        if (start == program.end())
            return;
        *start = {.opcode = Opcode::Jump, .a = {start->immediate}, .context = start->context};
        program.erase(start + 1, program.end());
    }

    const void* compile(const Entry& entry, Form form, unsigned mostInstructions) {
        Program program = core_.describeBlock(entry.location, mostInstructions);
        if (form == Form::Fast && isChanceEntry(entry))
            rejoin(program);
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
