// IEEE 754 float arithmetic, rounding to nearest, in the manner of double.S.

#include "../function.inc"
#include "float.inc"

    .macro  normalize
    clz     r10, r12
    sub     r10, 1
    lsl     r12, r12, r10
    sub     r9, r10
    .endm

// Drops the signs, puts the lesser operand in r9, and compares the other with infinity.
    .macro  classify
    cbr     r12, 31
    cbr     r11, 31
    max     r10, r12, r11
    mov     r9, 0xff
    lsl     r9, 23
    cp.w    r10, r9
    min     r9, r12, r11
    .endm

    .text

    function __subsf3
    eorh    r11, 0x8000
    endfunction __subsf3

    function __addsf3
    eor     r8, r12, r11
    lsl     r9, r12, 1
    lsl     r10, r11, 1
    cp.w    r9, r10
    movlo   r12, r11
    eor     r11, r12, r8            // now r12 is the larger
    bfextu  r9, r12, 23, 8
    cp.w    r9, 0xff
    breq    .Ladd_unusual
    bfextu  r10, r11, 23, 8
    breq    .Ladd_tiny
    lsl     r11, 8
    sbr     r11, 31
.Ladd:
    rsub    r10, r9
    sub     r10, -2                 // to bit 29, which leaves room for a carry
    cp.w    r10, 31
    rethi   r12
    lsr     r9, r11, r10
    lsl     r10, r9, r10
    cp.w    r10, r11
    srne    r10
    or      r9, r10
    asr     r8, 31                  // negates it if the signs differ
    eor     r9, r8
    sub     r9, r8
    mov     r8, r12
    lsl     r12, 8
    sbr     r12, 31
    lsr     r12, 2
    add     r12, r9
    reteq   0
    bfextu  r9, r8, 23, 8
    normalize
    pack_float_and_return

.Ladd_tiny:
    cp.w    r9, 0
    breq    .Ladd_two_tiny
    lsl     r11, 8
    reteq   r12
    mov     r10, 1
    rjmp    .Ladd
.Ladd_two_tiny:                     // they add as integers
    cbr     r11, 31
    cp.w    r8, 0
    brlt    1f
    add     r12, r11
    retal   r12
1:  sub     r12, r11
    lsl     r9, r12, 1
    reteq   0
    retal   r12

.Ladd_unusual:
    lsl     r9, r12, 9
    brne    .Lnan
    brev    r8
    cp.w    r8, 1                   // infinities that differ in the sign alone
    retne   r12
    rjmp    .Lnan
    endfunction __addsf3

    function __mulsf3
    eor     r8, r12, r11
    unpack_float_exponent r9, r12, .Lmultiply_unusual
    unpack_float_exponent r10, r11, .Lmultiply_unusual
.Lmultiply:
    add     r9, r10
    lsl     r12, 8
    sbr     r12, 31
    lsl     r11, 8
    sbr     r11, 31
    lsr     r11, 1
    mulu.d  r10, r12, r11
    sub     r9, 125
    cp.w    r10, 0
    srne    r12
    or      r12, r11
    normalize
    pack_float_and_return

.Lmultiply_unusual:
    classify
    brhi    .Lnan
    breq    .Lmultiply_infinity
    cp.w    r9, 0
    breq    .Lzero
    scale_subnormal_float r9, r12
    scale_subnormal_float r10, r11
    rjmp    .Lmultiply
.Lmultiply_infinity:
    cp.w    r9, 0
    breq    .Lnan
    rjmp    .Linfinity
    endfunction __mulsf3

// As __divdf3, with digits of 13 and 12 bits.
    function __divsf3
    eor     r8, r12, r11
    unpack_float_exponent r9, r12, .Ldivide_unusual
    unpack_float_exponent r10, r11, .Ldivide_unusual
.Ldivide:
    st.d    --sp, r6
    bfextu  r6, r11, 8, 15
    sub     r6, -0x8001
    mov     r7, -1
    divu    r6, r7, r6
    sub     r9, r10
    sub     r9, -126
    bfextu  r12, r12, 0, 23
    sbr     r12, 23
    bfextu  r11, r11, 0, 23
    sbr     r11, 23
    cp.w    r12, r11
    srlo    r10
    lsl     r12, r12, r10
    sub     r9, r10

    lsr     r10, r12, 10
    lsl     r12, 12
    mul     r7, r10, r6
    lsr     r7, 18
    mul     r10, r7, r11
    sub     r12, r10

    lsr     r10, r12, 10
    mul     r6, r10
    lsl     r12, 12
    lsl     r7, 12
    lsr     r6, 18
    mul     r10, r6, r11
    add     r7, r6
    sub     r12, r10

    srne    r10
    cp.w    r12, r11
    moveq   r10, 0
    subcc   r7, -1
    or      r12, r10, r7 << 6
    ld.d    r6, sp++
    pack_float_and_return

.Ldivide_unusual:
    classify
    brhi    .Lnan
    breq    .Ldivide_extreme
    cp.w    r9, 0
    breq    .Ldivide_extreme
    scale_subnormal_float r9, r12
    scale_subnormal_float r10, r11
    rjmp    .Ldivide
.Ldivide_extreme:
    cp.w    r12, r11
    breq    .Lnan
    brhi    .Linfinity
    rjmp    .Lzero
    endfunction __divsf3

// Packs a number whose exponent is out of range.
    function __pack_float
    cp.w    r9, 0
    brge    .Linfinity
    neg     r9
    cp.w    r9, 31
    brhi    .Lzero
    lsr     r11, r12, r9
    lsl     r10, r11, r9
    cp.w    r10, r12
    srne    r12
    or      r12, r11
    mov     r9, 0
    round_float_and_return

.Lzero:
    mov     r12, 0
    return_signed_float
.Linfinity:
    mov     r12, 0xff
    lsl     r12, 23
    return_signed_float
.Lnan:
    mov     r12, 0x1ff
    lsl     r12, 22
    retal   r12
    endfunction __pack_float
