#include "role.h"

#include "recorder.h"
#include "rtos.h"
#include "synth.h"

#include <stdatomic.h>

static atomic_bool is_host = true;
/* Keeps a note from beginning just after a host has fallen silent. */
static SemaphoreHandle_t lock;

void role_init(void) {
    lock = xSemaphoreCreateMutex();
}

bool role_is_host(void) {
    return is_host;
}

void role_set_host(bool host) {
    xSemaphoreTake(lock, portMAX_DELAY);
    is_host = host;
    if (!host)
        synth_silence(SOURCE_LIVE);
    xSemaphoreGive(lock);
}

void role_perform(KeyEvent event) {
    xSemaphoreTake(lock, portMAX_DELAY);
    if (is_host) {
        synth_play(SOURCE_LIVE, event);
        recorder_note(event);
    }
    xSemaphoreGive(lock);
}
