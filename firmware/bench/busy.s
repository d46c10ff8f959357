# The load that scripts/bench measures: a 20 MHz CPU that is never idle, and a 78,125 Hz interrupt.
#
# The interrupt plays a 440 Hz triangle wave. Between interrupts the main loop does what signal code
# does, to a block of noise: fill it, filter it, sort some of it and sum it up.

        .include "ap7000.inc"

        .equ    SAMPLE_RATE,    20000000 / 256
        .equ    TONE_STEP,      (440 << 32) / SAMPLE_RATE
        .equ    BLOCK,          256             # Samples, of 16 bits
        .equ    TAPS,           8
        .equ    SORTED,         32


        .text
        .global main
function main
        mov     r12, GCCTRL_OSC0
        rcall   start_sound

1:      lda.w   r12, noise
        mov     r11, BLOCK + TAPS
        rcall   fill_with_noise

        lda.w   r12, filtered
        lda.w   r11, noise
        mov     r10, BLOCK
        rcall   filter

        lda.w   r12, filtered
        mov     r11, SORTED
        rcall   sort

        lda.w   r12, filtered
        mov     r11, 2 * BLOCK
        rcall   checksum
        lda.w   r8, last_checksum
        st.w    r8[0], r12

        lda.w   r8, blocks
        ld.w    r9, r8[0]
        sub     r9, -1
        st.w    r8[0], r9
        rjmp    1b
end_function main


# random() returns the next of a linear congruential sequence, from -32,768 to 32,767.
function random
        lda.w   r8, seed
        ld.w    r12, r8[0]
        li      r9, 1664525
        mul     r12, r9
        sub     r12, -12345
        st.w    r8[0], r12
        asr     r12, 16
        ret     r12
end_function random


# fill_with_noise(r12 = samples, r11 = count)
function fill_with_noise
        pushm   r4-r7, lr
        mov     r7, r12
        mov     r6, r11
1:      rcall   random
        st.h    r7++, r12
        sub     r6, 1
        brne    1b
        popm    r4-r7, pc
end_function fill_with_noise


# filter(r12 = output, r11 = input, r10 = count): a low-pass FIR.
function filter
        pushm   r4-r7, lr
        lda.w   r7, taps
1:      mov     r6, 0                           # The sum
        mov     r5, TAPS - 1
2:      ld.sh   r8, r11[r5 << 1]
        ld.sh   r9, r7[r5 << 1]
        mac     r6, r8, r9
        sub     r5, 1
        brpl    2b
        sats    r6 >> 15, 16
        st.h    r12++, r6
        sub     r11, -2
        sub     r10, 1
        brne    1b
        popm    r4-r7, pc
end_function filter


# sort(r12 = samples, r11 = count): by insertion, so the branches follow the data.
function sort
        pushm   r4-r7, lr
        mov     r10, 1
1:      ld.sh   r9, r12[r10 << 1]               # The sample to insert,
        add     r7, r12, r10 << 1               # and the gap that it leaves
2:      ld.sh   r8, r7[-2]
        cp.w    r8, r9
        brle    3f
        st.h    r7[0], r8
        sub     r7, 2
        cp.w    r7, r12
        brne    2b
3:      st.h    r7[0], r9
        sub     r10, -1
        cp.w    r10, r11
        brne    1b
        popm    r4-r7, pc
end_function sort


# checksum(r12 = bytes, r11 = count) returns their hash.
function checksum
        mov     r10, 5381
1:      ld.ub   r8, r12++
        mul     r10, r10, 33
        eor     r10, r8
        sub     r11, 1
        brne    1b
        ret     r10
end_function checksum


        .global sample_interrupt
function sample_interrupt
        lda.w   r8, phase
        ld.w    r12, r8[0]
        li      r9, TONE_STEP
        add     r12, r9
        st.w    r8[0], r12

        asr     r12, 17                         # A sawtooth, folded into a triangle
        abs     r12
        sub     r12, 1 << 13
        bfins   r12, r12, 16, 16
        mov     r8, ABDAC
        st.w    r8[ABDAC_SDR], r12
        rete
end_function sample_interrupt


        .data
        .balign 2
taps:   .short  256, 1792, 5376, 8960, 8960, 5376, 1792, 256

        .lcomm  seed, 4
        .lcomm  phase, 4
        .lcomm  blocks, 4
        .lcomm  last_checksum, 4
        .lcomm  noise, 2 * (BLOCK + TAPS)
        .lcomm  filtered, 2 * BLOCK
