#pragma once

#include "sim/kernel/time.h"

namespace tonebench::de1soc::timing {

// Documented in Intel's manual of the DE1-SoC Computer.
constexpr Frequency kCpu{800'000'000};
constexpr Frequency kPrivateTimers{200'000'000};
constexpr Frequency kFastHpsTimers{100'000'000};
constexpr Frequency kSlowHpsTimers{25'000'000};
constexpr Frequency kFpga{100'000'000};
constexpr Frequency kBoardClock{50'000'000};
constexpr Frequency kVideoFrames{60};

// Documented for PS/2 keyboards.
constexpr Time kPs2RequestToSend = 100 * kMicrosecond;
constexpr Time kRepeatDelayStep = 250 * kMillisecond;
constexpr Time kRepeatPeriodStep = 4170 * kMicrosecond;

// Estimated: keyboards differ.
constexpr Time kPs2HalfBit = 40 * kMicrosecond; ///< The protocol allows 30 to 50.
constexpr Time kPs2ByteGap = 120 * kMicrosecond;
constexpr Time kKeyboardSelfTest = 500 * kMillisecond;

} // namespace tonebench::de1soc::timing
