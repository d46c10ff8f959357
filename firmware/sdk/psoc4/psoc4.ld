/* The CY8C4247. For the CY8C4248, double both lengths. */

ENTRY(Reset_Handler)

MEMORY {
    FLASH (rx) : ORIGIN = 0, LENGTH = 128K
    SRAM (rw) : ORIGIN = 0x20000000, LENGTH = 16K
}

SECTIONS {
    .text : { KEEP(*(.vectors)) *(.text*) *(.rodata*) } > FLASH
    .init_array : ALIGN(4) { KEEP(*(SORT(.init_array.*) .init_array)) } > FLASH
    .ARM.exidx : { *(.ARM.exidx*) } > FLASH
    .data : ALIGN(8) { *(.data*) . = ALIGN(8); } > SRAM AT > FLASH
    .bss (NOLOAD) : { *(.bss* COMMON) . = ALIGN(8); } > SRAM
}

__constructors_start = ADDR(.init_array);
__constructors_end = ADDR(.init_array) + SIZEOF(.init_array);
__data_in_flash = LOADADDR(.data);
__data_start = ADDR(.data);
__bss_start = ADDR(.bss);
__bss_end = ADDR(.bss) + SIZEOF(.bss);

/* The heap grows up from the variables, and the main stack down from the top. */
__stack_top = ORIGIN(SRAM) + LENGTH(SRAM);
__heap_end = __stack_top - 1280;
ASSERT(__bss_end <= __heap_end, "the variables leave less than 1280 bytes for the main stack")
