/* Firmware for the board's tests. It prints each change of the key matrix, and each key makes it do
 * one thing. It stays on the 4 MHz clock that the chip starts with. */
#include <stdint.h>

#define REG(address) (*(volatile uint32_t*)(address))
#define RCC(offset) REG(0x40021000 + (offset))
#define GPIOA(offset) REG(0x48000000 + (offset))
#define GPIOB(offset) REG(0x48000400 + (offset))
#define TIM6(offset) REG(0x40001000 + (offset))
#define USART(offset) REG(0x40004400 + (offset))
#define I2C(offset) REG(0x40005400 + (offset))
#define CAN(offset) REG(0x40006400 + (offset))
#define DAC(offset) REG(0x40007400 + (offset))
#define DMA(offset) REG(0x40020000 + (offset))
#define ADC(offset) REG(0x50040000 + (offset))
#define NVIC_ENABLE(line) (REG(0xe000e100 + (line) / 32 * 4) = 1U << (line) % 32)

enum Key { TONE, SEND, STALL, USE_SPI, CRASH, STREAM, JOYSTICK, EXPANDER, DRAW, MUTE_EAST };
enum { SAMPLE_CYCLES = 400, TONE_SAMPLES = 20, BUFFER_SAMPLES = 200 };

static volatile uint32_t playing;
static volatile uint32_t stall_samples;
static uint32_t phase;
static uint32_t latches;
static uint16_t buffer[BUFFER_SAMPLES];

static void print(char tag, uint32_t value) {
    for (int place = 8; place >= -1; --place) {
        while (!(USART(0x1c) & 0x80)) {
        }
        USART(0x28) = place == 8  ? tag
                      : place < 0 ? '\n'
                                  : "0123456789abcdef"[value >> 4 * place & 15];
    }
}

/* A square wave of 500 Hz. */
static uint16_t next_sample(void) {
    phase = (phase + 1) % TONE_SAMPLES;
    return !playing ? 2048 : phase < TONE_SAMPLES / 2 ? 2560 : 1536;
}

static void stall(void) {
    for (; stall_samples != 0; --stall_samples) {
        TIM6(0x10) = 0;
        while (!(TIM6(0x10) & 1)) {
        }
    }
}

static void on_timer(void) {
    stall();
    TIM6(0x10) = 0;
    DAC(0x08) = next_sample();
}

static void on_half_played(void) {
    uint16_t* half = buffer + (DMA(0) & 0x400 ? 0 : BUFFER_SAMPLES / 2);
    DMA(4) = 0x100;
    stall();
    for (int i = 0; i < BUFFER_SAMPLES / 2; ++i)
        half[i] = next_sample();
}

static void on_frame(void) {
    playing = CAN(0x1b8);
    CAN(0x0c) = 0x20;
}

/* Returns a bit for each closed contact. */
static uint32_t scan(void) {
    uint32_t closed = 0;
    for (uint32_t row = 0; row < 7; ++row) {
        GPIOB(0x18) = 0x33U << 16 | (row & 3) | (row & 4) << 2 | (latches >> row & 1) << 5;
        GPIOA(0x18) = 1U << 6;
        const uint32_t low = ~GPIOA(0x10);
        GPIOA(0x28) = 1U << 6;
        closed |= ((low >> 3 & 1) | (low >> 7 & 2) | (low >> 5 & 4) | (low >> 6 & 8)) << 4 * row;
    }
    return closed;
}

static void transfer(uint32_t address_byte, const char* bytes, uint32_t count) {
    I2C(0x04) = 1U << 25 | count << 16 | 1U << 13 | (address_byte & 1) << 10 | address_byte;
    while (!(I2C(0x18) & 0x20))
        if (I2C(0x18) & 2)
            I2C(0x28) = *bytes++;
    I2C(0x1c) = 0x30;
}

static uint32_t convert(uint32_t channel) {
    ADC(0x30) = channel << 6;
    ADC(0x08) |= 4;
    while (!(ADC(0) & 4)) {
    }
    return ADC(0x40);
}

static void act(enum Key key, uint32_t pressed) {
    if (key == TONE)
        playing = pressed;
    if (key == SEND) {
        CAN(0x184) = 1;
        CAN(0x188) = pressed;
        CAN(0x180) = 0x123U << 21 | 1;
    }
    if (!pressed)
        return;
    switch (key) {
    case STALL: stall_samples = TIM6(0x0c) ? 10 : BUFFER_SAMPLES / 2 + 10; break;
    case USE_SPI: REG(0x40013000) = 1; break;
    case CRASH: __builtin_trap();
    case STREAM:
        TIM6(0x0c) = 0;
        DMA(0xa8) = 6 << 8;
        DMA(0x34) = BUFFER_SAMPLES;
        DMA(0x38) = (uint32_t)&DAC(0x08);
        DMA(0x3c) = (uint32_t)buffer;
        DMA(0x30) = 0x5b7;
        DAC(0) = 0x1005;
        break;
    case JOYSTICK: print('j', convert(6) << 16 | convert(5)); break;
    case EXPANDER:
        latches &= ~4U;
        scan();
        transfer(0x43, "", 1);
        print('x', I2C(0x24));
        break;
    case DRAW: /* As U8g2 sets it up; then the dot at x = 3, y = 10. */
        transfer(0x78, "\x00\xd3\x20\xa1\xc8\xaf\x10\x07\xb1", 9);
        transfer(0x78, "\x40\x04", 2);
        GPIOB(0x18) = 1U << 3;
        break;
    case MUTE_EAST: latches &= ~0x40U; break;
    default: break;
    }
}

static void set_up(void) {
    RCC(0x0c) = 40 << 8 | 1; /* It waits for the PLL as others do, but has no use for it. */
    RCC(0x00) |= 1U << 24;
    while (!(RCC(0x00) & 1U << 25)) {
    }
    RCC(0x48) = 1;
    RCC(0x4c) = 0x2003;
    RCC(0x58) = 0x22220010;
    GPIOA(0x24) = 0x99000;
    GPIOA(0x00) = 0xaab01f3f;
    GPIOB(0x20) = 0x44000000;
    GPIOB(0x00) = 0xffffa575;
    USART(0x0c) = 16;
    USART(0x00) = 9;
    I2C(0x00) = 1;
    ADC(0x308) = 1U << 16;
    ADC(0x08) = 1U << 28;
    ADC(0x08) |= 1;
    CAN(0x00) = 1;
    CAN(0x1c) = 0x001c0001;
    CAN(0x21c) = 1;
    CAN(0x200) = 0;
    CAN(0x14) = 2;
    CAN(0x00) = 0;
    DAC(0x08) = 2048;
    DAC(0x00) = 1;
    TIM6(0x2c) = SAMPLE_CYCLES - 1;
    TIM6(0x04) = 0x20;
    TIM6(0x0c) = 1;
    TIM6(0x00) = 1;
    NVIC_ENABLE(13);
    NVIC_ENABLE(20);
    NVIC_ENABLE(54);
}

void start(void) {
    latches = 0x7f;
    playing = 0;
    set_up();
    print('u', REG(0x1fff7590));
    for (uint32_t before = 0;;) {
        const uint32_t closed = scan();
        if (closed != before)
            print('m', closed);
        for (int key = 0; key < 12; ++key)
            if ((closed ^ before) >> key & 1)
                act(key, closed >> key & 1);
        before = closed;
    }
}

__attribute__((section(".vectors"))) void (*const vectors[])(void) = {
    (void (*)(void))0x20010000, start, [16 + 13] = on_half_played, [16 + 20] = on_frame,
    [16 + 54] = on_timer,
};
