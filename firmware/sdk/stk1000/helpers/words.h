/* The helpers for 64-bit numbers work on halves, lest the compiler make them call themselves. */

#pragma once

#include <stdint.h>

typedef union {
    uint64_t whole;
    struct {
        uint32_t high;
        uint32_t low;
    };
} Words;

static inline Words split(uint64_t whole) {
    const Words words = {whole};
    return words;
}

static inline uint64_t join(uint32_t high, uint32_t low) {
    Words words;
    words.high = high;
    words.low = low;
    return words.whole;
}

static inline uint64_t magnitude(int64_t number) {
    return number < 0 ? -(uint64_t)number : (uint64_t)number;
}
