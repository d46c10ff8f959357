#pragma once

#include "sim/devices/ap7000/device_factory.h"
#include "sim/rtl/twin.h"

namespace tonebench::ap7000 {

std::vector<std::string> twinNames();

/// Makes each named twin in place of every such model.
DeviceFactory
factoryWithTwins(System& system, std::span<const std::string> names,
                 const std::function<rtl::Blueprint(std::string_view)>& verilogOf = rtl::builtTwin);

} // namespace tonebench::ap7000
