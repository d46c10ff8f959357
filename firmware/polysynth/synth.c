#include "synth.h"

#include "config.h"
#include "rtos.h"
#include "stacksynth.h"

#include <math.h>
#include <stdatomic.h>

#define NOTE_A4 69
#define SINE_BITS 10
#define BEND_BITS 30
#define GAIN_BITS 15

typedef struct {
    uint32_t phase; /* 2^32 is a whole period. */
    uint32_t step;
    uint8_t note;
    uint8_t source;
} Voice;

static uint32_t steps[NOTE_COUNT];
static int16_t sine[1 << SINE_BITS];

/* Those that sound come first. Tasks hold `lock` to look at them, and to change them they also hold
 * the interrupt off, for a few instructions. */
static Voice voices[POLYSYNTH_VOICES];
static unsigned sounding;
static SemaphoreHandle_t lock;

static _Atomic Wave wave;
static _Atomic int32_t gain;
static _Atomic uint32_t bend = 1u << BEND_BITS;

static inline int32_t level_of(Wave shape, uint32_t phase) {
    const int32_t ramp = (int32_t)phase >> 16;
    switch (shape) {
    case WAVE_PULSE: return ramp >= 0 ? INT16_MAX : -INT16_MAX;
    case WAVE_SINE: return sine[phase >> (32 - SINE_BITS)];
    case WAVE_TRIANGLE: return 2 * (ramp < 0 ? ~ramp : ramp) - INT16_MAX;
    default: return ramp;
    }
}

/* Inlined for each shape, which leaves no decision inside the loop. */
static inline __attribute__((always_inline)) int32_t advance_voices(Wave shape) {
    const uint32_t factor = atomic_load_explicit(&bend, memory_order_relaxed);
    const Voice* const end = voices + sounding;
    int32_t sum = 0;
    for (Voice* voice = voices; voice < end; ++voice) {
        voice->phase += (uint32_t)((uint64_t)voice->step * factor >> BEND_BITS);
        sum += level_of(shape, voice->phase);
    }
    return sum;
}

static inline int32_t average_of_voices(void) {
    const int32_t count = (int32_t)sounding;
    if (count == 0)
        return 0;
    switch (atomic_load_explicit(&wave, memory_order_relaxed)) {
    case WAVE_PULSE: return advance_voices(WAVE_PULSE) / count;
    case WAVE_SINE: return advance_voices(WAVE_SINE) / count;
    case WAVE_TRIANGLE: return advance_voices(WAVE_TRIANGLE) / count;
    default: return advance_voices(WAVE_SAWTOOTH) / count;
    }
}

void TIM6_DAC_IRQHandler(void) {
    const int32_t scale = atomic_load_explicit(&gain, memory_order_relaxed);
    const int16_t sample = (int16_t)(average_of_voices() * scale >> GAIN_BITS);
    audio_write(sample, sample);
}

void synth_init(void) {
    const float turn = 6.2831853f;
    for (int note = 0; note < NOTE_COUNT; ++note) {
        const float hertz = 440 * exp2f((float)(note - NOTE_A4) / NOTES_PER_OCTAVE);
        steps[note] = (uint32_t)(hertz / AUDIO_TRUE_RATE(SAMPLE_RATE) * 0x1p32f);
    }
    for (int index = 0; index < 1 << SINE_BITS; ++index)
        sine[index] = (int16_t)(INT16_MAX * sinf(turn * (float)index / (1 << SINE_BITS)));
    lock = xSemaphoreCreateMutex();
}

static void begin_note(Source source, unsigned note) {
    if (sounding == POLYSYNTH_VOICES)
        return;
    const Voice* twin = NULL;
    for (const Voice* voice = voices; voice < voices + sounding; ++voice) {
        if (voice->note == note)
            twin = voice;
    }
    /* Two voices on one note could cancel each other, unless they are in phase. */
    taskENTER_CRITICAL();
    voices[sounding++] = (Voice){twin != NULL ? twin->phase : 0, steps[note], note, source};
    taskEXIT_CRITICAL();
}

static void free_voice(unsigned index) {
    taskENTER_CRITICAL();
    voices[index] = voices[--sounding];
    taskEXIT_CRITICAL();
}

static void end_note(Source source, unsigned note) {
    for (unsigned index = 0; index < sounding; ++index) {
        if (voices[index].note == note && voices[index].source == source) {
            free_voice(index);
            return;
        }
    }
}

void synth_play(Source source, KeyEvent event) {
    xSemaphoreTake(lock, portMAX_DELAY);
    if (is_down(event))
        begin_note(source, note_of(event));
    else
        end_note(source, note_of(event));
    xSemaphoreGive(lock);
}

void synth_silence(Source source) {
    xSemaphoreTake(lock, portMAX_DELAY);
    for (unsigned index = sounding; index-- > 0;) {
        if (voices[index].source == source)
            free_voice(index);
    }
    xSemaphoreGive(lock);
}

uint32_t synth_sounding_keys(void) {
    uint32_t keys = 0;
    xSemaphoreTake(lock, portMAX_DELAY);
    for (unsigned index = 0; index < sounding; ++index)
        keys |= BIT(voices[index].note % NOTES_PER_OCTAVE);
    xSemaphoreGive(lock);
    return keys;
}

void synth_set_wave(Wave chosen) {
    wave = chosen;
}

void synth_set_gain(float share) {
    gain = (int32_t)(share * (1 << GAIN_BITS));
}

void synth_set_bend(float semitones) {
    bend = (uint32_t)(exp2f(semitones / NOTES_PER_OCTAVE) * (1u << BEND_BITS));
}
