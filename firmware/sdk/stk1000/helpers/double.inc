// A double is passed in r11:r10, a second one in r9:r8, with the high word in the odd register.
//
// While it is worked on, r4-r7 and lr are on the stack and it is held unpacked:
//   r11:r10  the significand, with its leading one at bit 62, and bit 0 set if any lower bit was lost
//   r12      the biased exponent less one: packing adds the leading one to it
//   lr       the sign, in bit 31

    .set    DOUBLE_SPECIAL, 0x7fe   // r12 for infinity and NaN. For zero and subnormals it is -1.

    .macro  unpack_exponent exponent, high, unusual
    bfextu  \exponent, \high, 20, 11
    sub     \exponent, 1
    cp.w    \exponent, DOUBLE_SPECIAL
    brhs    \unusual
    .endm

    .macro  unpack_significand high, low
    bfextu  \high, \high, 0, 20
    lsr     r4, \low, 22
    or      \high, r4, \high << 10
    sbr     \high, 30
    lsl     \low, 10
    .endm

// One word that orders a magnitude against zero and infinity.
    .macro  summarize summary, high, low
    cp.w    \low, 0
    srne    \summary
    or      \summary, \high
    cbr     \summary, 31
    .endm

// Summarizes the operands in r4 and r5, puts the lesser in r7, and compares the other with infinity.
    .macro  classify
    summarize r4, r11, r10
    summarize r5, r9, r8
    min     r7, r4, r5
    max     r6, r4, r5
    mov     r12, 0x7ff
    lsl     r12, 20
    cp.w    r6, r12
    .endm

// Unpacks the exponent of a finite number other than zero. A subnormal is shifted until it looks
// normal, and its exponent goes below the range.
    .macro  scale_subnormal exponent, high, low
    bfextu  \exponent, \high, 20, 11
    sub     \exponent, 1
    brge    9f
    mov     \exponent, 0
8:  sub     \exponent, 1
    lsl     \low, 1
    rol     \high
    bld     \high, 20
    brcc    8b
9:
    .endm

    .macro  scale_subnormals
    scale_subnormal r12, r11, r10
    scale_subnormal r6, r9, r8
    .endm

// For a high word from 1 to 2^31 - 1.
    .macro  normalize
    clz     r8, r11
    rsub    r9, r8, 32
    sub     r8, 1
    lsr     r6, r10, 1
    lsr     r6, r6, r9
    lsl     r11, r11, r8
    lsl     r10, r10, r8
    or      r11, r6
    sub     r12, r8
    .endm

// For a count from 1 to 31. Lost bits stick in bit 0.
    .macro  shift_right high, low, count
    rsub    r5, \count, 32
    lsl     r4, \low, r5
    srne    r4
    lsr     \low, \low, \count
    lsl     r5, \high, r5
    or      \low, r5
    or      \low, r4
    lsr     \high, \high, \count
    .endm

// Takes 31 off a count that is too large for shift_right. Past 62, the count makes no difference.
    .macro  shift_right_31 high, low, count
    lsl     r4, \low, 1
    srne    r4
    lsl     \low, 1
    adc     \low, \high, \high
    or      \low, r4
    mov     \high, 0
    sub     \count, 31
    mov     r4, 31
    min     \count, \count, r4
    .endm

    .macro  return_signed
    bld     lr, 31
    bst     r11, 31
    popm    r4-r7, pc
    .endm

// Adding just under a half, and the last bit, rounds to nearest and ties to even. A carry out of
// the significand lands in the exponent, where it belongs.
    .macro  round_and_return
    bfextu  r8, r10, 10, 1
    sub     r8, -0x1ff
    add     r10, r8
    acr     r11
    lsr     r10, 10
    or      r10, r10, r11 << 22
    lsr     r11, 10
    lsl     r12, 20
    add     r11, r12
    return_signed
    .endm

    .macro  pack_and_return
    cp.w    r12, DOUBLE_SPECIAL
    brhs    .Lout_of_range
    round_and_return
    .endm
