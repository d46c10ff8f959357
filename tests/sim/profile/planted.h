#pragma once

#include "boards/registry.h"
#include "programs/faults.h"
#include "sim/runner/insight.h"
#include "sim/runner/simulation.h"

#include <gmock/gmock.h>

namespace tonebench {

/// The byte after it in an image picks the fault.
constexpr std::string_view kMark = "which fault?";

inline const Catalogue& catalogue() {
    static const Catalogue all(allBoards(), BUNDLED);
    return all;
}

inline Firmware changed(Firmware firmware, const std::function<void(Image&)>& change) {
    Image image = *firmware.image;
    change(image);
    firmware.image = std::make_shared<Image>(std::move(image));
    return firmware;
}

inline Firmware stripped(Firmware firmware) {
    return changed(std::move(firmware), [](Image& image) {
        image.symbols.clear();
        image.debug = {};
    });
}

inline Firmware planted(const std::string& board, Fault fault) {
    return changed(catalogue().open(PROGRAMS "/" + board + ".elf", board), [fault](Image& image) {
        for (Segment& segment : image.segments) {
            const auto place =
                std::search(segment.bytes.begin(), segment.bytes.end(), kMark.begin(), kMark.end());
            if (place != segment.bytes.end())
                place[static_cast<ptrdiff_t>(kMark.size())] = fault;
        }
    });
}

inline RunOptions optionsFor(const std::string& board, Time duration = 150 * kMillisecond) {
    RunOptions options;
    options.duration = duration;
    if (board == "stk1000")
        options.presses = {{"SW0", 20 * kMillisecond, kSecond}};
    if (board == "de1soc") // Its keys interrupt as they are let go.
        options.presses = {{"KEY0", 10 * kMillisecond, 20 * kMillisecond}};
    return options;
}

inline std::unique_ptr<Simulation> ran(Firmware firmware, RunOptions options) {
    auto simulation = std::make_unique<Simulation>(std::move(firmware), std::move(options));
    simulation->runUntil(kNever);
    simulation->finish();
    return simulation;
}

} // namespace tonebench
