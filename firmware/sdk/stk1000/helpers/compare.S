// Comparisons return less than, equal to or more than zero. With a NaN, each returns whatever
// makes its own test false, and "not equal" true.
//
// Numbers order as their bits do, and the other way round if either is negative.

#include "../function.inc"

    .macro  return_order
    srne    r12
    movlo   r12, -1
    retal   r12
    .endm

    .macro  return_if_nan high, low, result
    bfextu  r12, \high, 20, 11
    cp.w    r12, 0x7ff
    brne    9f
    or      r12, \low, \high << 12
    retne   \result
9:
    .endm

    .macro  compare_doubles name, unordered
    function \name
    or      r12, r11, r9
    lsl     r12, 1
    brcs    2f
    asr     r12, 21
    cp.w    r12, -1                 // only then can either exponent be all ones
    breq    3f
1:  cp.w    r10, r8
    cpc     r11, r9
    return_order

2:  or      r12, r10
    or      r12, r8
    reteq   0                       // zeros of any sign
3:  return_if_nan r11, r10, \unordered
    return_if_nan r9, r8, \unordered
    or      r12, r11, r9
    brpl    1b
    cp.w    r8, r10
    cpc     r9, r11
    return_order
    endfunction \name
    .endm

    .macro  return_if_either_float_is_nan result
    lsl     r9, r12, 1
    lsl     r8, r11, 1
    mov     r10, -1
    lsl     r10, 24
    cp.w    r9, r10
    rethi   \result
    cp.w    r8, r10
    rethi   \result
    .endm

    .macro  compare_floats name, unordered
    function \name
    return_if_either_float_is_nan \unordered
    or      r9, r8
    reteq   0
    or      r8, r12, r11
    asr     r8, 31
    eor     r12, r8
    eor     r11, r8
    cp.w    r12, r11
    return_order
    endfunction \name
    .endm

    .text

    compare_doubles __ledf2, 1
    alias   __ltdf2, __ledf2
    compare_doubles __gedf2, -1
    alias   __gtdf2, __gedf2

    function __eqdf2
    cp.w    r10, r8
    cpc     r11, r9
    breq    1f
    or      r11, r9                 // only zeros differ and are equal
    or      r10, r8
    or      r12, r10, r11 << 1
    retal   r12
1:  return_if_nan r11, r10, 1
    retal   0
    endfunction __eqdf2
    alias   __nedf2, __eqdf2

    function __unorddf2
    return_if_nan r11, r10, 1
    return_if_nan r9, r8, 1
    retal   0
    endfunction __unorddf2

    compare_floats __lesf2, 1
    alias   __ltsf2, __lesf2
    compare_floats __gesf2, -1
    alias   __gtsf2, __gesf2

    function __eqsf2
    cp.w    r12, r11
    breq    __unordsf2
    or      r12, r11
    lsl     r12, 1
    retal   r12
    endfunction __eqsf2
    alias   __nesf2, __eqsf2

    function __unordsf2
    return_if_either_float_is_nan 1
    retal   0
    endfunction __unordsf2
