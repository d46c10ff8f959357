#include "sim/cpu/engine/x64/translator.h"

#include "sim/cpu/engine/x64/block_compiler.h"

namespace tonebench::engine::x64 {
namespace {

/// An interrupt may return to any instruction, and each then starts a block: long ones would
/// multiply the code.
constexpr unsigned kMostInstructions = 24;
/// Beyond this, everything is translated afresh.
constexpr size_t kMostCodeBytes = size_t{32} << 20;

class Translator final : public Executor {
public:
    explicit Translator(Core& core) : core_(core), runtime_(std::make_unique<Runtime>(core)) {}

    void run() override {
        const Progress& progress = core_.progress();
        while (progress.budget > 0) {
            Entry& entry = runtime_->entryAt(progress.location);
            if (runtime_->lacksFastForm(entry))
                entry.fast = compile(entry, Form::Fast);
            if (Entry* wanted = runtime_->enter(entry))
                wanted->careful = compile(*wanted, Form::Careful);
            if (runtime_->codeBytes() > kMostCodeBytes)
                forgetAll();
        }
    }

    void forget(Location block) override { runtime_->empty(runtime_->entryAt(block)); }
    void forgetAll() override { runtime_ = std::make_unique<Runtime>(core_); }

private:
    const void* compile(const Entry& entry, Form form) {
        return compileBlock(*runtime_, core_.describeBlock(entry.location, kMostInstructions),
                            form);
    }

    Core& core_;
    std::unique_ptr<Runtime> runtime_;
};

} // namespace

std::unique_ptr<Executor> makeTranslator(Core& core) {
    return std::make_unique<Translator>(core);
}

} // namespace tonebench::engine::x64
