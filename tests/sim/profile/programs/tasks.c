/* Tasks whose periods, work and stacks are known. */

#include "rtos.h"
#include "stacksynth.h"

void TIM6_DAC_IRQHandler(void) {
    audio_write(0, 0);
}

__attribute__((noinline)) static void use_stack(void) {
    volatile uint8_t scratch[400];
    for (unsigned byte = 0; byte < sizeof scratch; ++byte)
        scratch[byte] = 0;
}

/* 80,000 cycles: a turn is a subtraction and a taken branch, which take three. */
__attribute__((noinline)) static void work_for_1_ms(void) {
    uint32_t turns = 80000 / 3;
    __asm__ volatile(".balign 8\n 1: subs %0, #1\n bne 1b" : "+l"(turns) : : "cc");
}

static void quick(void* unused) {
    (void)unused;
    for (TickType_t woken = xTaskGetTickCount();; vTaskDelayUntil(&woken, pdMS_TO_TICKS(5)))
        work_for_1_ms();
}

static void slow(void* unused) {
    (void)unused;
    use_stack();
    for (TickType_t woken = 0;; vTaskDelayUntil(&woken, pdMS_TO_TICKS(20))) {
        for (unsigned count = 0; count < 6; ++count)
            work_for_1_ms();
    }
}

int main(void) {
    audio_start(20000);
    xTaskCreate(quick, "quick", 128, NULL, 2, NULL);
    xTaskCreate(slow, "<slow>", 256, NULL, 1, NULL);
    vTaskStartScheduler();
}
