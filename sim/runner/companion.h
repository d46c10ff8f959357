#pragma once

#include "sim/runner/board.h"

namespace tonebench {

/// A file that belongs with an image, such as a design file, as it was when the run began.
struct Companion {
    std::string path; ///< Empty if there is none.
    std::string text;
};

/// A board that needs one. It is read once for a run, whose replicas must be the same machine
/// whatever becomes of the file.
class BoardWithCompanion : public Board {
public:
    void load(const Image& image) final { loadWith(image, readCompanion(image)); }

    /// Both throw InputError.
    virtual Companion readCompanion(const Image& image) const = 0;
    virtual void loadWith(const Image& image, const Companion& companion) = 0;
};

} // namespace tonebench
