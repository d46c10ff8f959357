// Compute-bound loads for comparing speed with QEMU. WORKLOAD names the function to run. One image
// runs on the StackSynth and on QEMU's netduinoplus2, prints a checksum and exits by semihosting.

#include <stdint.h>
#include <stdlib.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

static uint32_t noise(void) {
    static uint32_t state = 1;
    state = state * 1664525 + 1013904223;
    return state >> 8;
}

// Eight voices in fixed point, each with a call through a pointer, and a table in flash.

struct Voice {
    uint32_t phase, step;
    int32_t level;
    int32_t (*wave)(uint32_t phase);
};

#define ARCH(n) ((n) * (255 - (n)) * 2)
#define ARCH4(n) ARCH(n), ARCH((n) + 1), ARCH((n) + 2), ARCH((n) + 3)
#define ARCH16(n) ARCH4(n), ARCH4((n) + 4), ARCH4((n) + 8), ARCH4((n) + 12)
#define ARCH64(n) ARCH16(n), ARCH16((n) + 16), ARCH16((n) + 32), ARCH16((n) + 48)
static const int16_t half_wave[256] = {ARCH64(0), ARCH64(64), ARCH64(128), ARCH64(192)};

static int32_t sine(uint32_t phase) {
    const int32_t value = half_wave[phase >> 23 & 255];
    return phase >> 31 ? -value : value;
}

static int32_t sawtooth(uint32_t phase) {
    return (int32_t)phase >> 16;
}

static int32_t square(uint32_t phase) {
    return phase >> 31 ? -20000 : 20000;
}

static int32_t triangle(uint32_t phase) {
    return abs((int32_t)phase >> 15) - 32768;
}

__attribute__((noinline)) static int32_t play(struct Voice* voice) {
    voice->phase += voice->step;
    voice->level = voice->level > 100 ? voice->level - 1 : 30000;
    return voice->wave(voice->phase) * voice->level >> 15;
}

uint32_t synthesizer(void) {
    static int32_t (*const waves[])(uint32_t) = {sine, sawtooth, square, triangle};
    static struct Voice voices[8];
    for (unsigned i = 0; i < COUNT(voices); ++i)
        voices[i] = (struct Voice){0, 40000000 + 4 * noise(), 3000 * i, waves[i % COUNT(waves)]};
    uint32_t sum = 0;
    for (int sample = 0; sample < 3000000; ++sample) {
        int32_t mix = 0;
        for (unsigned i = 0; i < COUNT(voices); ++i)
            mix += play(&voices[i]);
        mix /= 5;
        sum = sum * 31 + (mix > 32767 ? 32767 : mix < -32768 ? -32768 : mix);
    }
    return sum;
}

// A 32-tap filter and a resonator, on the FPU.

uint32_t filter(void) {
    static float taps[32], input[256 + COUNT(taps)];
    for (unsigned i = 0; i < COUNT(taps); ++i)
        taps[i] = 1.0f / (float)(i + 3);
    float low = 0, band = 0;
    uint32_t sum = 0;
    for (int block = 0; block < 6000; ++block) {
        for (unsigned i = 0; i < COUNT(input); ++i)
            input[i] = (float)noise() / 8388608.0f - 1;
        for (unsigned i = 0; i < COUNT(input) - COUNT(taps); ++i) {
            float value = 0;
            for (unsigned tap = 0; tap < COUNT(taps); ++tap)
                value += taps[tap] * input[i + tap];
            low += 0.1f * band;
            band += 0.1f * (value - low - 0.3f * band);
            sum = sum * 31 + (int32_t)(low * 10000);
        }
    }
    return sum;
}

// The C library's quicksort.

static int compare(const void* a, const void* b) {
    return *(const int*)a - *(const int*)b;
}

uint32_t sorting(void) {
    static int values[4000];
    uint32_t sum = 0;
    for (int turn = 0; turn < 450; ++turn) {
        for (unsigned i = 0; i < COUNT(values); ++i)
            values[i] = noise();
        qsort(values, COUNT(values), sizeof *values, compare);
        sum = sum * 31 + values[turn];
    }
    return sum;
}

// Doubles, which this FPU leaves to the compiler's library.

uint32_t soft_float(void) {
    uint32_t sum = 0;
    for (int turn = 0; turn < 180000; ++turn) {
        const double angle = noise() / 5340354.0;
        double term = angle, value = angle;
        for (int power = 3; power < 11; power += 2) {
            term *= -angle * angle / (power * (power - 1));
            value += term;
        }
        sum = sum * 31 + (int32_t)(value * 1e6);
    }
    return sum;
}

// Start-up.

#define REGISTER(address) (*(volatile uint32_t*)(address))

static void call_host(uint32_t operation, const void* argument) {
    register uint32_t r0 __asm__("r0") = operation;
    register const void* r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
}

// 80 MHz with four wait states and both caches, as under Arduino. QEMU ignores these registers.
static void start_clock(void) {
    REGISTER(0x40022000) = 0x604;      // FLASH_ACR
    REGISTER(0x4002100c) = 0x01002801; // RCC_PLLCFGR
    REGISTER(0x40021000) |= 1u << 24;  // RCC_CR
    for (int tries = 0; tries < 10000 && !(REGISTER(0x40021000) & 1u << 25); ++tries) {
    }
    REGISTER(0x40021008) = 3; // RCC_CFGR
}

extern uint32_t data_image[], data_start[], data_end[], bss_end[], stack_top[];

void reset(void) {
    for (volatile uint32_t* word = data_start; word < bss_end; ++word)
        *word = word < data_end ? data_image[word - data_start] : 0;
    REGISTER(0xe000ed88) = 0xf00000; // CPACR
    __asm__ volatile("dsb; isb" ::: "memory");
    start_clock();

    static uint32_t (*volatile const workload)(void) = WORKLOAD;
    char text[] = "checksum ........\n";
    for (uint32_t sum = workload(), place = 16; place > 8; --place, sum >>= 4)
        text[place] = "0123456789abcdef"[sum & 15];
    call_host(0x04, text);                 // SYS_WRITE0
    call_host(0x18, (const void*)0x20026); // SYS_EXIT
}

__attribute__((section(".vectors"), used)) static const struct {
    uint32_t* stack;
    void (*start)(void);
} vectors = {stack_top, reset};
