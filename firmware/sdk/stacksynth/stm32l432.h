/* The registers of the STM32L432 that a StackSynth program is likely to need, named as in ST's
 * reference manual, RM0394. */

#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef volatile uint32_t Register;

#define BIT(n) (1u << (n))

typedef struct {
    Register CR, ICSCR, CFGR, PLLCFGR, PLLSAI1CFGR, reserved0, CIER, CIFR, CICR, reserved1[9];
    Register AHB1ENR, AHB2ENR, AHB3ENR, reserved2, APB1ENR1, APB1ENR2, APB2ENR;
} RccRegisters;
#define RCC ((RccRegisters*)0x40021000)
#define RCC_CR_PLLON BIT(24)
#define RCC_CR_PLLRDY BIT(25)
#define RCC_CFGR_SW_PLL 3u
#define RCC_CFGR_SWS_PLL (3u << 2)
#define RCC_PLLCFGR_SRC_MSI 1u
#define RCC_PLLCFGR_N(factor) ((factor) << 8)
#define RCC_PLLCFGR_REN BIT(24)
#define RCC_AHB2ENR_GPIOA BIT(0)
#define RCC_AHB2ENR_GPIOB BIT(1)
#define RCC_AHB2ENR_ADC BIT(13)
#define RCC_APB1ENR1_TIM2 BIT(0)
#define RCC_APB1ENR1_TIM6 BIT(4)
#define RCC_APB1ENR1_TIM7 BIT(5)
#define RCC_APB1ENR1_USART2 BIT(17)
#define RCC_APB1ENR1_I2C1 BIT(21)
#define RCC_APB1ENR1_CAN1 BIT(25)
#define RCC_APB1ENR1_DAC1 BIT(29)

#define FLASH_ACR (*(Register*)0x40022000)
#define FLASH_ACR_LATENCY(wait_states) (wait_states)
#define FLASH_ACR_ICEN BIT(9)
#define FLASH_ACR_DCEN BIT(10)

#define UNIQUE_ID ((const volatile uint32_t*)0x1fff7590) /* Three words. */

typedef struct {
    Register MODER, OTYPER, OSPEEDR, PUPDR, IDR, ODR, BSRR, LCKR, AFR[2], BRR;
} GpioRegisters;
#define GPIOA ((GpioRegisters*)0x48000000)
#define GPIOB ((GpioRegisters*)0x48000400)

typedef struct {
    Register CR1, CR2, SMCR, DIER, SR, EGR, CCMR1, CCMR2, CCER, CNT, PSC, ARR, RCR, CCR[4];
} TimerRegisters;
#define TIM2 ((TimerRegisters*)0x40000000)
#define TIM6 ((TimerRegisters*)0x40001000)
#define TIM7 ((TimerRegisters*)0x40001400)
#define TIM_CR1_CEN BIT(0)
#define TIM_DIER_UIE BIT(0)
#define TIM_SR_UIF BIT(0)

typedef struct {
    Register CR, SWTRIGR, DHR12R1, DHR12L1, DHR8R1, DHR12R2, DHR12L2, DHR8R2, DHR12RD, DHR12LD;
    Register DHR8RD, DOR1, DOR2, SR;
} DacRegisters;
#define DAC1 ((DacRegisters*)0x40007400)
#define DAC_CR_EN1 BIT(0)
#define DAC_CR_EN2 BIT(16)

typedef struct {
    Register ISR, IER, CR, CFGR, CFGR2, SMPR1, SMPR2, reserved0, TR[3], reserved1, SQR[4], DR;
} AdcRegisters;
#define ADC1 ((AdcRegisters*)0x50040000)
#define ADC_CCR (*(Register*)0x50040308)
#define ADC_CCR_CKMODE_HALF_HCLK (2u << 16)
#define ADC_ISR_ADRDY BIT(0)
#define ADC_ISR_EOC BIT(2)
#define ADC_CR_ADEN BIT(0)
#define ADC_CR_ADSTART BIT(2)
#define ADC_CR_ADVREGEN BIT(28)
#define ADC_CR_ADCAL BIT(31)
#define ADC_SMPR1_47_CYCLES(channel) (4u << 3 * (channel))
#define ADC_SQR1_SQ1(channel) ((channel) << 6)

