#include "recorder.h"

#include "config.h"
#include "rtos.h"
#include "synth.h"

#define PLAYING 1u

typedef struct {
    uint32_t step; /* In periods of playback. */
    KeyEvent event;
} Entry;

static EventGroupHandle_t signals;

/* Guards all below it. */
static SemaphoreHandle_t lock;
static Entry entries[POLYSYNTH_RECORDED_EVENTS];
static unsigned recorded;
static uint32_t length; /* In steps. */
static RecorderMode mode;
static TickType_t recording_since;
/* How far recording or playback has come. */
static uint32_t step;
static unsigned position;

void recorder_init(void) {
    signals = xEventGroupCreate();
    lock = xSemaphoreCreateMutex();
}

/* An agent's events come between two scans, and go to the nearer. */
static void follow_clock(void) {
    const TickType_t period = pdMS_TO_TICKS(PLAYBACK_PERIOD_MS);
    if (mode == RECORDER_RECORDING)
        length = step = (xTaskGetTickCount() - recording_since + period / 2) / period;
}

static void stop(void) {
    follow_clock();
    if (mode == RECORDER_PLAYING) {
        xEventGroupClearBits(signals, PLAYING);
        synth_silence(SOURCE_PLAYBACK);
    }
    mode = RECORDER_STOPPED;
}

void recorder_set_mode(RecorderMode wanted) {
    xSemaphoreTake(lock, portMAX_DELAY);
    stop();
    mode = wanted;
    step = position = 0;
    if (mode == RECORDER_RECORDING) {
        recorded = 0;
        recording_since = xTaskGetTickCount();
    } else if (mode == RECORDER_PLAYING) {
        xEventGroupSetBits(signals, PLAYING);
    }
    xSemaphoreGive(lock);
}

void recorder_note(KeyEvent event) {
    xSemaphoreTake(lock, portMAX_DELAY);
    if (mode == RECORDER_RECORDING) {
        follow_clock();
        entries[recorded] = (Entry){step, event};
        position = ++recorded;
        if (recorded == POLYSYNTH_RECORDED_EVENTS)
            stop();
    }
    xSemaphoreGive(lock);
}

RecorderStatus recorder_status(void) {
    xSemaphoreTake(lock, portMAX_DELAY);
    follow_clock();
    const RecorderStatus status = {mode, step * PLAYBACK_PERIOD_MS, position, recorded};
    xSemaphoreGive(lock);
    return status;
}

void recorder_wait_for_playback(void) {
    xEventGroupWaitBits(signals, PLAYING, pdFALSE, pdTRUE, portMAX_DELAY);
}

bool recorder_play_step(void) {
    xSemaphoreTake(lock, portMAX_DELAY);
    if (mode == RECORDER_PLAYING) {
        for (; position < recorded && entries[position].step <= step; ++position)
            synth_play(SOURCE_PLAYBACK, entries[position].event);
        if (step < length)
            ++step;
        else
            stop();
    }
    const bool playing = mode == RECORDER_PLAYING;
    xSemaphoreGive(lock);
    return playing;
}
