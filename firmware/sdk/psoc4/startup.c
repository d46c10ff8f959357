/* From reset to main(). */

#include "psoc4.h"

#include <stddef.h>
#include <stdlib.h>
#include <string.h>

/* From the linker script. */
extern char __data_in_flash[], __data_start[], __bss_start[], __bss_end[], __stack_top[];
extern void (*const __constructors_start[])(void), (*const __constructors_end[])(void);

uint32_t SystemCoreClock = CPU_HERTZ;

void board_start(void);
int main(void);

/* Only the ROM may trim the main oscillator. */
static void run_at_48_megahertz(void) {
    enum { RESTORE_CLOCKS = 0x17, CODE_FOR_48_MHZ = 0x35, TWO_WAITS_AND_PREFETCH = 0x12 };
    CPUSS_FLASH_CTL = TWO_WAITS_AND_PREFETCH;
    volatile uint32_t settings[] = {CLK_IMO_CONFIG, CLK_SELECT, CODE_FOR_48_MHZ, CPUSS_FLASH_CTL};
    volatile uint32_t arguments[] = {(0xd3 + RESTORE_CLOCKS) << 8 | 0xb6, (uintptr_t)settings};
    CPUSS_SYSARG = (uintptr_t)arguments;
    CPUSS_SYSREQ = 1u << 31 | RESTORE_CLOCKS;
    (void)CPUSS_SYSARG;
}

void Reset_Handler(void) {
    run_at_48_megahertz();
    memcpy(__data_start, __data_in_flash, (size_t)(__bss_start - __data_start));
    memset(__bss_start, 0, (size_t)(__bss_end - __bss_start));
    board_start();
    for (ptrdiff_t index = 0; index < __constructors_end - __constructors_start; ++index)
        __constructors_start[index]();
    exit(main());
}

/* For an exception that the program has no handler for. */
static void trap(void) {
    __builtin_trap();
}

static void halt(void) {
    for (;;) {
    }
}

#define UNLESS_DEFINED(handler, fallback)                                                          \
    void handler(void) __attribute__((weak, alias(#fallback)));
#define IRQ_HANDLER(name, number) UNLESS_DEFINED(name##_IRQHandler, trap)
UNLESS_DEFINED(HardFault_Handler, halt)
UNLESS_DEFINED(SVC_Handler, trap)
UNLESS_DEFINED(PendSV_Handler, trap)
UNLESS_DEFINED(SysTick_Handler, trap)
PSOC4_INTERRUPTS(IRQ_HANDLER)

#define IRQ_VECTOR(name, number) [16 + number] = {name##_IRQHandler},
__attribute__((section(".vectors"), used)) static const union {
    void (*handler)(void);
    char* stack;
} vectors[16 + IRQ_COUNT] = {{.stack = __stack_top},
                             {Reset_Handler},
                             {halt},
                             {HardFault_Handler},
                             [11] = {SVC_Handler},
                             [14] = {PendSV_Handler},
                             [15] = {SysTick_Handler},
                             PSOC4_INTERRUPTS(IRQ_VECTOR)};
