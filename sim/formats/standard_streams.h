#pragma once

namespace tonebench {

/// To be called first in main(). A write past `ulimit -f` then fails as on a full disk, and no
/// file takes the place of a standard stream that was closed.
void prepareStreams();

/// Flushes it. False if anything printed so far could not be written.
bool standardOutputWorks();
/// The same, but throws InputError.
void flushStandardOutput();

} // namespace tonebench
