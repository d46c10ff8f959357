// The exception table, and an entry for each interrupt level.

#include "../function.inc"

// The course's library saves every register, and programs are tuned to what that costs.
    .macro  entry level
    function __interrupt_level\level
    stmts   --sp, r0-lr
    mov     r12, \level
    rcall   __dispatch_interrupt
    ldmts   sp++, r0-lr
    rete
    endfunction __interrupt_level\level
    .endm

    .text
    // Offsets are ORed into EVBA, not added to it.
    .align  9
    function __exception_table
    .rept   0x104 / 4               // up to and including the supervisor call's
    bral    panic
    .endr
    endfunction __exception_table

    entry   0
    entry   1
    entry   2
    entry   3

    .weak   panic
    .type   panic, @function
panic:
    mov     r8, 0                   // or a debugger might take this for a system call
    breakpoint
1:  rjmp    1b
    endfunction panic
