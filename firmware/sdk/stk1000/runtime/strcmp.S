#include "../function.inc"

    .text
    function strcmp
    // An unaligned word could reach past the string and off the end of memory.
    or      r8, r12, r11
    andl    r8, 3, COH
    brne    .Lbytes
1:  ld.w    r8, r12++
    ld.w    r9, r11++
    tnbz    r8
    breq    2f
    cp.w    r8, r9
    breq    1b
2:  sub     r12, 4
    sub     r11, 4

.Lbytes:
    ld.ub   r8, r12++
    ld.ub   r9, r11++
    sub     r10, r8, r9
    retne   r10
    cp.w    r8, 0
    brne    .Lbytes
    retal   0
    endfunction strcmp
