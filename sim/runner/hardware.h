#pragma once

#include "sim/runner/add_ons.h"
#include "sim/runner/companion.h"
#include "sim/runner/firmware.h"

namespace tonebench {

/// `voice.v@0x40400000`. Throws InputError.
VerilogModule parseVerilogModule(std::string_view text);

/// The board with its settings and twins, and the firmware loaded. The companion is read if it is
/// needed and not given. Throws InputError.
std::unique_ptr<Board> buildBoard(const Firmware& firmware, const RunOptions& options,
                                  std::optional<Companion>& companion);

} // namespace tonebench
