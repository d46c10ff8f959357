// The AP core loads and stores single words at any address, which portable C cannot count on.

#include "../function.inc"

    .text
    function memcpy
    mov     r9, r12
    cp.w    r10, 64                 // less would not repay saving the registers
    brlo    .Lwords
    or      r8, r12, r11
    andl    r8, 3, COH
    brne    .Lwords
    pushm   r0-r7
    sub     r10, 32
1:  ldm     r11++, r0-r7
    stm     r9, r0-r7
    sub     r9, -32
    sub     r10, 32
    brhs    1b
    sub     r10, -32
    popm    r0-r7

.Lwords:
    sub     r10, 4
    brlo    2f
1:  ld.w    r8, r11++
    sub     r10, 4
    st.w    r9++, r8
    brhs    1b
2:  sub     r10, -4
    reteq   r12

1:  ld.ub   r8, r11++
    sub     r10, 1
    st.b    r9++, r8
    brne    1b
    retal   r12
    endfunction memcpy