typedef struct {
    Register CR1, CR2, OAR1, OAR2, TIMINGR, TIMEOUTR, ISR, ICR, PECR, RXDR, TXDR;
} I2cRegisters;
#define I2C1 ((I2cRegisters*)0x40005400)
#define I2C_CR1_PE BIT(0)
#define I2C_CR2_SADD(address) ((address) << 1)
#define I2C_CR2_START BIT(13)
#define I2C_CR2_NBYTES(count) ((count) << 16)
#define I2C_CR2_AUTOEND BIT(25)
#define I2C_TIMINGR(presc, scldel, sdadel, sclh, scll)                                             \
    ((presc) << 28 | (scldel) << 20 | (sdadel) << 16 | (sclh) << 8 | (scll))
#define I2C_ISR_TXIS BIT(1)
#define I2C_ISR_TXE BIT(0)
#define I2C_ISR_NACKF BIT(4)
#define I2C_ISR_STOPF BIT(5)

typedef struct {
    Register CR1, CR2, CR3, BRR, GTPR, RTOR, RQR, ISR, ICR, RDR, TDR;
} UsartRegisters;
#define USART2 ((UsartRegisters*)0x40004400)
#define USART_CR1_UE BIT(0)
#define USART_CR1_RE BIT(2)
#define USART_CR1_TE BIT(3)
#define USART_CR3_OVRDIS BIT(12)
#define USART_ISR_RXNE BIT(5)
#define USART_ISR_TC BIT(6)
#define USART_ISR_TXE BIT(7)

typedef struct {
    Register IR, DTR, DLR, DHR;
} CanMailbox;
typedef struct {
    Register MCR, MSR, TSR, RF0R, RF1R, IER, ESR, BTR, reserved0[88];
    CanMailbox TX[3], RX[2];
    Register reserved1[12], FMR, FM1R, reserved2, FS1R, reserved3, FFA1R, reserved4, FA1R;
    Register reserved5[8], FR[14][2];
} CanRegisters;
#define CAN1 ((CanRegisters*)0x40006400)
#define CAN_MCR_INRQ BIT(0)
#define CAN_MCR_TXFP BIT(2)
#define CAN_MCR_ABOM BIT(6)
#define CAN_MSR_INAK BIT(0)
#define CAN_TSR_RQCP(mailbox) BIT(8 * (mailbox))
#define CAN_TSR_TME(mailbox) BIT(26 + (mailbox))
#define CAN_RF0R_FMP0 3u
#define CAN_RF0R_RFOM0 BIT(5)
#define CAN_IER_TMEIE BIT(0)
#define CAN_IER_FMPIE0 BIT(1)
#define CAN_BTR(prescaler, ts1, ts2, sjw)                                                          \
    (((prescaler)-1) | ((ts1)-1) << 16 | ((ts2)-1) << 20 | ((sjw)-1) << 24)
#define CAN_BTR_LBKM BIT(30)
#define CAN_BTR_SILM BIT(31)
#define CAN_IR_TXRQ BIT(0)
#define CAN_IR_RTR BIT(1)
#define CAN_IR_IDE BIT(2)
#define CAN_IR_STID_SHIFT 21
#define CAN_FMR_FINIT BIT(0)

/* The core. */

#define CPACR (*(Register*)0xe000ed88)
#define CPACR_FPU (0xfu << 20)
#define DEMCR (*(Register*)0xe000edfc)
#define DEMCR_TRCENA BIT(24)
#define DWT_CTRL (*(Register*)0xe0001000)
#define DWT_CTRL_CYCCNTENA BIT(0)
#define DWT_CYCCNT (*(Register*)0xe0001004)
#define NVIC_ISER ((Register*)0xe000e100)
#define NVIC_ICER ((Register*)0xe000e180)
#define NVIC_ISPR ((Register*)0xe000e200)
#define NVIC_IPR ((Register*)0xe000e400)

