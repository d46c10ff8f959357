#pragma once

// Goes ahead of Verilator's output, so that what a design does depends on its own state alone.

#include "bridge.h"

#define VL_READMEM_N(hex, bits, depth, first, file, ...)                                           \
    VL_READMEM_N(hex, bits, depth, first, tonebench::rtl::nearby(file), __VA_ARGS__)
#define VL_RANDOM_I() tonebench::rtl::randomWord()
#define VL_URANDOM_RANGE_I(one, other)                                                             \
    (std::min<uint32_t>(one, other) +                                                              \
     tonebench::rtl::randomWord() %                                                                \
         (std::max<uint64_t>(one, other) - std::min<uint64_t>(one, other) + 1))
