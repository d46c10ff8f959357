/* Each edge restarts a timer, and the switches are read when it runs out. A delay loop would do as
 * much, but would take its milliseconds from the sound. */

#include "switches.h"

#include <avr32/ap7000.h>
#include <sys/interrupts.h>

#define PINS 0xffu
#define TIMER (AVR32_TC0.channel[0])
#define TIMER_HERTZ 32768
#define QUIET_MILLISECONDS 8

static switches_listener* notify;
static uint32_t settled;

static void handle_edge(void) {
    (void)AVR32_PIOB.isr;
    TIMER.ccr = AVR32_TC_CLKEN_MASK | AVR32_TC_SWTRG_MASK;
}

static void handle_quiet(void) {
    (void)TIMER.sr;
    const uint32_t held = ~AVR32_PIOB.pdsr & PINS;
    const uint32_t before = settled;
    settled = held;
    if (held != before)
        notify(held, held & ~before);
}

void switches_init(switches_listener* listener) {
    notify = listener;
    register_interrupt(handle_edge, AVR32_PIOB_IRQ / 32, AVR32_PIOB_IRQ % 32, SWITCHES_PRIORITY);
    register_interrupt(handle_quiet, AVR32_TC0_IRQ0 / 32, AVR32_TC0_IRQ0 % 32, SWITCHES_PRIORITY);

    TIMER.cmr = AVR32_TC_WAVE_MASK | AVR32_TC_CPCSTOP_MASK |
                AVR32_TC_TCCLKS_TIMER_CLOCK1 << AVR32_TC_TCCLKS_OFFSET;
    TIMER.rc = TIMER_HERTZ * QUIET_MILLISECONDS / 1000;
    TIMER.ier = AVR32_TC_CPCS_MASK;

    AVR32_PIOB.per = PINS;
    AVR32_PIOB.puer = PINS;
    AVR32_PIOB.ier = PINS;
    /* A switch may be down already. */
    handle_edge();
}
