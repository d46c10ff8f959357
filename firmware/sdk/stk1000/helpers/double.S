// IEEE 754 double arithmetic, rounding to nearest. Programs do this in interrupt handlers, so
// ordinary operands run straight through, and all others branch off.

#include "../function.inc"
#include "double.inc"

    .text

    function __subdf3
    eorh    r9, 0x8000
    endfunction __subdf3

    function __adddf3
    pushm   r4-r7, lr
    mov     lr, r11
    eor     r7, r11, r9             // negative if the signs differ
    cbr     r11, 31
    cbr     r9, 31
    cp.w    r10, r8
    cpc     r11, r9
    brhs    .Llarger_is_first
    mov     r4, r10
    mov     r5, r11
    mov     r10, r8
    mov     r11, r9
    mov     r8, r4
    mov     r9, r5
    eor     lr, r7
.Llarger_is_first:
    lsr     r12, r11, 20
    cp.w    r12, 0x7ff
    breq    .Ladd_unusual
    lsr     r6, r9, 20
    breq    .Ladd_tiny
.Ladd:
    unpack_significand r11, r10
    unpack_significand r9, r8
    rsub    r6, r12
    breq    .Laligned
    cp.w    r6, 31
    brhi    .Lfar_apart
.Lalign:
    shift_right r9, r8, r6
.Laligned:
    sub     r12, 1
    cp.w    r7, 0
    brlt    .Lsubtract
    add     r10, r8
    adc     r11, r11, r9
    brpl    .Lpack
    bfextu  r4, r10, 0, 1
    lsr     r11, 1
    ror     r10
    or      r10, r4
    sub     r12, -1
.Lpack:
    pack_and_return

.Lsubtract:
    sub     r10, r8
    sbc     r11, r11, r9
    bld     r11, 30
    brcs    .Lpack
1:  cp.w    r11, 0
    breq    .Lcancelled
    normalize
    rjmp    .Lpack
.Lcancelled:
    cp.w    r10, 0
    breq    .Lreturn                // x - x is +0
    lsr     r11, r10, 1
    lsl     r10, 31
    sub     r12, 31
    rjmp    1b

.Lfar_apart:
    shift_right_31 r9, r8, r6
    rjmp    .Lalign

.Ladd_tiny:
    or      r4, r9, r8
    brne    .Ladd_subnormal
    or      r4, r11, r10
    brne    .Lreturn_signed
    andn    lr, r7                  // the sum of two zeros is negative only if both are
.Lreturn_signed:
    return_signed
.Ladd_subnormal:
    scale_subnormals
    sub     r12, -1
    sub     r6, -1
    rjmp    .Ladd

.Ladd_unusual:
    lsl     r4, r11, 12
    or      r4, r10
    brne    .Lnan
    cp.w    r11, r9
    brne    .Linfinity
    cp.w    r7, 0
    brge    .Linfinity
    rjmp    .Lnan
    endfunction __adddf3

    function __muldf3
    pushm   r4-r7, lr
    eor     lr, r11, r9
    unpack_exponent r12, r11, .Lfirst_factor_unusual
    unpack_exponent r6, r9, .Lsecond_factor_unusual
.Lmultiply:
    add     r12, r6
    unpack_significand r11, r10
    unpack_significand r9, r8
    mulu.d  r6, r11, r8
    macu.d  r6, r10, r9
    mulu.d  r4, r10, r8
    sub     r12, 1020
    mulu.d  r10, r11, r9
    add     r6, r5
    adc     r10, r10, r7
    acr     r11
    or      r4, r6
    srne    r4
    or      r10, r4
    normalize
    pack_and_return

    // Silence is multiplied as often as anything else.
.Lsecond_factor_unusual:
    or      r4, r8, r9 << 1
    brne    .Lmultiply_unusual
.Lzero:
    mov     r11, 0
    mov     r10, 0
    return_signed
.Lfirst_factor_unusual:
    unpack_exponent r6, r9, .Lmultiply_unusual
    or      r4, r10, r11 << 1
    breq    .Lzero
