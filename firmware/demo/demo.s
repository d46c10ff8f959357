# A seven-key organ.
#
# SW7 to SW1 play C4 to B4. Each sample is computed in the ABDAC's interrupt, which comes 46,875
# times a second, so the 20 MHz CPU has 426 cycles for it. Seven plain voices fit easily.
#
# SW0 adds an overdrive that costs three divisions a voice. Two voices still fit, but three do not:
# the converter then finds no new sample every other time, and the chord drops an octave.

        .include "ap7000.inc"

        .equ    SAMPLE_RATE,    12000000 / 256
        .equ    SWITCH_PINS,    0xff            # PB0-7, low when pressed
        .equ    LED_PINS,       0xff            # PC0-7, lit when high
        .equ    OVERDRIVE_KEY,  0
        .equ    OVERDRIVE_STAGES, 3

        .equ    SINE_BITS,      10              # The table has 1,024 entries
        .equ    LEVEL_BITS,     9               # A note fades in or out over 512 samples: 11 ms
        .equ    FULL_LEVEL,     1 << LEVEL_BITS
        .equ    HEADROOM_BITS,  3               # Seven voices together never clip

# A voice is four words.
        .equ    VOICE_LEVEL,    0               # From 0 to FULL_LEVEL
        .equ    VOICE_KEY,      4               # The bit of its switch
        .equ    VOICE_PHASE,    8               # 2^32 is one period
        .equ    VOICE_STEP,     12              # What a sample adds to the phase
        .equ    VOICE_SIZE,     16


        .text
        .global main
function main
        li      r8, PIOB
        mov     r9, SWITCH_PINS
        st.w    r8[PIO_PER], r9
        st.w    r8[PIO_PUER], r9

        li      r8, PIOC
        mov     r9, LED_PINS
        st.w    r8[PIO_PER], r9
        st.w    r8[PIO_OER], r9
        st.w    r8[PIO_OWER], r9

        # Flash is slow, and fetching code for the first time could make a sample late. So run
        # every path once, unheard, to bring it into the cache.
        mov     r12, SWITCH_PINS
        rcall   mix_voices
        mov     r12, 0
        rcall   mix_voices

        mov     r12, GCCTRL_OSC1
        rcall   start_sound

1:      sleep   SLEEP_IDLE                      # The interrupt does the rest
        rjmp    1b
end_function main


# mix_voices(r12 = a bit for each switch that is held) returns the next sample.
#
#   r5 the mix    r6 the sine table    r7 the voice    r10 its level    r11 the end of the voices
function mix_voices
        pushm   r4-r7, lr
        mov     r5, 0
        lda.w   r6, sine
        lda.w   r7, voices
        sub     r11, r7, -(voices_end - voices)

.Lvoice:
        # The level slides up while the key is held and down when it is not. A jump would click.
        ld.w    r8, r7[VOICE_KEY]
        ld.w    r10, r7[VOICE_LEVEL]
        tst     r8, r12
        brne    .Lheld
        sub     r10, 1
        brmi    .Lnext                          # A silent voice costs next to nothing
        rjmp    .Lsound
.Lheld:
        cp.w    r10, FULL_LEVEL
        subne   r10, -1

.Lsound:
        # The top bits of the phase choose an entry of the table.
        ld.w    r8, r7[VOICE_PHASE]
        ld.w    r9, r7[VOICE_STEP]
        st.w    r7[VOICE_LEVEL], r10
        add     r8, r9
        st.w    r7[VOICE_PHASE], r8
        lsr     r8, 32 - SINE_BITS
        ld.sh   r8, r6[r8 << 1]

        bld     r12, OVERDRIVE_KEY
        brcc    .Lmix
        # Each stage rounds the wave off towards a square: x becomes 2x / (1 + |x|), where 1 is
        # 32,768. A division takes over 30 cycles. (One would do the work of all three, as
        # 8x / (1 + 7|x|). That is the cure for the underruns.)
        .rept   OVERDRIVE_STAGES
        mov     r4, r8
        abs     r4
        sub     r4, -32768
        lsl     r8, 16
        divs    r8, r8, r4                      # The remainder goes to r9
        .endr

.Lmix:
        mac     r5, r8, r10
.Lnext:
        sub     r7, -VOICE_SIZE
        cp.w    r7, r11
        brne    .Lvoice

        asr     r12, r5, LEVEL_BITS + HEADROOM_BITS
        popm    r4-r7, pc
end_function mix_voices


        .global sample_interrupt
function sample_interrupt
        li      r8, PIOB
        ld.w    r12, r8[PIO_PDSR]
        com     r12                             # Now a held switch is a 1
        st.w    r8[PIOC - PIOB + PIO_ODSR], r12 # and lights its LED

        rcall   mix_voices
        bfins   r12, r12, 16, 16                # The same in both channels
        mov     r8, ABDAC
        st.w    r8[ABDAC_SDR], r12              # This write also ends the request
        rete
end_function sample_interrupt


        .data
        .balign 4

        .macro  voice key, millihertz
        .word   0, 1 << \key, 0, (\millihertz << 32) / (1000 * SAMPLE_RATE)
        .endm

        .type   voices, @object
voices:
        voice   7, 261626                       # C4, in equal temperament
        voice   6, 293665                       # D4
        voice   5, 329628                       # E4
        voice   4, 349228                       # F4
        voice   3, 391995                       # G4
        voice   2, 440000                       # A4
        voice   1, 493883                       # B4
voices_end:
        .size   voices, . - voices

# One period of a sine, in SRAM, where a cache miss is cheap. The assembler computes it by turning
# the point (x, y) one step at a time, in fixed point where 1 is 2^30.
        .equ    .Lone,  1 << 30
        .equ    .Lcos,  1073721611              # cos(2 pi / 1024)
        .equ    .Lsin,  6588356                 # sin(2 pi / 1024)

        .type   sine, @object
sine:
        .set    .Lx, .Lone
        .set    .Ly, 0
        .rept   1 << SINE_BITS
        .short  .Ly * 32767 / .Lone
        .set    .Lturned, (.Lx * .Lcos - .Ly * .Lsin) / .Lone
        .set    .Ly, (.Lx * .Lsin + .Ly * .Lcos) / .Lone
        .set    .Lx, .Lturned
        .endr
        .size   sine, . - sine
