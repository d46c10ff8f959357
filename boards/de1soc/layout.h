#pragma once

#include "sim/runner/board.h"

namespace tonebench::de1soc {

/// Where each sort of control starts in the panel's list. The keyboard's keys are as in ps2Keys().
enum Controls : size_t { kSwitches = 0, kButtons = 10, kHpsButton = 14, kKeyboard = 15 };
/// The same for indicators.
enum Indicators : size_t { kLeds = 0, kDigits = 10, kScreen = 16, kHpsLed = 17, kLockLights = 18 };

Panel layOut();

} // namespace tonebench::de1soc
