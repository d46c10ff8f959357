#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace tonebench {

constexpr size_t kMaxInputBytes = size_t{256} << 20;

/// The whole of a file or pipe. Throws InputError if it cannot be read or is over the limit.
std::string readFile(const std::string& path, size_t maxBytes = kMaxInputBytes);

/// Text as any editor saves it (byte-order mark, UTF-16 or UTF-32, CRLF or CR) made into text with
/// plain newlines and no mark. Bytes of 8-bit text are kept as they are. Nothing if it is binary.
std::optional<std::string> decodeText(std::string_view bytes);

/// readFile() and decodeText(). Throws InputError if the file is not text.
std::string readTextFile(const std::string& path, size_t maxBytes = kMaxInputBytes);

/// The lines of decoded text, without the blanks around each. Line n is at index n - 1.
std::vector<std::string_view> trimmedLines(std::string_view text);

} // namespace tonebench
