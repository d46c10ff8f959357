/* An interrupt every 50 cycles, whose handler is nearly all entry and return. */

#include <stdint.h>

#define SYST_CSR (*(volatile uint32_t*)0xe000e010)
#define SYST_RVR (*(volatile uint32_t*)0xe000e014)

volatile uint32_t turns;

void SysTick_Handler(void) {}

int main(void) {
    SYST_RVR = 50 - 1;
    SYST_CSR = 7;
    for (;;)
        ++turns;
}
