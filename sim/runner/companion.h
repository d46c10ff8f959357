#pragma once

#include "sim/runner/board.h"

#include <array>
#include <filesystem>

namespace tonebench {

/// A file that belongs with an image, such as a design file, as it was when the run began.
struct Companion {
    std::string path; ///< Empty if there is none.
    std::string text;
};

/// Where one lies unless a setting names it, best first: NAME.design.yaml beside the image
/// NAME.elf, and design.yaml there.
inline std::array<std::filesystem::path, 2> usualCompanionsOf(const std::filesystem::path& image) {
    return {std::filesystem::path(image).replace_extension(".design.yaml"),
            std::filesystem::path(image).replace_filename("design.yaml")};
}

/// Whether a file has such a name, whatever its extension.
inline bool isNamedAsCompanion(const std::filesystem::path& file) {
    return file.stem() == "design" || file.stem().extension() == ".design";
}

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
