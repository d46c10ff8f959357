/* The DE1-SoC Computer, for programs on its first Cortex-A9. They start with the caches on. */

#ifndef DE1SOC_H
#define DE1SOC_H

#include <stdbool.h>
#include <stdint.h>

/* Registers */

typedef volatile struct { uint32_t data, direction, mask, edges; } ParallelPort;

typedef volatile struct { uint32_t load, count, control, end_of_interrupt, status; } HpsTimer;

typedef volatile struct {
    uint32_t control, space;
    int32_t left, right;
} AudioPort;

/* PS/2 and the JTAG UART */
typedef volatile struct { uint32_t data, control; } BytePort;

typedef volatile struct { uint32_t front, back, resolution, status; } BufferController;

#define LEDR ((ParallelPort*)0xff200000)
#define HEX3_HEX0 ((ParallelPort*)0xff200020)
#define HEX5_HEX4 ((ParallelPort*)0xff200030)
#define SW ((ParallelPort*)0xff200040)
#define KEY ((ParallelPort*)0xff200050)
#define JP1 ((ParallelPort*)0xff200060)
#define JP2 ((ParallelPort*)0xff200070)
#define PS2 ((BytePort*)0xff200100)
#define JTAG_UART ((BytePort*)0xff201000)
#define PIXEL_BUFFER ((BufferController*)0xff203020)
#define AUDIO ((AudioPort*)0xff203040)
#define HPS_TIMER0 ((HpsTimer*)0xffc08000)
#define HPS_TIMER1 ((HpsTimer*)0xffc09000)

#define BYTE_VALID 0x8000u

/* Interrupts */

enum {
    IRQ_PRIVATE_TIMER = 29,
    IRQ_INTERVAL_TIMER = 72,
    IRQ_KEY = 73,
    IRQ_AUDIO = 78,
    IRQ_PS2 = 79,
    IRQ_JTAG_UART = 80,
    IRQ_JP1 = 83,
    IRQ_JP2 = 84,
    IRQ_VERILOG = 90,
    IRQ_HPS_TIMER0 = 199,
    IRQ_HPS_TIMER1 = 200,
};

/* The handler must clear its device's request. It may use floating point. */
void interrupt_attach(unsigned id, void (*handler)(void));
/* Sleeps until a handler has set the flag, and clears it. */
void sleep_until(volatile bool* flag);
/* Calls the handler at each period of HPS timer 0. */
void timer_start(uint32_t microseconds, void (*handler)(void));

/* Sound: full scale is the whole range of int32_t. */

#define SAMPLE_RATE 48000

/* False, with nothing written, if the FIFOs are full. */
bool audio_write(int32_t left, int32_t right);

/* The keyboard */

typedef struct {
    uint16_t code; /* Of scan code set 2, with its prefix if it has one: 0xe075. */
    bool pressed;
    bool repeated; /* The key was down already. */
} KeyEvent;

enum {
    SCAN_A = 0x1c,
    SCAN_S = 0x1b,
    SCAN_D = 0x23,
    SCAN_F = 0x2b,
    SCAN_J = 0x3b,
    SCAN_K = 0x42,
    SCAN_L = 0x4b,
    SCAN_SEMICOLON = 0x4c,
    SCAN_I = 0x43,
    SCAN_P = 0x4d,
    SCAN_COMMA = 0x41,
    SCAN_PERIOD = 0x49,
    SCAN_SPACE = 0x29,
    SCAN_UP = 0xe075,
    SCAN_DOWN = 0xe072,
    SCAN_LEFT = 0xe06b,
    SCAN_RIGHT = 0xe074,
};

/* False if no whole event has come yet. It never waits. */
bool keyboard_read(KeyEvent* event);

/* The screen: white text lies over the pixels. What falls off the screen is left out. */

enum { SCREEN_WIDTH = 320, SCREEN_HEIGHT = 240, TEXT_COLUMNS = 80, TEXT_ROWS = 60 };

/* From three values of 0 to 255. */
#define RGB(red, green, blue) ((uint16_t)((red) >> 3 << 11 | (green) >> 2 << 5 | (blue) >> 3))

void screen_clear(void);
void screen_point(int x, int y, uint16_t colour);
void screen_box(int x, int y, int width, int height, uint16_t colour);
void screen_text(int column, int row, const char* text);

/* Shows the last six decimal digits of a number on HEX5 to HEX0. */
void digits_show(unsigned number);

#endif
