#pragma once

#include "boards/stacksynth/mixer.h"
#include "boards/stacksynth/module.h"
#include "boards/stacksynth/relay.h"
#include "sim/devices/common/unmodelled_block.h"

namespace tonebench::stacksynth {

/// Modules side by side, from west to east, on one CAN bus.
///
/// The module in focus is the machine that the runner sees. At fixed times it brings the others up
/// to its own time, and only then does anything pass between them.
class Stack final : public Board {
public:
    struct Options {
        size_t modules = 1;
        size_t focus = 0;
        bool hasExpander = false;
    };

    Stack(const Options& options, const EngineOptions& engine);

    System& system() override { return modules_[focus_].system(); }
    void load(const Image& image) override;
    void reset() override;
    void setControl(size_t control, double value) override;
    void stepKnob(size_t control, bool clockwise) override;
    double indicator(size_t indicator) override;
    Picture picture(size_t indicator) override;
    bool sendSerial(uint8_t byte) override;
    std::optional<Socket> socket() override;

private:
    std::deque<Module> makeModules(const Options& options, const EngineOptions& engine);
    void joinModules();
    Module& caughtUp(size_t index);
    void meet();
    void noteTransfer(const CanBus::Transfer& transfer);

    size_t focus_;
    std::deque<Module> modules_;
    CanBus can_;
    BusFrame frame_;
    Event frameEnd_;
    std::optional<UnmodelledBlock> bitBand_;
    // A single module needs none of these.
    std::deque<Relay> relays_;
    std::optional<Mixer> mixer_;
    std::optional<Event> meeting_;
};

} // namespace tonebench::stacksynth
