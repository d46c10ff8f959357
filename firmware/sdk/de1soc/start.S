/* The vector table, and the ways into C. The Monitor Program starts at _start in Supervisor mode. */

    .syntax unified
    .arm
    .equ IRQ_MODE, 0x12
    .equ SUPERVISOR_MODE, 0x13

    .section .vectors, "ax"
    b _start
    b .             /* undefined instruction */
    b .             /* supervisor call */
    b .             /* prefetch abort */
    b .             /* data abort */
    b .
    b irq_entry
    b .             /* FIQ */

    .text
    .global _start
    .type _start, %function
_start:
    cpsid if, #IRQ_MODE
    ldr sp, =__irq_stack_top
    cps #SUPERVISOR_MODE
    ldr sp, =__stack_top

    mov r0, #0xf << 20          /* CPACR: allow the floating-point unit */
    mcr p15, 0, r0, c1, c0, 2
    isb
    mov r0, #1 << 30
    vmsr fpexc, r0
    b start_program
    .size _start, . - _start

    .type irq_entry, %function
irq_entry:                      /* The .cfi lines lead a debugger to the interrupted code. */
    .cfi_sections .debug_frame
    .cfi_startproc
    sub lr, lr, #4
    push {r0-r3, r12, lr}
    .cfi_adjust_cfa_offset 24
    .cfi_offset lr, -4
    vmrs r0, fpscr
    push {r0, r1}
    .cfi_adjust_cfa_offset 8
    vpush {d0-d7}
    .cfi_adjust_cfa_offset 64
    bl dispatch_interrupt
    vpop {d0-d7}
    .cfi_adjust_cfa_offset -64
    pop {r0, r1}
    .cfi_adjust_cfa_offset -8
    vmsr fpscr, r0
    ldm sp!, {r0-r3, r12, pc}^
    .cfi_endproc
    .size irq_entry, . - irq_entry
