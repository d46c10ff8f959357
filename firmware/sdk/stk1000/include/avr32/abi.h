/* Tells a header whether C or assembly is reading it. */

#ifndef AVR32_ABI_H_INCLUDED
#define AVR32_ABI_H_INCLUDED

#ifdef __ASSEMBLER__
#define __AVR32_ABI_ASSEMBLER__
#else
#define __AVR32_ABI_COMPILER__
#endif

#endif
