#include "../function.inc"

    .text
    function setjmp
    stm     r12, r0-r7, sp, lr
    retal   0
    endfunction setjmp

    function longjmp
    ldm     r12, r0-r7, sp, lr
    cp.w    r11, 0
    reteq   1
    retal   r11
    endfunction longjmp
