#pragma once

#include "design.h"

#define VL_TIME_STAMP64 // The runtime tells the time.
#include <verilated.h>

#include <cstring>
#include <memory>
#include <utility>

namespace tonebench::rtl {

/// The file of that name beside the running design's Verilog, if there is one.
std::string nearby(const std::string& file);
uint32_t randomWord();

/// The design whose generated code this thread is in.
inline constinit thread_local Design* runningDesign = nullptr;
/// Unwinds generated code that cannot go on.
struct Abandoned {};

/// The part of a Design that is the same for every module.
class VerilatedDesign : public Design {
public:
    ~VerilatedDesign() override;

protected:
    using Construct = std::shared_ptr<VerilatedModel> (*)(VerilatedContext* context,
                                                          const char* name);

    explicit VerilatedDesign(Construct construct);
    VerilatedModel* model() const { return model_.get(); }

    template <typename Code>
    void enter(Code generated) {
        runningDesign = this;
        try {
            generated();
        } catch (const Abandoned&) {
            // The messages hold the reason.
        }
        runningDesign = nullptr;
    }

private:
    std::shared_ptr<VerilatedModel> model_;
};

/// `Step` is the generated evaluation itself, without the bookkeeping for threads around it.
template <typename Model, auto Step>
class Bridge final : public VerilatedDesign {
public:
    Bridge()
        : VerilatedDesign(
              [](VerilatedContext* context, const char* name) -> std::shared_ptr<VerilatedModel> {
                  return std::make_shared<Model>(context, name);
              }) {}

    void evaluate() override {
        enter([this] { std::exchange(started_, true) ? Step(top().rootp) : top().eval(); });
    }
    void runWhileQuiet(uint64_t& cycles, uint64_t until) override {
        enter([&] { clockWhileQuiet(*top().rootp, cycles, until); });
    }

    auto& symbols() const { return *top().rootp->vlSymsp; }

    /// A module's variables lie between its pointers to other modules and that to the symbols.
    template <typename Module>
    void addState(Module& module, void (*initialize)(Module*)) {
        auto* begin = reinterpret_cast<uint8_t*>(&module) + sizeof(VerilatedModule);
        const auto* end = reinterpret_cast<const uint8_t*>(&module.vlSymsp);
        while (begin < end && pointsToModule(begin))
            begin += sizeof(void*);
        state.emplace_back(begin, end - begin);
        std::memset(begin, 0, end - begin); // Its padding too, so that snapshots compare equal.
        initialize(&module);
    }

private:
    Model& top() const { return *static_cast<Model*>(model()); }

    /// With all of it in view, the compiler drops most of what a falling edge would do.
    [[gnu::flatten]] void clockWhileQuiet(auto& root, uint64_t& cycles, uint64_t until) {
        if constexpr (requires { root.clk = 1; }) {
            const uint64_t before = outputsOf(root);
            while (cycles < until && outputsOf(root) == before && !messages.any()) {
                ++cycles;
                root.clk = 1;
                Step(&root);
                root.clk = 0;
                Step(&root);
            }
        }
    }

    /// Ports of the wrong shape must compile too, so that they can be refused in plain words.
    static uint64_t outputsOf(const auto& root) {
        uint64_t all = 0;
        if constexpr (requires { uint16_t{root.audio_left}; })
            all |= uint64_t{root.audio_left};
        if constexpr (requires { uint16_t{root.audio_right}; })
            all |= uint64_t{root.audio_right} << 16;
        if constexpr (requires { uint8_t{root.pins_out}; })
            all |= uint64_t{root.pins_out} << 32;
        if constexpr (requires { uint8_t{root.pins_drive}; })
            all |= uint64_t{root.pins_drive} << 40;
        if constexpr (requires { uint8_t{root.irq}; })
            all |= uint64_t{root.irq} << 48;
        return all;
    }

    bool pointsToModule(const uint8_t* place) const {
        uintptr_t word = 0;
        std::memcpy(&word, place, sizeof word);
        return word - reinterpret_cast<uintptr_t>(&symbols()) < sizeof(symbols());
    }

    bool started_ = false;
};

} // namespace tonebench::rtl
