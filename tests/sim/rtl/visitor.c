/* Uses gadget.v at GADGET, on any board. It ends by the gadget's $finish, or its $error. */

#include <stdint.h>

enum { SCRATCH, COUNTDOWN, PINS, HALF_PERIOD, RISES, ROM, NOISE, FINISH, ERROR };

static volatile uint32_t* const gadget = (volatile uint32_t*)GADGET;

static void expect(int truth) {
    if (!truth)
        gadget[ERROR] = 1;
}

int main(void) {
    expect(gadget[ROM] == 0x1234);
    gadget[SCRATCH] = 0;
    volatile uint8_t* const bytes = (volatile uint8_t*)gadget;
    bytes[1] = 0x5a;
    expect(bytes[1] == 0x5a && bytes[0] == 0 && bytes[2] == 0 && bytes[3] == 0);

    gadget[HALF_PERIOD] = 700;
    for (uint32_t cycles = 1000; cycles < 9000; cycles += 1111) {
        gadget[COUNTDOWN] = cycles;
        expect(gadget[COUNTDOWN] < cycles);
        while (gadget[COUNTDOWN] != 0) {
        }
    }
    gadget[FINISH] = 1;
    for (;;) {
    }
}
