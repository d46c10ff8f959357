#pragma once

#include "sim/runner/board.h"

namespace tonebench {

/// What is transparent reads as black. Throws InputError.
Picture readPng(const std::string& path);
/// The bytes of a PNG file. The picture must not be empty.
std::string encodePng(const Picture& picture);

} // namespace tonebench
