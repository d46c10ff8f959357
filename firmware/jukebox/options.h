/* Build options. Turn one on with -DNAME=1. */

#pragma once

/* Triangle and sawtooth waves multiply for each sample, instead of dividing. */
#ifndef JUKEBOX_CURE
#define JUKEBOX_CURE 0
#endif

/* When time runs short, the quietest voices are left out, so that the others play on. */
#ifndef JUKEBOX_SHED_VOICES
#define JUKEBOX_SHED_VOICES 0
#endif
