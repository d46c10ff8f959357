/* A polyphonic keyboard: five tasks, and three interrupts in synth.c and link.c.
 *
 * Locks are taken in one order only, so none can deadlock: the role's, the recorder's, the voices'.
 */

#include "config.h"
#include "keyboard.h"
#include "link.h"
#include "recorder.h"
#include "role.h"
#include "rtos.h"
#include "screen.h"
#include "synth.h"

#include <stdlib.h>

#define STACK_WORDS 384
#define UNUSED __attribute__((unused))

static void playback_task(UNUSED void* argument) {
    for (;;) {
        recorder_wait_for_playback();
        TickType_t woken = xTaskGetTickCount();
        while (recorder_play_step())
            vTaskDelayUntil(&woken, pdMS_TO_TICKS(PLAYBACK_PERIOD_MS));
    }
}

static void scan_task(UNUSED void* argument) {
    TickType_t woken = xTaskGetTickCount();
    for (;;) {
        const Matrix matrix = matrix_scan();
        keyboard_update(&matrix, joystick_read());
        vTaskDelayUntil(&woken, pdMS_TO_TICKS(SCAN_PERIOD_MS));
    }
}

static void decode_task(UNUSED void* argument) {
    for (;;)
        link_decode_next();
}

static void send_task(UNUSED void* argument) {
    for (;;)
        link_send_next();
}

static void display_task(UNUSED void* argument) {
    TickType_t woken = xTaskGetTickCount();
    for (;;) {
        screen_update();
        vTaskDelayUntil(&woken, pdMS_TO_TICKS(DISPLAY_PERIOD_MS));
    }
}

static void start(TaskFunction_t task, const char* name, UBaseType_t priority) {
    if (xTaskCreate(task, name, STACK_WORDS, NULL, priority, NULL) != pdPASS)
        abort();
}

int main(void) {
    matrix_init();
    joystick_init();
    display_init();
    synth_init();
    recorder_init();
    role_init();
    link_init(CAN_ON_THE_BUS);

    start(playback_task, "playback", PRIORITY_PLAYBACK);
    start(scan_task, "scan", PRIORITY_SCAN);
    start(decode_task, "decode", PRIORITY_DECODE);
    start(send_task, "send", PRIORITY_SEND);
    start(display_task, "display", PRIORITY_DISPLAY);
    audio_start(SAMPLE_RATE);
    vTaskStartScheduler();
}
