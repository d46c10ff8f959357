#pragma once

#include "sim/formats/image.h"
#include "sim/formats/reading_budget.h"

struct Dwarf;
struct Elf;

namespace tonebench {

/// Fills in an image whose path is set. Throws InputError.
void readElf(Image& image, std::string& bytes);

// The readers of debug information take what they can: firmware runs just as well without it.
// They stop where their budget ends.

/// A linker leaves the lines of discarded functions at address 0, where some boards have real code.
/// This moves them beyond all code, in the file's bytes, before any line is read.
void moveDiscardedLines(const Image& image, Elf* elf, Dwarf* dwarf, ReadingBudget budget);
/// Adds lines, in no order, and variables.
void readDwarf(Image& image, Elf* elf, ReadingBudget budget = ReadingBudget::largest());
/// Adds lines, in no order, from the sections `.stab` and `.stabstr`. It needs the symbols.
void readStabs(Image& image, std::string_view entries, std::string_view strings,
               ReadingBudget budget = ReadingBudget::largest());

} // namespace tonebench
