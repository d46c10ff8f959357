/* The registers and interrupts of the PSoC 4 BLE that the SDK uses. */

#pragma once

#include <stdint.h>

#define REG32(address) (*(volatile uint32_t*)(address))

#define CPUSS_SYSREQ REG32(0x40100004)
#define CPUSS_SYSARG REG32(0x40100008)
#define CPUSS_FLASH_CTL REG32(0x40100030)
#define CLK_SELECT REG32(0x400b0100)
#define CLK_IMO_CONFIG REG32(0x400b0108)

#define PERI_DIV_CMD REG32(0x40010000)
#define PERI_PCLK_CTL(user) REG32(0x40010100 + 4 * (user))
#define PERI_DIV_16_CTL(divider) REG32(0x40010300 + 4 * (divider))
#define PERI_DIV_16(divider) (0x40u | (divider)) /* As the two above name it. */
#define PERI_DIV_ENABLE 0x8000ff00u
#define PERI_DIV_DISABLE 0x4000ff00u
#define PCLK_SCB(number) (1 + (number))
#define PCLK_TCPWM(number) (7 + (number))

typedef struct {
    uint32_t DR, PS, PC, INTR_CFG, INTR, reserved, PC2, unused[9], DR_SET, DR_CLR, DR_INV;
} GpioPort;
#define GPIO(port) ((volatile GpioPort*)(0x40040000 + 0x100 * (port)))
#define HSIOM_PORT_SEL(port) REG32(0x40020000 + 0x100 * (port))

typedef struct {
    uint32_t CTRL, STATUS, COUNTER, CC, CC_BUFF, PERIOD, PERIOD_BUFF, reserved;
    uint32_t TR_CTRL0, TR_CTRL1, TR_CTRL2, unused, INTR, INTR_SET, INTR_MASK, INTR_MASKED;
} TcpwmCounter;
#define TCPWM(number) ((volatile TcpwmCounter*)(0x40200100 + 0x40 * (number)))
#define TCPWM_CTRL REG32(0x40200000)
#define TCPWM_CMD REG32(0x40200008)
#define TCPWM_CMD_RELOAD(number) (0x100u << (number))
#define TCPWM_MODE_PWM (4u << 24)
#define TCPWM_LEFT_ALIGNED 0x31u /* For TR_CTRL2: set on overflow, and clear on a match. */
#define TCPWM_INTR_TC 1u

/* The working registers of the digital blocks, each a byte for every block. */
typedef struct {
    uint8_t A0[16], A1[16], D0[16], D1[16], F0[16], F1[16], ST[16], CTL[16], MSK[16], ACTL[16];
} UdbRegisters;
#define UDB ((volatile UdbRegisters*)0x400f0000)
#define UDB_PWM_ENABLE 0x80u
#define UDB_PWM_LESS 1u
#define UDB_PWM_LESS_OR_EQUAL 2u
#define UDB_PWM_COMPARISONS(first, second) ((first) | (second) << 3)

#define SCB0_CTRL REG32(0x40240000)
#define SCB0_UART_CTRL REG32(0x40240040)
#define SCB0_UART_TX_CTRL REG32(0x40240044)
#define SCB0_UART_RX_CTRL REG32(0x40240048)
#define SCB0_TX_CTRL REG32(0x40240200)
#define SCB0_TX_FIFO_STATUS REG32(0x40240208)
#define SCB0_TX_FIFO_WR REG32(0x40240240)
#define SCB0_RX_CTRL REG32(0x40240300)
#define SCB0_RX_FIFO_STATUS REG32(0x40240308)
#define SCB0_RX_FIFO_RD REG32(0x40240340)
#define SCB_ENABLED_UART 0x82000000u
#define SCB_FIFO_USED 0x1fu
#define SCB_FIFO_SHIFTING 0x8000u
#define SCB_FIFO_DEPTH 8

#define NVIC_ISER REG32(0xe000e100)
#define NVIC_ICER REG32(0xe000e180)

/* The handler of NAME is NAME_IRQHandler, and its number NAME_IRQ. A design file can connect those
 * from UDB21 on. */
// clang-format off
#define PSOC4_INTERRUPTS(X) \
    X(GPIO0, 0) X(GPIO1, 1) X(GPIO2, 2) X(GPIO3, 3) X(GPIO4, 4) X(GPIO5, 5) X(GPIO, 6) \
    X(WDT, 8) X(SCB0, 9) X(SCB1, 10) X(TCPWM0, 17) X(TCPWM1, 18) X(TCPWM2, 19) X(TCPWM3, 20) \
    X(UDB21, 21) X(UDB22, 22) X(UDB23, 23) X(UDB24, 24) X(VERILOG, 31)
// clang-format on
#define IRQ_NUMBER(name, number) name##_IRQ = number,
enum { PSOC4_INTERRUPTS(IRQ_NUMBER) IRQ_COUNT };
