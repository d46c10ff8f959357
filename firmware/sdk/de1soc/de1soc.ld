/* All is loaded into DDR, with the vectors at 0. The heap follows the variables. */

ENTRY(_start)

PHDRS {
    code PT_LOAD FLAGS(5);
    data PT_LOAD FLAGS(6);
}

SECTIONS {
    .text 0 : { KEEP(*(.vectors)) *(.text .text.*) } :code
    .rodata : { *(.rodata .rodata.*) }
    .init_array : {
        __constructors_start = .;
        KEEP(*(SORT(.init_array.*) .init_array))
        __constructors_end = .;
    }
    .ARM.exidx : { *(.ARM.exidx*) }

    .data ALIGN(4K) : { *(.data .data.*) } :data
    .bss ALIGN(8) : { __bss_start = .; *(.bss .bss.* COMMON) . = ALIGN(8); __bss_end = .; }
    .noinit (NOLOAD) : { *(.noinit) }
    end = .;

    __irq_stack_top = 0x40000000;
    __stack_top = __irq_stack_top - 64K;
}
