/* From reset to main(). */

#include "stacksynth.h"

#include <stdlib.h>
#include <string.h>

#define LED_PIN 3 /* Of port B. */
#define BAUD_RATE 115200

typedef void (*Handler)(void);

/* From the linker script. */
extern char __data_start[], __data_end[], __data_in_flash[], __bss_start[], __bss_end[];
extern char __stack_top[];
extern const Handler __constructors_start[], __constructors_end[];

uint32_t SystemCoreClock = CPU_HERTZ;

int main(void);

/* 4 MHz from the MSI, times 40, divided by 2. */
static void start_clocks(void) {
    FLASH_ACR = FLASH_ACR_LATENCY(4) | FLASH_ACR_ICEN | FLASH_ACR_DCEN;
    RCC->PLLCFGR = RCC_PLLCFGR_SRC_MSI | RCC_PLLCFGR_N(40) | RCC_PLLCFGR_REN;
    RCC->CR |= RCC_CR_PLLON;
    while (!(RCC->CR & RCC_CR_PLLRDY)) {
    }
    RCC->CFGR = RCC_CFGR_SW_PLL;
    while ((RCC->CFGR & RCC_CFGR_SWS_PLL) != RCC_CFGR_SWS_PLL) {
    }
    DEMCR |= DEMCR_TRCENA;
    DWT_CTRL |= DWT_CTRL_CYCCNTENA;
    clock_enable(&RCC->AHB2ENR, RCC_AHB2ENR_GPIOA | RCC_AHB2ENR_GPIOB);
}

static void start_serial_port(void) {
    clock_enable(&RCC->APB1ENR1, RCC_APB1ENR1_USART2);
    pin_set_function(GPIOA, 2, 7);
    pin_set_function(GPIOA, 15, 3);
    USART2->BRR = CPU_HERTZ / BAUD_RATE;
    USART2->CR3 = USART_CR3_OVRDIS;
    USART2->CR1 = USART_CR1_UE | USART_CR1_RE | USART_CR1_TE;
}

void Reset_Handler(void) {
    CPACR |= CPACR_FPU;
    __asm__ volatile("dsb\n isb" : : : "memory");
    start_clocks();
    memcpy(__data_start, __data_in_flash, (size_t)(__data_end - __data_start));
    memset(__bss_start, 0, (size_t)(__bss_end - __bss_start));
    start_serial_port();
    pin_set_mode(GPIOB, LED_PIN, PIN_OUTPUT);
    for (const Handler* each = __constructors_start; each < __constructors_end; ++each)
        (*each)();
    exit(main());
}

void delay_microseconds(uint32_t microseconds) {
    const uint32_t start = DWT_CYCCNT;
    while (DWT_CYCCNT - start < microseconds * (CPU_HERTZ / 1000000)) {
    }
}

void led_set(bool lit) {
    pin_write(GPIOB, LED_PIN, lit);
}

/* An interrupt that the program has enabled, but has no handler for. */
static void unexpected_interrupt(void) {
    __builtin_trap();
}

static void stop(void) {
    for (;;) {
    }
}

#define BY_DEFAULT(function) __attribute__((weak, alias(#function)))
void NMI_Handler(void) BY_DEFAULT(stop);
void HardFault_Handler(void) BY_DEFAULT(stop);
void SVC_Handler(void) BY_DEFAULT(unexpected_interrupt);
void PendSV_Handler(void) BY_DEFAULT(unexpected_interrupt);
void SysTick_Handler(void) BY_DEFAULT(unexpected_interrupt);
#define DEFAULT_HANDLER(name, number) void name##_IRQHandler(void) BY_DEFAULT(unexpected_interrupt);
STM32_INTERRUPTS(DEFAULT_HANDLER)

#define VECTOR(name, number) [number] = name##_IRQHandler,
__attribute__((section(".vectors"), used)) static const struct {
    void* stack;
    Handler reset, nmi, hard_fault, unused[7], svc, reserved[2], pend_sv, sys_tick;
    Handler interrupts[IRQ_COUNT];
} vectors = {
    .stack = __stack_top,
    .reset = Reset_Handler,
    .nmi = NMI_Handler,
    .hard_fault = HardFault_Handler,
    .svc = SVC_Handler,
    .pend_sv = PendSV_Handler,
    .sys_tick = SysTick_Handler,
    .interrupts = {STM32_INTERRUPTS(VECTOR)},
};
