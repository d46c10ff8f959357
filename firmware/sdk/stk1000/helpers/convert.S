// Conversions among float, double and integers. Where C leaves the result open, it is that of
// avr32-gcc: a negative number gives an unsigned 0, and an int wraps up to 2^32.

#include "../function.inc"
#include "float.inc"

// From the magnitude in r12 and the sign in r8.
    .macro  return_as_double
    clz     r9, r12
    lsl     r12, r12, r9
    lsl     r10, r12, 21
    lsr     r11, r12, 11
    reteq   r12
    sub     r9, 1053
    lsl     r9, 20
    sub     r11, r9
    bld     r8, 31
    bst     r11, 31
    retal   r12
    .endm

    .macro  return_as_float
    clz     r9, r12
    lsl     r12, r12, r9
    reteq   0
    bfextu  r10, r12, 0, 1
    or      r12, r10, r12 >> 1
    rsub    r9, r9, 127
    sub     r9, -30
    round_float_and_return
    .endm

// These leave the top 32 bits of the significand in r12 and how far to shift them right in r9, with
// the sign in r11. Anything less than 1 returns 0.
    .macro  unpack_double_for_integer
    bfextu  r9, r11, 20, 11
    sub     r9, 1023
    retlt   0
    rsub    r9, r9, 31
    lsl     r12, r11, 11
    or      r12, r12, r10 >> 21
    sbr     r12, 31
    .endm

    .macro  unpack_float_for_integer
    bfextu  r9, r12, 23, 8
    sub     r9, 127
    retlt   0
    rsub    r9, r9, 31
    mov     r11, r12
    lsl     r12, 8
    sbr     r12, 31
    .endm

    .macro  return_as_int
    cp.w    r9, 0
    brlt    .Lsaturate
    lsr     r12, r12, r9
    asr     r11, 31
    eor     r12, r11
    sub     r12, r11
    retal   r12
    .endm

    .macro  return_as_unsigned
    cp.w    r11, 0
    retlt   0
    cp.w    r9, 0
    retlt   -1
    lsr     r12, r12, r9
    retal   r12
    .endm

    .text

    function __floatsidf
    mov     r8, r12
    abs     r12
    return_as_double
    endfunction __floatsidf

    function __floatunsidf
    mov     r8, 0
    return_as_double
    endfunction __floatunsidf

    function __floatsisf
    mov     r8, r12
    abs     r12
    return_as_float
    endfunction __floatsisf

    function __floatunsisf
    mov     r8, 0
    return_as_float
    endfunction __floatunsisf

    function __fixdfsi
    unpack_double_for_integer
    return_as_int
.Lsaturate:
    asr     r11, 31
    com     r11
    eorh    r11, 0x8000
    retal   r11
    endfunction __fixdfsi

    function __fixsfsi
    unpack_float_for_integer
    return_as_int
    endfunction __fixsfsi

    function __fixunsdfsi
    unpack_double_for_integer
    return_as_unsigned
    endfunction __fixunsdfsi

    function __fixunssfsi
    unpack_float_for_integer
    return_as_unsigned
    endfunction __fixunssfsi

    function __fixunsdfdi
    cp.w    r11, 0
    brlt    .Llong_zero
    endfunction __fixunsdfdi

    function __fixdfdi
    bfextu  r9, r11, 20, 11
    sub     r9, 1023
    brlt    .Llong_zero
    asr     r8, r11, 31
    lsl     r11, 11
    or      r11, r11, r10 >> 21
    sbr     r11, 31
    lsl     r10, 11
    cp.w    r9, 32
    movlo   r10, r11
    movlo   r11, 0
    lsl     r12, r11, 1             // shifts use the low five bits of their count
    lsl     r12, r12, r9
    com     r9
    lsr     r10, r10, r9
    lsr     r11, r11, r9
    or      r10, r12
    eor     r10, r8
    eor     r11, r8
    sub     r10, r8
    sbc     r11, r11, r8
    retal   r12
.Llong_zero:
    mov     r10, 0
    mov     r11, 0
    retal   r12
    endfunction __fixdfdi

    function __extendsfdf2
    mov     r8, r12
    unpack_float_exponent r9, r12, .Lextend_unusual
.Lextend:
    sub     r9, -897
.Lextend_fraction:
    bfextu  r11, r12, 3, 20
    or      r11, r11, r9 << 20
    lsl     r10, r12, 29
    bld     r8, 31
    bst     r11, 31
    retal   r12
.Lextend_unusual:
    mov     r9, 0x7ff
    breq    .Lextend_fraction
    lsl     r9, r12, 1
    breq    .Lextend_fraction
    scale_subnormal_float r9, r12
    rjmp    .Lextend
    endfunction __extendsfdf2

    function __truncdfsf2
    mov     r8, r11
    bfextu  r9, r11, 20, 11
    cp.w    r9, 0x7ff
    breq    .Ltruncate_unusual
    sub     r9, 897
    bfextu  r12, r11, 0, 20
    sbr     r12, 20
    lsl     r11, r10, 10
    srne    r11
    or      r12, r11, r12 << 10
    or      r12, r12, r10 >> 22
    pack_float_and_return
.Ltruncate_unusual:
    or      r10, r10, r11 << 12
    breq    __pack_float
    mov     r12, 0x1ff
    lsl     r12, 22
    return_signed_float
    endfunction __truncdfsf2
