/* An interrupt every 50 cycles, whose handler is nearly all entry and return. */

#include <stdint.h>

#define SYST_CSR (*(volatile uint32_t*)0xe000e010)
#define SYST_RVR (*(volatile uint32_t*)0xe000e014)
#define VTOR (*(volatile uint32_t*)0xe000ed08)

volatile uint32_t turns;

static void on_tick(void) {}

/* The kernel has taken SysTick in the usual table. */
static _Alignas(512) void (*const vectors[16])(void) = {[15] = on_tick};

int main(void) {
    VTOR = (uintptr_t)vectors;
    SYST_RVR = 50 - 1;
    SYST_CSR = 7;
    for (;;)
        ++turns;
}
