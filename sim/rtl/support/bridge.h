#pragma once

#include "design.h"

#define VL_TIME_STAMP64 // The runtime tells the time.
#include <verilated.h>

#include <cstring>
#include <memory>

namespace tonebench::rtl {

/// The file of that name beside the running design's Verilog, if there is one.
std::string nearby(const std::string& file);
uint32_t randomWord();

/// The part of a Design that is the same for every module.
class VerilatedDesign : public Design {
public:
    ~VerilatedDesign() override;
    void evaluate() final;

protected:
    using Construct = std::shared_ptr<VerilatedModel> (*)(VerilatedContext* context,
                                                          const char* name);

    explicit VerilatedDesign(Construct construct);
    virtual void start() = 0;
    virtual void step() = 0;
    VerilatedModel* model() const { return model_.get(); }

private:
    std::shared_ptr<VerilatedModel> model_;
    bool started_ = false;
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
    void start() override { top().eval(); }
    void step() override { Step(top().rootp); }

    bool pointsToModule(const uint8_t* place) const {
        uintptr_t word = 0;
        std::memcpy(&word, place, sizeof word);
        return word - reinterpret_cast<uintptr_t>(&symbols()) < sizeof(symbols());
    }
};

} // namespace tonebench::rtl
