/* Drivers for the StackSynth. They poll, need no kernel, and take no locks: give each part of the
 * board to one task, and call the init functions before any task runs.
 *
 * Before main(), the processor is at 80 MHz, the LED is ready, and standard input and output go
 * through USART2 at 115,200 baud. */

#pragma once

#include "stm32l432.h"

#define CPU_HERTZ 80000000u

/* Spins. */
void delay_microseconds(uint32_t microseconds);
void led_set(bool lit);

/* The key matrix. */

#define KEY_COUNT 12
#define KNOB_COUNT 4

typedef struct {
    uint16_t keys; /* Bit 0 is C, and bit 11 is B. A set bit is a key that is down. */
    uint8_t knob_contacts[KNOB_COUNT]; /* B and A. */
    uint8_t knobs_pushed;              /* Bit n is knob n. */
    bool joystick_pushed;
    bool west_neighbour; /* A module is there, and its handshake is high. */
    bool east_neighbour;
} Matrix;

/* The latches, by their rows. All but the display's start high. */
typedef enum {
    LATCH_KNOBS_ON_MATRIX = 2, /* Version 2 only. Low leaves them to its expander. */
    LATCH_DISPLAY_POWER,
    LATCH_DISPLAY_RESET,
    LATCH_WEST,
    LATCH_EAST
} Latch;

void matrix_init(void);
/* Takes about 30 us. */
Matrix matrix_scan(void);
void matrix_set_latch(Latch latch, bool high);

/* Follows one knob from scan to scan. Start it as all zeros. */
typedef struct {
    bool seen;
    uint8_t phase;
    int8_t direction;
    int8_t steps; /* Since the last detent. */
} Knob;

/* Gives the detents since the last call, clockwise when positive. */
int knob_update(Knob* knob, uint8_t contacts);

/* The joystick. */

typedef struct {
    float x, y; /* From -1 to 1, rightward and upward, and exactly 0 near the centre. */
} Joystick;

void joystick_init(void);
Joystick joystick_read(void);

/* Sound. The program defines TIM6_DAC_IRQHandler(), which calls audio_write() once. */

/* The nearest rate that the timer can make. */
#define AUDIO_TRUE_RATE(rate) ((float)CPU_HERTZ / ((CPU_HERTZ + (rate) / 2) / (rate)))

/* From 1,221 Hz upward. The interrupt gets the highest priority. */
void audio_start(uint32_t rate);

static inline void audio_write(int16_t left, int16_t right) {
    TIM6->SR = ~TIM_SR_UIF;
    DAC1->DHR12LD = ((uint32_t)(uint16_t)left << 16 | (uint16_t)right) ^ 0x80008000u;
}

/* The display: 128 by 32 pixels, or four lines of 21 characters. Drawing goes to memory. */

#define DISPLAY_WIDTH 128
#define DISPLAY_HEIGHT 32
#define DISPLAY_LINES 4
#define DISPLAY_COLUMNS 21
#define GLYPH_WIDTH 5
/* Printable ASCII is followed by these two. */
#define ARROW_RIGHT "\x7f"
#define ARROW_LEFT "\x80"
#define GLYPH_COUNT (0x81 - ' ')
/* From the space on. A byte is a column, with its top in bit 0. */
extern const uint8_t display_font[GLYPH_COUNT][GLYPH_WIDTH];

/* Call matrix_init() first: the display's power and reset are latches. */
void display_init(void);
void display_clear(void);
/* What falls outside is left out. */
void display_pixel(unsigned x, unsigned y, bool lit);
void display_text(unsigned line, unsigned column, const char* text);
__attribute__((format(printf, 3, 4))) void display_printf(unsigned line, unsigned column,
                                                          const char* format, ...);
/* Sends the picture, which takes about 13 ms. False if the display does not answer. */
bool display_show(void);

/* The CAN bus, at 125 kbit/s, for data frames with 11-bit identifiers. They leave in order. */

#define CAN_MAILBOXES 3

typedef struct {
    uint16_t id;
    uint8_t length;
    uint8_t data[8];
} CanFrame;

typedef enum { CAN_ON_THE_BUS, CAN_LOOPBACK } CanMode;

/* To be told of frames, enable CAN1_RX0_IRQn and call can_receive() in its handler. To be told of
 * free mailboxes, enable CAN1_TX_IRQn and call can_count_sent(). */
void can_init(CanMode mode);
/* False if all mailboxes are full. A frame is repeated until another module acknowledges it. */
bool can_send(const CanFrame* frame);
/* False if nothing has come. */
bool can_receive(CanFrame* frame);
/* The frames that have left since the last call. */
unsigned can_count_sent(void);
