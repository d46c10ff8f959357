#pragma once

#include "sim/runner/board.h"

namespace tonebench::psoc4 {

/// Cypress's CY8CKIT-042-BLE Pioneer Kit, with an RC filter and a jack on one pin.
BoardInfo describe();

} // namespace tonebench::psoc4
