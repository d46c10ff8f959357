#pragma once

#include <filesystem>

namespace tonebench {

/// Tonebench's folder in the user's cache, or a folder inside it. It is made if need be. Where that
/// cannot be written, it is a temporary one that this program keeps to. Throws InputError.
std::filesystem::path cacheFolder(const std::filesystem::path& inside = {});

} // namespace tonebench
