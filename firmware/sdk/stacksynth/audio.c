#include "stacksynth.h"

/* The DAC's pins, PA4 and PA5, are analogue from reset. */
void audio_start(uint32_t rate) {
    clock_enable(&RCC->APB1ENR1, RCC_APB1ENR1_DAC1 | RCC_APB1ENR1_TIM6);
    audio_write(0, 0);
    DAC1->CR = DAC_CR_EN1 | DAC_CR_EN2;

    TIM6->ARR = (CPU_HERTZ + rate / 2) / rate - 1;
    TIM6->DIER = TIM_DIER_UIE;
    irq_set_priority(TIM6_DAC_IRQn, 0);
    irq_enable(TIM6_DAC_IRQn);
    TIM6->CR1 = TIM_CR1_CEN;
}
