#include "psoc4.h"

#define SWITCH_PIN PIN(2, 7)
#define RX_PIN PIN(1, 4)
#define TX_PIN PIN(1, 5)

#define BAUD_RATE 115200
#define CLOCKS_PER_BIT 16
#define PWM_CLOCK_HERTZ 24000000 /* The most that the digital blocks manage. */

enum { SERIAL_DIVIDER, PWM_DIVIDER, COUNTER_DIVIDER };
enum { MAIN_PWM, SELECTOR_PWM };

static const Pin led_pins[] = {PIN(2, 6), PIN(3, 6), PIN(3, 7)};

void pin_set_up(Pin pin, PinMode mode, PinDriver driver) {
    const unsigned port = pin / 8;
    const unsigned number = pin % 8;
    HSIOM_PORT_SEL(port) = (HSIOM_PORT_SEL(port) & ~(15u << 4 * number)) | driver << 4 * number;
    if (mode == PIN_PULLED_UP)
        pin_write(pin, true);
    GPIO(port)->PC = (GPIO(port)->PC & ~(7u << 3 * number)) | mode << 3 * number;
}

void led_set(unsigned colour) {
    for (unsigned led = 0; led < sizeof led_pins; ++led)
        pin_write(led_pins[led], (colour >> led & 1) == 0);
}

bool switch_is_pressed(void) {
    return !pin_read(SWITCH_PIN);
}

void divider_start(unsigned divider, uint32_t divisor) {
    PERI_DIV_16_CTL(divider) = (divisor - 1) << 8;
    PERI_DIV_CMD = PERI_DIV_ENABLE | PERI_DIV_16(divider);
}

/* Eight bits, the lowest first, with no parity and one stop bit. */
static void start_serial_port(void) {
    divider_start(SERIAL_DIVIDER, CPU_HERTZ / (BAUD_RATE * CLOCKS_PER_BIT));
    PERI_PCLK_CTL(PCLK_SCB(0)) = PERI_DIV_16(SERIAL_DIVIDER);
    SCB0_UART_CTRL = 0;
    SCB0_UART_TX_CTRL = SCB0_UART_RX_CTRL = 1;
    SCB0_TX_CTRL = SCB0_RX_CTRL = 7;
    SCB0_CTRL = SCB_ENABLED_UART | (CLOCKS_PER_BIT - 1);
    pin_set_up(RX_PIN, PIN_INPUT, BY_UART);
    pin_set_up(TX_PIN, PIN_OUTPUT, BY_UART);
}

void board_start(void) {
    led_set(LED_OFF);
    for (unsigned led = 0; led < sizeof led_pins; ++led)
        pin_set_up(led_pins[led], PIN_OUTPUT, BY_SOFTWARE);
    pin_set_up(SWITCH_PIN, PIN_PULLED_UP, BY_SOFTWARE);
    divider_start(PWM_DIVIDER, CPU_HERTZ / PWM_CLOCK_HERTZ);
    divider_start(COUNTER_DIVIDER, 1);
    start_serial_port();
}

int serial_poll(void) {
    return (SCB0_RX_FIFO_STATUS & SCB_FIFO_USED) != 0 ? (int)SCB0_RX_FIFO_RD : -1;
}

/* A turn takes four cycles, even across two reads of flash. */
void delay_microseconds(uint32_t microseconds) {
    uint32_t turns = microseconds * (CPU_HERTZ / 4000000) + 1;
    __asm__ volatile(".syntax unified\n 1: subs %0, #1\n bne 1b" : "+l"(turns) : : "cc");
}

void timer_start(unsigned counter, uint32_t cycles) {
    PERI_PCLK_CTL(PCLK_TCPWM(counter)) = PERI_DIV_16(COUNTER_DIVIDER);
    TCPWM(counter)->PERIOD = cycles - 1;
    TCPWM(counter)->INTR_MASK = TCPWM_INTR_TC;
    TCPWM_CTRL |= 1u << counter;
    TCPWM_CMD = TCPWM_CMD_RELOAD(counter);
    NVIC_ISER = 1u << (TCPWM0_IRQ + counter);
}

void timer_drive_pin(unsigned counter, Pin pin) {
    TCPWM(counter)->CC = (TCPWM(counter)->PERIOD + 1) / 2;
    TCPWM(counter)->TR_CTRL2 = TCPWM_LEFT_ALIGNED;
    TCPWM(counter)->CTRL = TCPWM_MODE_PWM;
    pin_set_up(pin, PIN_OUTPUT, BY_TCPWM);
}

static void start_pwm(unsigned block) {
    UDB->A0[block] = UDB->F0[block] = 255;
    UDB->CTL[block] = UDB_PWM_ENABLE | UDB_PWM_COMPARISONS(UDB_PWM_LESS, UDB_PWM_LESS_OR_EQUAL);
}

void pwm8_start(void) {
    pwm8_write(0x80);
    start_pwm(MAIN_PWM);
    pin_set_up(AUDIO_PIN, PIN_OUTPUT, BY_DESIGN);
}

void pwm16_start(void) {
    pwm16_write(0x8000);
    start_pwm(SELECTOR_PWM);
    pwm8_start();
}

void pwm_stop(void) {
    UDB->CTL[MAIN_PWM] = 0;
}
