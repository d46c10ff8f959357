// int __debugger_call(int first, int second, int third, int number)
//
// Returns the result, or an error number negated.

#include "../function.inc"

    .text
    function __debugger_call
    mov     r8, r9
    breakpoint
    // A debugger knows the call by these two, and skips them. Without one, they are the answer.
    mov     r12, -1
    mov     r11, 88                 // ENOSYS
    cp.w    r12, 0
    retge   r12
    neg     r11
    retal   r11
    endfunction __debugger_call
