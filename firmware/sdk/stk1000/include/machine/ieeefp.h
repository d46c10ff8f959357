#pragma once

#define __IEEE_BIG_ENDIAN

/* The newer mathematics is written for floating-point hardware. */
#define __OBSOLETE_MATH 1
