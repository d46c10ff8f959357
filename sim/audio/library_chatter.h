#pragma once

namespace tonebench {

/// Keeps the complaints of ALSA, JACK and PortAudio off the terminal from now on. They come for
/// each device that might have existed, and mean nothing to a user. Other output is left alone.
void silenceSoundLibraries();

} // namespace tonebench
