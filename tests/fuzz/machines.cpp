#include "tests/fuzz/machines.h"

#include "boards/registry.h"
#include "sim/debug/inspection.h"
#include "sim/runner/insight.h"
#include "sim/runner/report.h"

#include <random>

namespace tonebench::fuzz {
namespace {

constexpr uint32_t kVectorBytes = 256;
constexpr Time kBootTime = 5 * kMillisecond;

struct Machine {
    const char* firmware;
    uint32_t ram;
};
constexpr std::array<Machine, kCores.size()> kMachines{{{"demo", 0x24000000},
                                                        {"polysynth", 0x20000000},
                                                        {"quartet", 0x20000000},
                                                        {"wavetable", 0x8000}}};

} // namespace

const Catalogue& catalogue() {
    static const Catalogue all(allBoards());
    return all;
}

const ScratchFolder& scratch() {
    static const ScratchFolder folder;
    return folder;
}

RunOptions referenceOptions() {
    RunOptions options;
    options.engine = {EngineKind::Interpreter, false};
    return options;
}

const Firmware& bundledFor(Core core) {
    static std::array<Firmware, kCores.size()> opened;
    Firmware& firmware = opened.at(size_t(core));
    if (!firmware.image)
        firmware = catalogue().open(kMachines.at(size_t(core)).firmware);
    return firmware;
}

std::unique_ptr<Simulation> bootedRun(Core core, const RunOptions& options) {
    static std::array<Snapshot, kCores.size()> snapshots;
    Snapshot& booted = snapshots.at(size_t(core));
    if (booted.parts.empty()) {
        Simulation first(bundledFor(core), {});
        first.runUntil(kBootTime);
        booted = first.save();
    }
    auto run = std::make_unique<Simulation>(bundledFor(core), options);
    run->restore(booted);
    return run;
}

uint32_t guestCodeAddress(Core core) {
    return bundledFor(core).board->rawImageAddress + (core == Core::Avr32 ? 0 : kVectorBytes);
}

uint32_t ramAddress(Core core) {
    return kMachines.at(size_t(core)).ram;
}

Firmware guestOf(Core core, std::string_view code) {
    constexpr uint32_t kArmBranch = 0xea000000;
    std::vector<uint8_t> bytes(core == Core::Avr32 ? 0 : kVectorBytes);
    std::minstd_rand random(1);
    for (uint32_t at = 0; at < bytes.size(); at += 4) {
        const uint32_t offset = random() % (code.size() + 1);
        const uint32_t vector = core == Core::CortexA9
                                    ? kArmBranch | (kVectorBytes + offset - at - 8) / 4
                                : at == 0 ? ramAddress(core) + 0x2000
                                          : (guestCodeAddress(core) + offset) | 1;
        storeValue(&bytes[at], 4, ByteOrder::Little, vector);
    }
    bytes.insert(bytes.end(), code.begin(), code.end());
    auto image = std::make_shared<Image>();
    image->segments.push_back({0, std::move(bytes)});
    return {bundledFor(core).board, "guest.bin", std::move(image), std::nullopt};
}

void lookAt(Simulation& run) {
    run.status();
    run.describePosition();
    run.trace({0, run.now() + 1, 16});
    Insight::of(run).profile();
    Insight::of(run).tasks();
    const debug::Debugger& debugger = debug::Debugger::of(run);
    debug::callStack(debugger);
    debug::disassembleAround(debugger, run.processor().pc(), 4, 4);
    run.finish();
    reportOf(run);
}

} // namespace tonebench::fuzz
