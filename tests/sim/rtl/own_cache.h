#pragma once

#include "tests/support/scratch_folder.h"

#include <cstdlib>

namespace tonebench {

/// Keeps what a test compiles out of the user's cache.
class OwnCache : public ScratchFolder {
public:
    OwnCache() { setenv("XDG_CACHE_HOME", pathOf("a cache").c_str(), 1); }
};

} // namespace tonebench
