/* A wavetable synthesizer, played on the PS/2 keyboard. See docs/firmware.md. */

#include "de1soc.h"
#include "display.h"
#include "synth.h"

/* A little shorter than the codec's 20.8 us, so that its FIFO fills and never runs dry. */
enum { TICK_MICROSECONDS = 20 };

static const uint16_t note_keys[NOTES] = {SCAN_A, SCAN_S, SCAN_D, SCAN_F,
                                          SCAN_J, SCAN_K, SCAN_L, SCAN_SEMICOLON};

Sound sound = {.volume = WAVETABLE_CLIPPING ? LOUDEST : 7};
bool paused;
/* Followed in a pause too, so that no note sticks after it. */
static unsigned held_notes;
static volatile bool ticked;

static void on_tick(void) {
    ticked = true;
}

static void obey(const KeyEvent* key) {
    for (int note = 0; note < NOTES; ++note)
        if (key->code == note_keys[note])
            held_notes = key->pressed ? held_notes | 1u << note : held_notes & ~(1u << note);

    const bool struck = key->pressed && !key->repeated;
    if (struck && (key->code == SCAN_P || key->code == SCAN_SPACE))
        paused = !paused;
    if (paused)
        return;

    sound.notes = held_notes;
    if (key->pressed && key->code == SCAN_PERIOD && sound.volume < LOUDEST)
        ++sound.volume;
    if (key->pressed && key->code == SCAN_COMMA && sound.volume > 0)
        --sound.volume;
    if (struck && key->code == SCAN_I)
        sound.interpolating = !sound.interpolating;
}

int main(void) {
    synth_init();
    display_init();
    display_settings(&sound, paused);
    /* Silence to draw on while the first keys are dealt with. */
    while (audio_write(0, 0)) {
    }
    timer_start(TICK_MICROSECONDS, on_tick);

    int32_t sample = 0;
    for (;;) {
        sleep_until(&ticked);
        KeyEvent key;
        if (keyboard_read(&key)) {
            obey(&key);
            display_settings(&sound, paused);
        }
        /* Time moves on only when the FIFO has taken the sample, and only then is one computed. */
        if (audio_write(sample, sample)) {
            if (!paused)
                display_sample(sample);
            sample = synth_next_sample(&sound);
        }
    }
}
