#include "melodies.h"

/* `tonebench midi` writes these during the build. */
extern const struct tune korobeiniki, prelude, mountain_king, blip;

const struct tune* const melodies[MELODY_COUNT] = {&korobeiniki, &prelude, &mountain_king, &blip};
