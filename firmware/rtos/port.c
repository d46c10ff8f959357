/* All that depends on the processor. Tasks use the process stack, and are switched in PendSV. */

#include "kernel.h"

#define SYST_CSR (*(volatile uint32_t*)0xe000e010)
#define SYST_RVR (*(volatile uint32_t*)0xe000e014)
#define SYST_CVR (*(volatile uint32_t*)0xe000e018)
#define ICSR (*(volatile uint32_t*)0xe000ed04)
#define SHPR3 (*(volatile uint32_t*)0xe000ed20)

#define SYST_RUN_ON_CORE_CLOCK 7u
#define ICSR_PENDSVSET (1u << 28)
#define SHPR3_BOTH_LOWEST 0xffff0000u
#define XPSR_THUMB (1u << 24)
#define RETURN_TO_PROCESS_STACK 0xfffffffdu

/* The top of a task's stack while it does not run. If it has used the FPU, s16 to s31 lie between
 * the two parts, and the processor's part is longer. */
typedef struct {
    uint32_t r4_to_r11[8], exception_return;    /* Saved by PendSV_Handler. */
    uint32_t r0, r1, r2, r3, r12, lr, pc, xpsr; /* Saved by the processor. */
} Frame;

uint32_t* port_prepare_stack(uint32_t* top, TaskFunction_t function, void* argument,
                             void (*on_return)(void)) {
    Frame* const frame = (Frame*)top - 1;
    *frame = (Frame){.exception_return = RETURN_TO_PROCESS_STACK,
                     .r0 = (uintptr_t)argument,
                     .lr = (uintptr_t)on_return,
                     .pc = (uintptr_t)function & ~1u,
                     .xpsr = XPSR_THUMB};
    return (uint32_t*)frame;
}

void port_request_switch(void) {
    ICSR = ICSR_PENDSVSET;
    __asm__ volatile("dsb" : : : "memory");
}

void port_start_ticks(void) {
    SHPR3 |= SHPR3_BOTH_LOWEST;
    SYST_RVR = configCPU_CLOCK_HZ / configTICK_RATE_HZ - 1;
    SYST_CVR = 0;
    SYST_CSR = SYST_RUN_ON_CORE_CLOCK;
}

__attribute__((naked)) void port_leave_main_stack(__attribute__((unused)) uint32_t* top,
                                                  __attribute__((unused)) void (*function)(void)) {
    __asm__(".syntax unified\n"
            "msr psp, r0\n"
            "movs r0, #2\n"
            "msr control, r0\n"
            "isb\n"
            "bx r1");
}

void SysTick_Handler(void) {
    const uint32_t mask = port_mask();
    kernel_tick();
    port_restore(mask);
}

#if __ARM_ARCH_ISA_THUMB >= 2

/* Bit 4 of the exception's return value is clear if the task has used the FPU. */
#ifdef __ARM_FP
#define IF_FPU_USED(instruction) "tst lr, #16\n it eq\n" instruction "\n"
#else
#define IF_FPU_USED(instruction) ""
#endif

__attribute__((naked)) void PendSV_Handler(void) {
    // clang-format off
    __asm__("mrs r0, psp\n"
            IF_FPU_USED("vstmdbeq r0!, {s16-s31}")
            "stmdb r0!, {r4-r11, lr}\n"
            "cpsid i\n"
            "bl kernel_switch\n"
            "cpsie i\n"
            "ldmia r0!, {r4-r11, lr}\n"
            IF_FPU_USED("vldmiaeq r0!, {s16-s31}")
            "msr psp, r0\n"
            "bx lr");
    // clang-format on
}

#else

/* ARMv6-M loads and stores only the low registers, and only upward. */
__attribute__((naked)) void PendSV_Handler(void) {
    __asm__(".syntax unified\n"
            "mrs r0, psp\n"
            "subs r0, #36\n"
            "mov r1, r0\n"
            "stmia r1!, {r4-r7}\n"
            "mov r3, r8\n mov r4, r9\n mov r5, r10\n mov r6, r11\n mov r7, lr\n"
            "stmia r1!, {r3-r7}\n"
            "cpsid i\n"
            "bl kernel_switch\n"
            "cpsie i\n"
            "mov r1, r0\n"
            "adds r1, #16\n"
            "ldmia r1!, {r3-r7}\n"
            "mov r8, r3\n mov r9, r4\n mov r10, r5\n mov r11, r6\n mov lr, r7\n"
            "ldmia r0!, {r4-r7}\n"
            "msr psp, r1\n"
            "bx lr");
}

#endif
