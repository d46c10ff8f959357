#pragma once

#include "sim/runner/simulation.h"
#include "tests/support/scratch_folder.h"

#include <array>

/// What the targets share: boards to run on, and a folder to put their input in.
namespace tonebench::fuzz {

enum class Core : uint8_t { Avr32, CortexM4, CortexM0, CortexA9 };
constexpr std::array<Core, 4> kCores{Core::Avr32, Core::CortexM4, Core::CortexM0, Core::CortexA9};

const Catalogue& catalogue();
const ScratchFolder& scratch();

/// The interpreter, with no idle skipping.
RunOptions referenceOptions();
/// A bundled program for the board that has this core.
const Firmware& bundledFor(Core core);
/// That program, when its clocks run and its transfers are under way.
std::unique_ptr<Simulation> bootedRun(Core core, const RunOptions& options = {});
/// Code of any kind, behind vectors that lead into it, so that a fault is not the end.
Firmware guestOf(Core core, std::string_view code);
uint32_t guestCodeAddress(Core core);
/// The start of a RAM that needs no setting up.
uint32_t ramAddress(Core core);

/// Asks all that the window and the reports would.
void lookAt(Simulation& run);

} // namespace tonebench::fuzz
