#include "synthesizer.h"

#include "tuning.h"

#include <stddef.h>

#define SAMPLE_TIMER 0
#define MISTAKEN_RATE 78000

#define SHIFT_FOR_8_BITS 10

typedef struct {
    const Instrument* instrument; /* Null in a pause. */
    uint32_t phase;               /* 2^32 is a whole period. */
    uint32_t step;
    uint32_t age; /* Its place in the envelope. */
} Voice;

static volatile Voice voices[VOICES];

ALWAYS_INLINE void mark(Pin pin, bool high) {
    if (QUARTET_TIMING)
        pin_write(pin, high);
}

ALWAYS_INLINE int32_t next_sample(volatile Voice* voice) {
    const Instrument* const instrument = voice->instrument;
    if (instrument == NULL)
        return 0;
    const int32_t point = instrument->wave[voice->phase >> (32 - WAVE_BITS)];
    voice->phase += voice->step;
    return point * instrument->envelope[voice->age];
}

static void age_voices(void) {
    for (unsigned voice = 0; voice < VOICES; ++voice) {
        if (voices[voice].age != ENVELOPE_POINTS - 1)
            ++voices[voice].age;
    }
}

void TCPWM0_IRQHandler(void) {
    static uint32_t samples;
    pin_write(INTERRUPT_PIN, true);
    timer_acknowledge(SAMPLE_TIMER);

    mark(VOICE_PIN, true);
    int32_t sum = next_sample(&voices[0]);
    mark(VOICE_PIN, false);
    for (unsigned voice = 1; voice < VOICES; ++voice)
        sum += next_sample(&voices[voice]);

    /* The Cortex-M0 divides in software. A shift is far quicker, but wastes part of the range. */
    mark(DIVISION_PIN, true);
    const int32_t level = QUARTET_8BIT ? sum >> SHIFT_FOR_8_BITS : sum / DIVISOR;
    mark(DIVISION_PIN, false);

    if (QUARTET_MISTAKE)
        TCPWM(SAMPLE_TIMER)->CC = CPU_HERTZ / MISTAKEN_RATE / 2 + 2 * level;
    else if (QUARTET_8BIT)
        pwm8_write(0x80 + level);
    else
        pwm16_write(0x8000 + level);

    if (++samples % WAVE_POINTS == 0)
        age_voices();
    pin_write(INTERRUPT_PIN, false);
}

void synthesizer_start(void) {
    for (Pin pin = INTERRUPT_PIN; pin <= DIVISION_PIN; ++pin)
        pin_set_up(pin, PIN_OUTPUT, BY_SOFTWARE);
    if (QUARTET_MISTAKE) {
        /* One counter is both the PWM and the source of interrupts, so every note is too high. */
        timer_start(SAMPLE_TIMER, CPU_HERTZ / MISTAKEN_RATE);
        timer_drive_pin(SAMPLE_TIMER, AUDIO_PIN);
        return;
    }
    if (QUARTET_8BIT)
        pwm8_start();
    else
        pwm16_start();
    timer_start(SAMPLE_TIMER, CPU_HERTZ / SAMPLE_RATE);
}

/* The phase runs on, so that the wave does not jump between notes. */
void synthesizer_play(unsigned voice, const Instrument* instrument, unsigned note) {
    voices[voice].step = step_of(note);
    voices[voice].age = 0;
    voices[voice].instrument = instrument;
}

void synthesizer_silence(unsigned voice) {
    voices[voice].instrument = NULL;
}
