/* The SSD1305, on I2C1. */

#include "stacksynth.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define ADDRESS 0x3c
#define SCL_PIN 6 /* Of port B. */
#define SDA_PIN 7
#define I2C_FUNCTION 4
/* The first byte of a transfer. */
#define COMMANDS 0x00
#define PIXELS 0x40
/* The glass is on 128 of the controller's 132 columns. */
#define FIRST_COLUMN 4
#define CELL_WIDTH (GLYPH_WIDTH + 1)

/* As the controller has it: a byte is eight pixels of one column. */
static uint8_t pages[DISPLAY_LINES][DISPLAY_WIDTH];

/* The controller stops by itself after the last byte, or after one that is refused. */
static bool send(uint8_t kind, const uint8_t* bytes, uint32_t count) {
    I2C1->ISR = I2C_ISR_TXE;
    I2C1->TXDR = kind;
    I2C1->CR2 = I2C_CR2_SADD(ADDRESS) | I2C_CR2_NBYTES(count + 1) | I2C_CR2_AUTOEND | I2C_CR2_START;
    uint32_t status;
    while (!((status = I2C1->ISR) & I2C_ISR_STOPF)) {
        if (status & I2C_ISR_TXIS)
            I2C1->TXDR = *bytes++;
    }
    I2C1->ICR = I2C_ISR_STOPF | I2C_ISR_NACKF;
    return !(status & I2C_ISR_NACKF);
}

void display_init(void) {
    clock_enable(&RCC->APB1ENR1, RCC_APB1ENR1_I2C1);
    GPIOB->OTYPER |= BIT(SCL_PIN) | BIT(SDA_PIN);
    pin_set_function(GPIOB, SCL_PIN, I2C_FUNCTION);
    pin_set_function(GPIOB, SDA_PIN, I2C_FUNCTION);
    /* In steps of 125 ns, for 400 kHz once the edges are counted. */
    I2C1->TIMINGR = I2C_TIMINGR(9u, 3, 3, 5, 10);
    I2C1->CR1 = I2C_CR1_PE;

    matrix_set_latch(LATCH_DISPLAY_RESET, false);
    delay_microseconds(10);
    matrix_set_latch(LATCH_DISPLAY_RESET, true);
    delay_microseconds(10);
    static const uint8_t set_up[] = {
        0xa8, 63,   /* Scan all 64 rows, */
        0xd3, 32,   /* of which the glass has the second half. */
        0xda, 0x12, /* The rows are wired alternately. */
        0xa1, 0xc8, /* It is mounted upside down. */
        0x20, 2,    /* Address by pages. */
    };
    send(COMMANDS, set_up, sizeof set_up);
    display_show();
    matrix_set_latch(LATCH_DISPLAY_POWER, true);
    static const uint8_t switch_on = 0xaf;
    send(COMMANDS, &switch_on, 1);
}

void display_clear(void) {
    memset(pages, 0, sizeof pages);
}

void display_pixel(unsigned x, unsigned y, bool lit) {
    if (x >= DISPLAY_WIDTH || y >= DISPLAY_HEIGHT)
        return;
    uint8_t* const column = &pages[y / 8][x];
    *column = lit ? *column | BIT(y % 8) : *column & ~BIT(y % 8);
}

void display_text(unsigned line, unsigned column, const char* text) {
    for (; line < DISPLAY_LINES && column < DISPLAY_COLUMNS && *text != '\0'; ++column, ++text) {
        const unsigned glyph = (uint8_t)*text - (unsigned)' ';
        memcpy(&pages[line][1 + column * CELL_WIDTH],
               display_font[glyph < GLYPH_COUNT ? glyph : '?' - ' '], GLYPH_WIDTH);
    }
}

void display_printf(unsigned line, unsigned column, const char* format, ...) {
    char text[DISPLAY_COLUMNS + 1];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    display_text(line, column, text);
}

bool display_show(void) {
    for (uint8_t page = 0; page < DISPLAY_LINES; ++page) {
        const uint8_t place[] = {0xb0 | page, 0x10 | FIRST_COLUMN >> 4, FIRST_COLUMN & 0xf};
        if (!send(COMMANDS, place, sizeof place) || !send(PIXELS, pages[page], DISPLAY_WIDTH))
            return false;
    }
    return true;
}
