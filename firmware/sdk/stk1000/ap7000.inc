# The parts of the AT32AP7000 that assembly programs for the STK1000 use.

# System registers, for mfsr and mtsr, and bits of the status register, for ssrf and csrf.
        .equ    SYSREG_EVBA,    0x04            # Where the exception table is
        .equ    SR_GM,          16              # Masks all interrupts
        .equ    SR_EM,          21              # Masks exceptions

        .equ    SLEEP_IDLE,     0               # Stops the CPU; the peripherals run on

# Parallel I/O. Each register has one bit for each pin.
        .equ    PIOB,           0xffe02c00
        .equ    PIOC,           0xffe03000
        .equ    PIO_PER,        0x00            # The PIO takes the pin
        .equ    PIO_PDR,        0x04            # A peripheral takes the pin
        .equ    PIO_OER,        0x10            # Makes it an output
        .equ    PIO_ODSR,       0x38            # What the outputs drive
        .equ    PIO_PDSR,       0x3c            # What is on the pins
        .equ    PIO_PUER,       0x64            # Pull-up on
        .equ    PIO_ASR,        0x70            # That peripheral is A, not B
        .equ    PIO_OWER,       0xa0            # Lets writes to ODSR change the pin

# Power manager: the generic clock that drives the ABDAC.
        .equ    PM,             0xfff00000
        .equ    PM_GCCTRL_ABDAC, 0x60 + 4 * 6
        .equ    GCCTRL_OSC0,    0               # 20 MHz
        .equ    GCCTRL_OSC1,    1               # 12 MHz
        .equ    GCCTRL_CEN,     1 << 2          # Clock on

# Interrupt controller. A group's register holds its level and its handler's offset from EVBA.
        .equ    INTC,           0xfff00400
        .equ    INTC_IPR_ABDAC, 4 * 27
        .equ    IPR_INT3,       3 << 30

# Audio bitstream DAC. It takes one sample for each 256 cycles of its clock.
        .equ    ABDAC,          0xfff02000
        .equ    ABDAC_SDR,      0x00            # Two signed 16-bit channels
        .equ    ABDAC_CR,       0x08
        .equ    ABDAC_IER,      0x10
        .equ    ABDAC_EN,       1 << 31
        .equ    ABDAC_TX_READY, 1 << 29
        .equ    ABDAC_PINS,     3 << 20         # PB20 and PB21

# Loads any 32-bit constant, with no access to memory.
        .macro  li reg, value
        mov     \reg, lo(\value)
        orh     \reg, hi(\value)
        .endm

# These bracket a function, so that profiles and listings know its extent.
        .macro  function name
        .type   \name, @function
\name:
        .endm

        .macro  end_function name
        .size   \name, . - \name
        .endm
