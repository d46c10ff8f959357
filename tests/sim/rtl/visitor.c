/* Uses gadget.v at GADGET, on any board. It ends by the gadget's $finish, or its $error. */

#include <stdint.h>

#if defined(STK1000)
#include <avr32/io.h>
#include <sys/interrupts.h>
#elif defined(STACKSYNTH)
#include "stm32l432.h"
#elif defined(PSOC4)
#include "cy8c4247.h"
#else
#include "de1soc.h"
#endif

enum { SCRATCH, COUNTDOWN, PINS, HALF_PERIOD, RISES, ROM, NOISE, FINISH, ERROR };

static volatile uint32_t* const gadget = (volatile uint32_t*)GADGET;

static void expect(int truth) {
    if (!truth)
        gadget[ERROR] = 1;
}

static volatile uint32_t rings;

void VERILOG_IRQHandler(void) {
    gadget[COUNTDOWN] = 0;
    ++rings;
}

static void enable_interrupt(void) {
#if defined(STK1000)
    set_interrupts_base((void*)AVR32_INTC_ADDRESS);
    register_interrupt(VERILOG_IRQHandler, 29, 0, INT0);
    init_interrupts();
#elif defined(STACKSYNTH)
    irq_enable(VERILOG_IRQn);
#elif defined(PSOC4)
    NVIC_ISER = 1u << VERILOG_IRQ;
#else
    interrupt_attach(IRQ_VERILOG, VERILOG_IRQHandler);
#endif
}

int main(void) {
    expect(gadget[ROM] == 0x1234);
    gadget[SCRATCH] = 0;
    volatile uint8_t* const bytes = (volatile uint8_t*)gadget;
    bytes[1] = 0x5a;
    expect(bytes[1] == 0x5a && bytes[0] == 0 && bytes[2] == 0 && bytes[3] == 0);

    gadget[HALF_PERIOD] = 700;
    enable_interrupt();
    for (uint32_t cycles = 1000; cycles < 9000; cycles += 1111) {
        const uint32_t before = rings;
        gadget[COUNTDOWN] = cycles;
        expect(gadget[COUNTDOWN] < cycles);
        expect(rings == before);
        while (gadget[COUNTDOWN] != 0) {
        }
        while (rings == before) {
        }
    }
    gadget[FINISH] = 1;
    for (;;) {
    }
}
