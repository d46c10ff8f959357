#pragma once

#include "sim/cpu/engine/executor.h"

#include <array>
#include <unordered_map>

namespace tonebench::engine {

/// The portable reference. It takes one instruction at a time, and every access goes through the
/// front end's full memory model, so that it checks the translator's short cuts.
class Interpreter final : public Executor {
public:
    explicit Interpreter(Core& core) : core_(core) {}

    void step();
    void run() override;
    void forget(Location block) override;
    void forgetAll() override;

private:
    using Programs = std::unordered_map<Location, Program, Location::Hash>;

    const Program& programAt(Location location);
    void execute(const Program& program);

    Core& core_;
    Programs programs_;
    std::array<const Programs::value_type*, 4096> recent_{};
    std::array<uint32_t, kMostNodes> results_{};
};

} // namespace tonebench::engine
