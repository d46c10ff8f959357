// From reset to main.

#include "../function.inc"

    .section .reset, "ax"
    function _start
    // Reset fetches from the uncached view of flash. The program is linked for the cached one.
    lddpc   pc, 1f
    .align  2
1:  .word   _stext
    endfunction _start

    .text
    function _stext
    lda.w   sp, _estack
    mov     r7, 0                   // ends the chain of frames

    // The linker aligns the ends of both areas to eight bytes.
    lda.w   r12, _data
    lda.w   r11, _data_lma
    lda.w   r10, _edata
    rjmp    2f
1:  ld.d    r8, r11++
    st.d    r12++, r8
2:  cp.w    r12, r10
    brlo    1b

    lda.w   r12, __bss_start
    lda.w   r10, _end
    mov     r8, 0
    mov     r9, 0
    rjmp    2f
1:  st.d    r12++, r8
2:  cp.w    r12, r10
    brlo    1b

    call    __run_constructors
    mov     r12, 0                  // argc, and the null that ends argv
    st.w    --sp, r12
    mov     r11, sp
    call    main
    call    exit
    endfunction _stext
