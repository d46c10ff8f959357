#include "stacksynth.h"
#include "faults.h"

#define RATE 40000
#define HALF 64

#define DMA_IFCR (*(Register*)0x40020004)
#define DMA_CHANNEL3 ((Register*)0x40020030) /* CCR, CNDTR, CPAR and CMAR. */
#define DMA_CSELR (*(Register*)0x400200a8)
#define RCC_AHB1ENR ((Register*)0x40021048)

const uint32_t cycles_per_sample = CPU_HERTZ / RATE, cycles_in_hand = CPU_HERTZ / RATE;

extern uint32_t SystemCoreClock;

static volatile uint16_t buffer[2 * HALF];

void TIM6_DAC_IRQHandler(void) {
    const int16_t sample = next_sample();
    audio_write(sample, sample);
}

/* The keys have no interrupt, so a timer looks at them. */
void TIM7_IRQHandler(void) {
    TIM7->SR = 0;
    on_button();
}

void DMA1_Channel3_IRQHandler(void) {
    static unsigned half;
    DMA_IFCR = 0xf00;
    for (unsigned item = 0; item < HALF; ++item)
        buffer[half * HALF + item] = (uint16_t)next_sample();
    half ^= 1;
}

static void start_dma(void) {
    clock_enable(RCC_AHB1ENR, 1);
    clock_enable(&RCC->APB1ENR1, RCC_APB1ENR1_DAC1 | RCC_APB1ENR1_TIM6);
    DMA_CSELR = 6 << 8;
    DMA_CHANNEL3[1] = 2 * HALF;
    DMA_CHANNEL3[2] = (uintptr_t)&DAC1->DHR12L1;
    DMA_CHANNEL3[3] = (uintptr_t)buffer;
    DMA_CHANNEL3[0] = 0x6b7; /* Circular, from halfwords to words, with both interrupts. */
    irq_enable(DMA1_Channel3_IRQn);
    DAC1->CR = DAC_CR_EN1 | BIT(2) | BIT(12); /* Triggered by TIM6, with DMA. */
    TIM6->CR2 = 2 << 4;
    TIM6->ARR = cycles_per_sample - 1;
    TIM6->CR1 = TIM_CR1_CEN;
}

void start_sound(void) {
    sample_rate = FAULT == WRONG_SAMPLE_DIVIDER ? RATE / 8 : RATE;
    clock_enable(&RCC->APB1ENR1, RCC_APB1ENR1_TIM7);
    TIM7->PSC = CPU_HERTZ / 10000 - 1;
    TIM7->ARR = 499;
    TIM7->EGR = 1;
    TIM7->SR = 0;
    TIM7->DIER = TIM_DIER_UIE;
    TIM7->CR1 = TIM_CR1_CEN;
    irq_enable(TIM7_IRQn);
    if (FAULT == SLOW_DMA_REFILL)
        return start_dma();
    audio_start(RATE);
    if (FAULT == WRONG_CPU_DIVIDER) {
        RCC->CFGR |= 0xa << 4; /* By 8, which the timer makes up for. */
        TIM6->ARR = SystemCoreClock / RATE / 8 - 1;
    }
}

void board_mask(void) {
    __asm__ volatile("cpsid i" : : : "memory");
}

void board_unmask(void) {
    __asm__ volatile("cpsie i" : : : "memory");
}

void board_poll(void) {}
