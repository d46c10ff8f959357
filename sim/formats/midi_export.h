#pragma once

#include "sim/formats/midi_score.h"

namespace tonebench {

/// `{"voices": [[{"start": 0.0, "length": 0.5, "note": 60, "velocity": 100}, ...], ...]}`.
std::string scoreAsJson(const Score& score);

/// A C file that stands alone and defines `const struct tune NAME`. Throws InputError if the score
/// does not fit its fields.
std::string scoreAsC(const Score& score, std::string_view name);

/// The types of that file, as a header.
std::string tuneTypesAsC();

/// The text itself if it can name a tune in C, or else the nearest that can.
std::string toTuneName(std::string_view text);

} // namespace tonebench