/* To handle one, define the function NAME_IRQHandler. */
// clang-format off
#define STM32_INTERRUPTS(X) \
    X(EXTI0, 6) X(EXTI1, 7) X(EXTI2, 8) X(EXTI3, 9) X(EXTI4, 10) \
    X(DMA1_Channel1, 11) X(DMA1_Channel2, 12) X(DMA1_Channel3, 13) X(DMA1_Channel4, 14) \
    X(DMA1_Channel5, 15) X(DMA1_Channel6, 16) X(DMA1_Channel7, 17) X(ADC1, 18) \
    X(CAN1_TX, 19) X(CAN1_RX0, 20) X(CAN1_RX1, 21) X(CAN1_SCE, 22) X(EXTI9_5, 23) \
    X(TIM1_BRK_TIM15, 24) X(TIM1_UP_TIM16, 25) X(TIM1_TRG_COM, 26) X(TIM1_CC, 27) X(TIM2, 28) \
    X(I2C1_EV, 31) X(I2C1_ER, 32) X(USART1, 37) X(USART2, 38) X(EXTI15_10, 40) \
    X(TIM6_DAC, 54) X(TIM7, 55) X(DMA2_Channel1, 56) X(DMA2_Channel2, 57) X(DMA2_Channel3, 58) \
    X(DMA2_Channel4, 59) X(DMA2_Channel5, 60) X(DMA2_Channel6, 68) X(DMA2_Channel7, 69) \
    X(VERILOG, 74)
// clang-format on

#define STM32_IRQ_NUMBER(name, number) name##_IRQn = (number),
typedef enum { STM32_INTERRUPTS(STM32_IRQ_NUMBER) IRQ_COUNT = 83 } Irq;
#define STM32_IRQ_HANDLER(name, number) void name##_IRQHandler(void);
STM32_INTERRUPTS(STM32_IRQ_HANDLER)

/* From 0, the most urgent, to 15. */
static inline void irq_set_priority(Irq irq, uint32_t priority) {
    const uint32_t shift = irq % 4 * 8 + 4;
    NVIC_IPR[irq / 4] = (NVIC_IPR[irq / 4] & ~(0xfu << shift)) | priority << shift;
}

static inline void irq_enable(Irq irq) {
    NVIC_ISER[irq / 32] = BIT(irq % 32);
}

static inline void irq_disable(Irq irq) {
    NVIC_ICER[irq / 32] = BIT(irq % 32);
}

/* A block's registers answer only two cycles after its clock is on, which reading back ensures. */
static inline void clock_enable(Register* gates, uint32_t blocks) {
    *gates |= blocks;
    (void)*gates;
}

typedef enum { PIN_INPUT, PIN_OUTPUT, PIN_ALTERNATE, PIN_ANALOGUE } PinMode;

static inline void pin_set_mode(GpioRegisters* port, uint32_t pin, PinMode mode) {
    port->MODER = (port->MODER & ~(3u << 2 * pin)) | (uint32_t)mode << 2 * pin;
}

static inline void pin_set_function(GpioRegisters* port, uint32_t pin, uint32_t function) {
    const uint32_t shift = pin % 8 * 4;
    port->AFR[pin / 8] = (port->AFR[pin / 8] & ~(0xfu << shift)) | function << shift;
    pin_set_mode(port, pin, PIN_ALTERNATE);
}

static inline void pin_write(GpioRegisters* port, uint32_t pin, bool high) {
    port->BSRR = BIT(high ? pin : pin + 16);
}

static inline bool pin_read(const GpioRegisters* port, uint32_t pin) {
    return (port->IDR & BIT(pin)) != 0;
}
