#include "abdac.h"

#include <sys/interrupts.h>

#define PINS (AVR32_PIO_P20_MASK | AVR32_PIO_P21_MASK)
#define GENERIC_CLOCK 6

void abdac_init(void (*handler)(void), int priority) {
    register_interrupt(handler, AVR32_ABDAC_IRQ / 32, AVR32_ABDAC_IRQ % 32, priority);
    AVR32_PIOB.asr = PINS;
    AVR32_PIOB.pdr = PINS;
}

void abdac_start(enum abdac_rate rate) {
    const uint32_t crystal = rate == ABDAC_RATE_OSC1 ? AVR32_PM_OSCSEL_MASK : 0;
    AVR32_PM.gcctrl[GENERIC_CLOCK] = crystal | AVR32_PM_CEN_MASK;
    AVR32_ABDAC.cr = AVR32_ABDAC_EN_MASK;
    AVR32_ABDAC.ier = AVR32_ABDAC_TX_READY_MASK;
}

void abdac_stop(void) {
    AVR32_ABDAC.idr = AVR32_ABDAC_TX_READY_MASK;
    (void)AVR32_ABDAC.imr; /* The write has arrived when this read returns. */
    AVR32_ABDAC.cr = 0;
    AVR32_PM.gcctrl[GENERIC_CLOCK] = 0;
}
