#pragma once

#include "sim/formats/image.h"
#include "sim/profile/results.h"

namespace tonebench {

/// Where most of the blamed function's time went to one that the compiler has merged into it, names
/// that one instead, as the author wrote it. It reads the image's file again.
void blameInlinedFunction(Diagnosis& diagnosis, const Image& image);

} // namespace tonebench