.Lmultiply_unusual:
    classify
    brhi    .Lnan
    breq    .Lmultiply_infinity
    cp.w    r7, 0
    breq    .Lzero
    scale_subnormals
    rjmp    .Lmultiply
.Lmultiply_infinity:
    cp.w    r7, 0
    breq    .Lnan
    rjmp    .Linfinity
    endfunction __muldf3

// Long division in two digits, of 28 and 26 bits. Each is guessed with a reciprocal that is never
// too large, so what a guess lacks stays in the remainder, and one correction at the end suffices.
    function __divdf3
    pushm   r4-r7, lr
    eor     lr, r11, r9
    unpack_exponent r12, r11, .Ldivide_unusual
    unpack_exponent r6, r9, .Ldivide_unusual
.Ldivide:
    bfextu  r4, r9, 5, 15
    sub     r4, -0x8001
    mov     r5, -1
    divu    r4, r5, r4              // the reciprocal to 15 bits
    sub     r12, r6
    sub     r12, -1022
    bfextu  r11, r11, 0, 20
    sbr     r11, 20
    bfextu  r9, r9, 0, 20
    sbr     r9, 20
    cp.w    r10, r8
    cpc     r11, r9
    brhs    1f
    lsl     r10, 1                  // makes the quotient at least 1
    rol     r11
    sub     r12, 1
1:  lsl     r7, r9, 11
    or      r7, r7, r8 >> 21
    lsl     r11, 10
    or      r11, r11, r10 >> 22

    // One step of Newton's method makes it 2^63 / r7, to 28 bits.
    lsl     r6, r4, 15
    mulu.d  r4, r6, r7
    lsl     r4, 1
    rol     r5
    com     r5
    mulu.d  r4, r6, r5
    sub     r6, 2
    add     r6, r5

    mulu.d  r4, r6, r11
    lsl     r11, 17                 // the dividend times 2^27; remainders need only 64 bits
    or      r11, r11, r10 >> 5
    lsl     r10, 27
    lsr     r7, r5, 3
    mulu.d  r4, r7, r8
    mac     r5, r7, r9
    sub     r10, r4
    sbc     r11, r11, r5

    lsl     r11, 9
    or      r11, r11, r10 >> 23
    mulu.d  r4, r6, r11
    lsl     r11, 17
    or      r11, r11, r10 >> 6
    lsl     r10, 26
    lsr     r6, r5, 3
    mulu.d  r4, r6, r8
    mac     r5, r6, r9
    sub     r10, r4
    sbc     r11, r11, r5

    or      r4, r10, r11
    srne    r4
    sub     r10, r8
    sbc     r11, r11, r9
    moveq   r4, 0                   // exact after the correction
    subcc   r6, -1
    lsl     r11, r7, 3
    lsr     r5, r6, 23
    add     r11, r5
    or      r10, r4, r6 << 9
    pack_and_return

.Ldivide_unusual:
    classify
    brhi    .Lnan
    breq    .Ldivide_extreme
    cp.w    r7, 0
    breq    .Ldivide_extreme
    scale_subnormals
    rjmp    .Ldivide
.Ldivide_extreme:
    cp.w    r4, r5
    breq    .Lnan
    brhi    .Linfinity
    rjmp    .Lzero
    endfunction __divdf3

// Packs a number whose exponent is out of range.
    function __pack_double
.Lout_of_range:
    cp.w    r12, 0
    brge    .Linfinity
    rsub    r6, r12, 0
    mov     r12, 0
    cp.w    r6, 31
    brls    1f
    shift_right_31 r11, r10, r6
1:  shift_right r11, r10, r6
    round_and_return

.Linfinity:
    mov     r11, 0x7ff
    lsl     r11, 20
    mov     r10, 0
    return_signed
.Lnan:
    mov     r11, 0xfff
    lsl     r11, 19
    mov     r10, 0
.Lreturn:
    popm    r4-r7, pc
    endfunction __pack_double
