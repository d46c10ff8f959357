/* Drivers for the PSoC 4 BLE Pioneer Kit. main() starts at 48 MHz, with the LED dark and stdio on
 * the serial port. */

#pragma once

#include "cy8c4247.h"

#include <stdbool.h>

#define CPU_HERTZ 48000000u

/* Pins. */

typedef uint8_t Pin;
#define PIN(port, number) (8 * (port) + (number))
#define AUDIO_PIN PIN(0, 0)

typedef enum { PIN_INPUT = 1, PIN_PULLED_UP = 2, PIN_OUTPUT = 6 } PinMode;
/* What drives an output. A design file says which signal of the digital blocks. */
typedef enum { BY_SOFTWARE = 0, BY_DESIGN = 3, BY_TCPWM = 8, BY_UART = 9 } PinDriver;

void pin_set_up(Pin pin, PinMode mode, PinDriver driver);

#define ALWAYS_INLINE static inline __attribute__((always_inline))

ALWAYS_INLINE void pin_write(Pin pin, bool high) {
    if (high)
        GPIO(pin / 8)->DR_SET = 1u << pin % 8;
    else
        GPIO(pin / 8)->DR_CLR = 1u << pin % 8;
}

ALWAYS_INLINE bool pin_read(Pin pin) {
    return (GPIO(pin / 8)->PS >> pin % 8 & 1) != 0;
}

/* The kit. */

enum { LED_OFF = 0, LED_RED = 1, LED_GREEN = 2, LED_BLUE = 4 }; /* They add up. */
void led_set(unsigned colour);
bool switch_is_pressed(void);
/* The next character from the serial port, or -1 if none has come. */
int serial_poll(void);
/* Spins, and takes longer by the time spent in handlers. */
void delay_microseconds(uint32_t microseconds);

/* Clocks. The drivers take dividers 0 to 2 for the serial port, the PWMs and the counters. */

void divider_start(unsigned divider, uint32_t divisor);

/* The four counters. Each calls TCPWMn_IRQHandler every `cycles`, up to 65536, which must call
 * timer_acknowledge(). */

void timer_start(unsigned counter, uint32_t cycles);
/* Makes it a PWM as well, which is high for TCPWM(counter)->CC of those cycles. */
void timer_drive_pin(unsigned counter, Pin pin);

ALWAYS_INLINE void timer_acknowledge(unsigned counter) {
    TCPWM(counter)->INTR = TCPWM_INTR_TC;
}

/* Sound on AUDIO_PIN, from a PWM in block 0 with a carrier of 93.75 kHz. For 16 bits, a second one
 * in block 1 stretches some of the pulses by a clock. design.yaml connects them. Both start at half
 * of their range. */

void pwm8_start(void);
void pwm16_start(void);
void pwm_stop(void);

ALWAYS_INLINE void pwm8_write(uint8_t width) {
    UDB->D0[0] = width;
}

ALWAYS_INLINE void pwm16_write(uint16_t width) {
    UDB->D0[0] = width >> 8;
    UDB->D1[0] = width >> 8;
    UDB->D0[1] = width & 0xff;
}
