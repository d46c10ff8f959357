#include "display.h"

#include "de1soc.h"

enum { SAMPLES_PER_POINT = 10, WAVE_MIDDLE = SCREEN_HEIGHT / 2, WAVE_REACH = 90 };
enum { BAR_LEFT = 262, BAR_TOP = 7, KEYS_LEFT = 64, KEYS_TOP = 216, KEY_PITCH = 24 };

#define LARGEST_SAMPLE (WAVETABLE_CLIPPING ? INT32_MAX : NOTE_PEAK)
#define WAVE RGB(255, 255, 0)
#define BANNER RGB(16, 44, 96)
#define LIT RGB(0, 176, 88)
#define UNLIT RGB(56, 64, 80)

/* What the screen shows. Drawing only the changes keeps it from holding up the sound. */
static Sound shown;
/* The row of each column's point, so that erasing the old wave takes one write for each. */
static uint8_t history[SCREEN_WIDTH];

static void draw_bar(int step, bool lit) {
    screen_box(BAR_LEFT + 5 * step, BAR_TOP, 4, 6, lit ? LIT : UNLIT);
}

static void draw_key(int note, bool lit) {
    screen_box(KEYS_LEFT + KEY_PITCH * note + 1, KEYS_TOP + 8, KEY_PITCH - 4, 2, lit ? LIT : UNLIT);
}

void display_init(void) {
    screen_clear();
    screen_box(0, 0, SCREEN_WIDTH, 20, BANNER);
    screen_box(0, KEYS_TOP - 3, SCREEN_WIDTH, SCREEN_HEIGHT, BANNER);
    screen_text(2, 2, WAVETABLE_CLIPPING ? "WAVETABLE, UNSCALED" : "WAVETABLE");
    screen_text(17, 55, "A=C   S=D   D=E   F=F   J=G   K=A   L=B   ;=C");
    screen_text(17, 58, "< > volume      P pause      I interpolation");
    for (int step = 0; step < LOUDEST; ++step)
        draw_bar(step, false);
    for (int note = 0; note < NOTES; ++note)
        draw_key(note, false);
    for (int x = 0; x < SCREEN_WIDTH; ++x)
        history[x] = WAVE_MIDDLE;
}

void display_settings(const Sound* sound, bool paused) {
    const int volume = sound->volume;
    const char number[] = {volume == 10 ? '1' : ' ', (char)('0' + volume % 10), '\0'};
    screen_text(55, 2, "VOLUME");
    screen_text(62, 2, number);
    screen_text(25, 2, paused ? "PAUSED" : "      ");
    screen_text(36, 2, sound->interpolating ? "INTERPOLATED" : "            ");
    for (int step = 0; step < LOUDEST; ++step)
        if ((step < volume) != (step < shown.volume))
            draw_bar(step, step < volume);

    uint32_t leds = paused ? 1 : 0;
    for (int note = 0; note < NOTES; ++note) {
        if ((sound->notes ^ shown.notes) >> note & 1)
            draw_key(note, sound->notes >> note & 1);
        leds |= (sound->notes >> note & 1) << (9 - note);
    }
    LEDR->data = leds;
    digits_show((unsigned)volume);
    shown = *sound;
}

void display_sample(int32_t sample) {
    static int skipped, x;
    if (++skipped < SAMPLES_PER_POINT)
        return;
    skipped = 0;
    screen_point(x, history[x], 0);
    history[x] = (uint8_t)(WAVE_MIDDLE - sample / (LARGEST_SAMPLE / WAVE_REACH));
    screen_point(x, history[x], WAVE);
    x = (x + 1) % SCREEN_WIDTH;
}
