#include "sim/runner/add_ons.h"

#include "sim/kernel/error.h"
#include "sim/rtl/compiler.h"
#include "sim/rtl/expansion.h"

namespace tonebench {
namespace {

StereoLevel sumOf(StereoLevel one, StereoLevel other) {
    return {one.left + other.left, one.right + other.right};
}

} // namespace

struct CompiledModule : VerilogModule {
    rtl::Blueprint blueprint;
};

CompiledModules compileModules(const Firmware& firmware, const RunOptions& options) {
    std::vector<VerilogModule> modules = options.verilog;
    if (firmware.bundled && firmware.bundled->verilog) {
        const VerilogModule& own = *firmware.bundled->verilog;
        if (std::none_of(modules.begin(), modules.end(),
                         [&own](const auto& module) { return module.address == own.address; }))
            modules.insert(modules.begin(), own);
    }
    CompiledModules compiled;
    compiled.reserve(modules.size());
    for (const VerilogModule& module : modules)
        compiled.push_back(
            std::make_shared<CompiledModule>(CompiledModule{module, rtl::compile(module.file)}));
    return compiled;
}

struct AddOns::Inside {
    struct Step {
        Time time = 0;
        StereoLevel level;
    };
    /// The jack takes steps in order of time, so the board's wait here for the peripherals'.
    struct State {
        StereoLevel board;
        StereoLevel boardShown;
        StereoLevel added;
        uint64_t oldest = 0;
        uint64_t waiting = 0;
        std::array<Step, 1024> steps;
    } state;
    std::optional<rtl::Expansion> expansion;
};

AddOns::AddOns(Board& board, const CompiledModules& modules, Outputs outputs)
    : inside_(std::make_unique<Inside>()), outputs_(std::move(outputs)) {
    std::optional<Socket> socket = board.socket();
    if (!socket)
        throw InputError("this board has no place for a peripheral; leave out --verilog");
    Inside::State& state = inside_->state;
    board.system().savedState().add("added sound", bytesOf(state));
    rtl::Expansion& expansion = inside_->expansion.emplace(
        board.system(), std::move(*socket), [this, &state](Time time, StereoLevel level) {
            mixUntil(time);
            state.added = level;
            outputs_.jack(time, sumOf(state.board, level));
            outputs_.graphs(time, sumOf(state.boardShown, level));
        });
    for (const auto& module : modules)
        expansion.attach(module->file, module->blueprint, module->address);
}

AddOns::~AddOns() = default;

void AddOns::reset() {
    inside_->expansion->reset();
}

void AddOns::boardStepped(Time time, StereoLevel level) {
    Inside::State& state = inside_->state;
    if (state.waiting == state.steps.size())
        passOldestStep();
    state.steps[(state.oldest + state.waiting++) % state.steps.size()] = {time, level};
}

void AddOns::boardShown(Time time, StereoLevel level) {
    inside_->state.boardShown = level;
    outputs_.graphs(time, sumOf(level, inside_->state.added));
}

void AddOns::mixUntil(Time time) {
    const Inside::State& state = inside_->state;
    while (state.waiting != 0 && state.steps[state.oldest].time <= time)
        passOldestStep();
}

void AddOns::passOldestStep() {
    Inside::State& state = inside_->state;
    const Inside::Step& step = state.steps[state.oldest];
    state.board = step.level;
    outputs_.jack(step.time, sumOf(step.level, state.added));
    state.oldest = (state.oldest + 1) % state.steps.size();
    --state.waiting;
}

} // namespace tonebench
