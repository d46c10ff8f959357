/* Runs on the board, and does what the first letter on the serial port asks for. */

#include "psoc4.h"

#include <math.h>
#include <stdio.h>

#define CPUSS_CONFIG REG32(0x40100000)
#define SCR REG32(0xe000ed10)
#define POINTS 500 /* At 10 kHz, so the tone is 20 Hz. */

static uint16_t tone[POINTS];
static bool sixteen_bits;

void TCPWM0_IRQHandler(void) {
    static unsigned at;
    timer_acknowledge(0);
    if (sixteen_bits)
        pwm16_write(tone[at]);
    else
        pwm8_write((tone[at] + 0x80) >> 8);
    at = at + 1 < POINTS ? at + 1 : 0;
}

/* Its amplitude is 0.8 of a step of the 8-bit PWM. */
static void play_quiet_tone(void) {
    for (unsigned at = 0; at < POINTS; ++at)
        tone[at] = (uint16_t)(0x8030 + 205 * sinf(6.2831853f * at / POINTS));
    if (sixteen_bits)
        pwm16_start();
    else
        pwm8_start();
    timer_start(0, CPU_HERTZ / 10000);
}

/* As the vendor's delay: its loop lies across two reads of flash. */
__attribute__((naked, aligned(8))) static void spin(__attribute__((unused)) uint32_t turns) {
    __asm__(".syntax unified\n nop\n nop\n nop\n"
            "1: subs r0, #1\n bne 1b\n bx lr");
}

static void pulse_for_a_millisecond(void) {
    pin_set_up(PIN(1, 0), PIN_OUTPUT, BY_SOFTWARE);
    pin_write(PIN(1, 0), true);
    spin(CPU_HERTZ / 1000 / 4);
    pin_write(PIN(1, 0), false);
}

/* One voice and the division, shaped as in the program that was measured on silicon: tables of
 * `int`, a global for everything, and a driver's call to move each pin. */

struct {
    bool enabled;
    int phase, step;
    uint8_t age;
} channel = {.enabled = true, .step = 700};
int point, level, sum, width;
const int wave[256] = {1};
const int envelope[256] = {1};

#define PIN_DRIVER(name, bit)                                                                      \
    __attribute__((noinline)) void name(uint8_t high) {                                            \
        GPIO(1)->DR = (uint8_t)((GPIO(1)->DR & ~(1u << bit)) | (high << bit & 1u << bit));         \
    }
PIN_DRIVER(mark_voice, 0)
PIN_DRIVER(mark_division, 1)

static void work_as_measured(void) {
    pin_set_up(PIN(1, 0), PIN_OUTPUT, BY_SOFTWARE);
    pin_set_up(PIN(1, 1), PIN_OUTPUT, BY_SOFTWARE);
    for (int turn = -100; turn < 100; ++turn) {
        sum = turn * 4801; /* The quotients cover the PWM's range. */
        mark_voice(1);
        if (channel.enabled) {
            point = wave[((uint8_t*)&channel.phase)[1]];
            level = envelope[channel.age];
            sum += point * level;
            channel.phase += channel.step;
        }
        mark_voice(0);
        mark_division(1);
        width = sum / 15 + 0x8000;
        mark_division(0);
    }
}

static void on_press(void) {
    GPIO(2)->INTR = 0x80;
    led_set(LED_RED | LED_BLUE);
}

/* The vectors move to the start of SRAM, over variables that are not needed again. */
static void sleep_until_pressed(void) {
    ((void (*volatile*)(void))0x20000000)[16 + GPIO2_IRQ] = on_press;
    CPUSS_CONFIG = 1;
    GPIO(2)->INTR_CFG = 2u << 14;
    NVIC_ISER = 1u << GPIO2_IRQ;
    SCR = 4;
}

static void start_counter_without_clock(void) {
    TCPWM_CTRL = 1u << 2;
    TCPWM_CMD = TCPWM_CMD_RELOAD(2);
}

static void beep_by_hand(void) {
    pin_set_up(PIN(0, 0), PIN_OUTPUT, BY_SOFTWARE);
    for (bool high = true;; high = !high) {
        pin_write(PIN(0, 0), high);
        spin(CPU_HERTZ / 1000 / 4);
    }
}

int main(void) {
    const int request = getchar();
    sixteen_bits = request == 'F';
    if (request == 'F' || request == 'C')
        play_quiet_tone();
    else if (request == 'D')
        pulse_for_a_millisecond();
    else if (request == 'M')
        work_as_measured();
    else if (request == 'U')
        start_counter_without_clock();
    else if (request == 'B')
        beep_by_hand();
    else
        sleep_until_pressed();
    for (;;)
        __asm__ volatile("wfi");
}
