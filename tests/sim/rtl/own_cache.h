#pragma once

// Tests keep what they compile out of the user's cache.

#include "tests/support/scratch_folder.h"

#include <cstdlib>

namespace tonebench {

/// A folder with an empty cache in it.
class OwnCache : public ScratchFolder {
public:
    OwnCache() { setenv("XDG_CACHE_HOME", pathOf("a cache").c_str(), 1); }
};

/// One in the build tree, for designs that many tests use.
inline void useBuildCache() {
    setenv("XDG_CACHE_HOME", BUILD_FOLDER "/cache", 1);
}

} // namespace tonebench
