#pragma once

#include "sim/devices/psoc4/pwm_circuit.h"
#include "sim/rtl/twin.h"

namespace tonebench::psoc4 {

constexpr std::string_view kPwmTwin = "pwm16";

PwmMaker pwmTwinMaker(const rtl::Blueprint& verilog = rtl::builtTwin(kPwmTwin));

} // namespace tonebench::psoc4
