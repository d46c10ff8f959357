/* A conductor and its players, as co-operative tasks. */

#include "part.h"
#include "rtos.h"
#include "synthesizer.h"

#include <stdio.h>

#define STEP_MS 162 /* Two steps are a beat, so there are 185 a minute. */
#define STEPS_PER_BLINK 4
#define LISTEN_MS 20
#define PRINTING_STACK 256

enum { CONDUCTOR_PRIORITY = 1, PLAYER_PRIORITY };

static Part parts[] = {
    {.name = "bass", .instrument = &bass, .notes = bass_notes},
    {.name = "violin", .instrument = &violin, .notes = violin_notes},
    {.name = "guitar 1", .instrument = &guitar, .notes = guitar1_notes},
    {.name = "guitar 2", .instrument = &guitar, .notes = guitar2_notes},
    {.name = "violin 2", .instrument = &violin, .notes = violin2_notes},
};

static SemaphoreHandle_t start_music;
static SemaphoreHandle_t beats[VOICES];
static EventGroupHandle_t playing; /* A bit for each voice. */
static bool tuning;

/* For probes and tests. */
volatile uint32_t performances;
volatile uint32_t step;

static void play(void* argument) {
    Part* const part = argument;
    for (;;) {
        xSemaphoreTake(start_music, portMAX_DELAY);
        part_rewind(part);
        unsigned steps_left = 0;
        do {
            xSemaphoreTake(beats[part->voice], portMAX_DELAY);
            if (steps_left == 0)
                steps_left = part_advance(part);
        } while (steps_left-- != 0);
        xEventGroupClearBits(playing, 1u << part->voice);
    }
}

static void begin_performance(void) {
    ++performances;
    step = 0;
    xEventGroupSetBits(playing, (1u << VOICES) - 1);
    for (unsigned voice = 0; voice < VOICES; ++voice)
        xSemaphoreGive(start_music);
}

static void conduct(void* unused) {
    (void)unused;
    for (TickType_t woken = xTaskGetTickCount();; vTaskDelayUntil(&woken, pdMS_TO_TICKS(STEP_MS))) {
        if (tuning)
            continue;
        if (xEventGroupGetBits(playing) == 0)
            begin_performance();
        pin_write(WAITING_PIN, false);
        for (unsigned voice = 0; voice < VOICES; ++voice)
            xSemaphoreGive(beats[voice]);
        taskYIELD();
        pin_write(WAITING_PIN, true);
        led_set(step % STEPS_PER_BLINK == 0 ? LED_GREEN : LED_OFF);
        if (step++ == 0)
            printf("Badinerie, performance %lu\n", performances);
    }
}

/* The music waits meanwhile. */
static void sound_tuning_fork(bool on) {
    tuning = on;
    led_set(on ? LED_BLUE : LED_OFF);
    for (unsigned voice = 0; voice < VOICES; ++voice)
        synthesizer_silence(voice);
    if (on)
        synthesizer_play(0, &tuning_fork, A4);
}

static void switch_voice(Part* part) {
    part->muted = !part->muted;
    if (!tuning)
        synthesizer_silence(part->voice);
    printf("%s %s\n", part->name, part->muted ? "off" : "on");
}

static void listen(void* unused) {
    (void)unused;
    for (;; vTaskDelay(pdMS_TO_TICKS(LISTEN_MS))) {
        if (switch_is_pressed() != tuning)
            sound_tuning_fork(!tuning);
        for (int key; (key = serial_poll()) >= 0;) {
            if (key >= '1' && key < '1' + VOICES)
                switch_voice(&parts[key - '1']);
        }
    }
}

int main(void) {
    printf("Quartet: %d voices at %d Hz. Keys 1 to %d switch them, and SW2 gives an A.\n", VOICES,
           SAMPLE_RATE, VOICES);
    pin_set_up(WAITING_PIN, PIN_OUTPUT, BY_SOFTWARE);
    playing = xEventGroupCreate();
    start_music = xSemaphoreCreateCounting(VOICES, 0);
    for (unsigned voice = 0; voice < VOICES; ++voice) {
        parts[voice].voice = voice;
        beats[voice] = xSemaphoreCreateBinary();
        xTaskCreate(play, parts[voice].name, configMINIMAL_STACK_SIZE, &parts[voice],
                    PLAYER_PRIORITY, NULL);
    }
    xTaskCreate(listen, "listener", PRINTING_STACK, NULL, CONDUCTOR_PRIORITY, NULL);
    xTaskCreate(conduct, "conductor", PRINTING_STACK, NULL, CONDUCTOR_PRIORITY, NULL);
    synthesizer_start();
    vTaskStartScheduler();
}
