// A float is passed in r12, a second one in r11. While it is worked on it is held unpacked:
//   r12  the significand, with its leading one at bit 30, and bit 0 set if any lower bit was lost
//   r9   the biased exponent less one: packing adds the leading one to it
//   r8   the sign, in bit 31

    .set    FLOAT_SPECIAL, 0xfe     // r9 for infinity and NaN. For zero and subnormals it is -1.

    .macro  unpack_float_exponent exponent, float, unusual
    bfextu  \exponent, \float, 23, 8
    sub     \exponent, 1
    cp.w    \exponent, FLOAT_SPECIAL
    brhs    \unusual
    .endm

// Unpacks the exponent of a finite number other than zero. A subnormal is shifted until it looks
// normal, and its exponent goes below the range.
    .macro  scale_subnormal_float exponent, float
    bfextu  \exponent, \float, 23, 8
    sub     \exponent, 1
    brge    9f
    cbr     \float, 31
    clz     \exponent, \float
    sub     \exponent, 8
    lsl     \float, \float, \exponent
    neg     \exponent
9:
    .endm

    .macro  return_signed_float
    bld     r8, 31
    bst     r12, 31
    retal   r12
    .endm

// Rounds as for a double.
    .macro  round_float_and_return
    bfextu  r10, r12, 7, 1
    sub     r10, -0x3f
    add     r12, r10
    lsr     r12, 7
    lsl     r9, 23
    add     r12, r9
    return_signed_float
    .endm

    .macro  pack_float_and_return
    cp.w    r9, FLOAT_SPECIAL
    brhs    __pack_float
    round_float_and_return
    .endm
