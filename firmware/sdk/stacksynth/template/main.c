/* Beeps once, then plays a sawtooth for as long as a key is held. sdk/stacksynth.h lists the
 * drivers, and rtos/rtos.h the kernel's calls. */

#include "rtos.h"
#include "stacksynth.h"

#include <math.h>
#include <stdatomic.h>
#include <stdio.h>

#define SAMPLE_RATE 22000
#define NO_KEY (-1)
#define KEY_A 9

static const char* const key_names[KEY_COUNT] = {"C",  "C#", "D",  "D#", "E",  "F",
                                                 "F#", "G",  "G#", "A",  "A#", "B"};

/* How far the phase moves in one sample, when 2^32 is a whole period. 0 is silence. */
static _Atomic uint32_t step;
static atomic_int playing = NO_KEY;

void TIM6_DAC_IRQHandler(void) {
    static uint32_t phase;
    phase = step != 0 ? phase + step : 0;
    const int16_t sample = (int16_t)(phase >> 16) / 4;
    audio_write(sample, sample);
}

static void play(int key) {
    const float hertz = key == NO_KEY ? 0 : 440 * exp2f((float)(key - KEY_A) / 12);
    step = (uint32_t)(hertz / AUDIO_TRUE_RATE(SAMPLE_RATE) * 0x1p32f);
    playing = key;
}

static void scan_keys(void* unused) {
    (void)unused;
    play(KEY_A);
    vTaskDelay(pdMS_TO_TICKS(500));
    for (TickType_t woken = xTaskGetTickCount();; vTaskDelayUntil(&woken, pdMS_TO_TICKS(20))) {
        const uint32_t keys = matrix_scan().keys;
        play(keys != 0 ? __builtin_ctz(keys) : NO_KEY);
    }
}

static void update_display(void* unused) {
    (void)unused;
    for (TickType_t woken = xTaskGetTickCount();; vTaskDelayUntil(&woken, pdMS_TO_TICKS(100))) {
        const int key = playing;
        display_clear();
        display_text(0, 0, "Hello, StackSynth");
        display_printf(2, 0, "Key: %s", key == NO_KEY ? "none" : key_names[key]);
        display_show();
        led_set(key != NO_KEY);
    }
}

int main(void) {
    puts("Hello from the StackSynth. Hold a key to play a note.");
    matrix_init();
    display_init();
    audio_start(SAMPLE_RATE);
    xTaskCreate(scan_keys, "keys", 256, NULL, 2, NULL);
    xTaskCreate(update_display, "display", 512, NULL, 1, NULL);
    vTaskStartScheduler();
}
