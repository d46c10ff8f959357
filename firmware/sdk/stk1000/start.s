# Start-up code for assembly programs on the STK1000. It prepares memory, then calls `main`.
#
# As in C, a function takes its arguments in r12, r11 and so on down, returns its result in r12,
# and may change r8-r12 but not r0-r7.

        .include "ap7000.inc"

        .section .reset, "ax"
        .global _start
function _start
        lda.w   sp, _estack
        lda.w   r8, exception_table
        mtsr    SYSREG_EVBA, r8
        csrf    SR_EM

        lda.w   r8, _data                       # Variables get their first values from flash,
        lda.w   r9, _data_lma
        lda.w   r12, _edata
        rjmp    2f
1:      ld.d    r10, r9++
        st.d    r8++, r10
2:      cp.w    r8, r12
        brlo    1b

        lda.w   r12, _end                       # and the rest start as zero.
        mov     r10, 0
        mov     r11, 0
        rjmp    2f
1:      st.d    r8++, r10
2:      cp.w    r8, r12
        brlo    1b

        lda.w   pc, main
end_function _start


# start_sound(r12 = GCCTRL_OSC0 or GCCTRL_OSC1)
#
# Switches the ABDAC on. Whenever it wants a sample, the program's `sample_interrupt` runs at level
# 3. That level has its own r8-r12 and lr, so the handler need not save those.
        .text
        .global start_sound
function start_sound
        mov     r8, PM
        sub     r12, -GCCTRL_CEN
        st.w    r8[PM_GCCTRL_ABDAC], r12

        li      r8, PIOB
        li      r9, ABDAC_PINS
        st.w    r8[PIO_ASR], r9
        st.w    r8[PIO_PDR], r9

        mov     r8, INTC
        li      r9, IPR_INT3 | (abdac_vector - exception_table)
        st.w    r8[INTC_IPR_ABDAC], r9

        mov     r8, ABDAC
        li      r9, ABDAC_TX_READY
        st.w    r8[ABDAC_IER], r9
        li      r9, ABDAC_EN
        st.w    r8[ABDAC_CR], r9
        csrf    SR_GM
        ret     r12
end_function start_sound


# The CPU ORs an offset into EVBA, so the table is aligned beyond the largest offset. No exception
# is expected, so each one stops where it lands.
        .section .exception, "ax"
        .balign 512
function exception_table
        .rept   0x104 / 4
        bral    .
        .endr
end_function exception_table

        .weak   sample_interrupt                # A silent program needs none
function abdac_vector
        bral    sample_interrupt
end_function abdac_vector
