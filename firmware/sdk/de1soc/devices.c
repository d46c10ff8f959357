#include "de1soc.h"

#define PIXELS ((volatile uint16_t(*)[512])0xc8000000)
#define CHARACTERS ((volatile char(*)[128])0xc9000000)

static void (*timer_handler)(void);

static void on_timer(void) {
    (void)HPS_TIMER0->end_of_interrupt;
    timer_handler();
}

void timer_start(uint32_t microseconds, void (*handler)(void)) {
    enum { COUNTS_PER_MICROSECOND = 100, ENABLE = 1, USE_LOAD = 2 };
    HPS_TIMER0->control = 0;
    timer_handler = handler;
    interrupt_attach(IRQ_HPS_TIMER0, on_timer);
    HPS_TIMER0->load = microseconds * COUNTS_PER_MICROSECOND - 1;
    HPS_TIMER0->control = ENABLE | USE_LOAD;
}

bool audio_write(int32_t left, int32_t right) {
    const uint32_t space = AUDIO->space;
    if ((space & 0xff000000) == 0 || (space & 0x00ff0000) == 0)
        return false;
    AUDIO->left = left;
    AUDIO->right = right;
    return true;
}

bool keyboard_read(KeyEvent* event) {
    enum { EXTENDED = 0xe0, BREAK = 0xf0 };
    static bool extended, releasing;
    static bool down[2][256];
    for (uint32_t data; (data = PS2->data) & BYTE_VALID;) {
        const uint8_t byte = (uint8_t)data;
        if (byte == EXTENDED) {
            extended = true;
        } else if (byte == BREAK) {
            releasing = true;
        } else {
            *event = (KeyEvent){.code = extended ? EXTENDED << 8 | byte : byte,
                                .pressed = !releasing,
                                .repeated = !releasing && down[extended][byte]};
            down[extended][byte] = !releasing;
            extended = releasing = false;
            return true;
        }
    }
    return false;
}

void screen_point(int x, int y, uint16_t colour) {
    if (x >= 0 && x < SCREEN_WIDTH && y >= 0 && y < SCREEN_HEIGHT)
        PIXELS[y][x] = colour;
}

void screen_box(int x, int y, int width, int height, uint16_t colour) {
    for (int row = y; row < y + height; ++row)
        for (int column = x; column < x + width; ++column)
            screen_point(column, row, colour);
}

void screen_text(int column, int row, const char* text) {
    for (; *text != '\0'; ++text, ++column)
        if (column >= 0 && column < TEXT_COLUMNS && row >= 0 && row < TEXT_ROWS)
            CHARACTERS[row][column] = *text;
}

void screen_clear(void) {
    screen_box(0, 0, SCREEN_WIDTH, SCREEN_HEIGHT, 0);
    for (int row = 0; row < TEXT_ROWS; ++row)
        for (int column = 0; column < TEXT_COLUMNS; ++column)
            CHARACTERS[row][column] = ' ';
}

void digits_show(unsigned number) {
    static const uint8_t segments[] = {0x3f, 0x06, 0x5b, 0x4f, 0x66, 0x6d, 0x7d, 0x07, 0x7f, 0x6f};
    uint64_t all = 0;
    for (int digit = 0; digit < 6 && (digit == 0 || number != 0); ++digit, number /= 10)
        all |= (uint64_t)segments[number % 10] << 8 * digit;
    HEX3_HEX0->data = (uint32_t)all;
    HEX5_HEX4->data = (uint32_t)(all >> 32);
}
