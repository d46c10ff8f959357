/* Caches, interrupts, and what newlib asks of the board. */

#include "de1soc.h"

#include <stdlib.h>

#define GIC_CPU ((volatile uint32_t*)0xfffec100)
#define GIC ((volatile uint32_t*)0xfffed000)
#define GIC_TARGETS ((volatile uint8_t*)0xfffed800)
enum { GIC_CONTROL, GIC_PRIORITY_MASK, GIC_ACKNOWLEDGE = 3, GIC_END, GIC_SET_ENABLE = 0x40 };
enum { INTERRUPT_IDS = 256 };

#define WRITE_CP15(name, value) __asm__ volatile("mcr p15, 0, %0, " name : : "r"(value) : "memory")

extern uint32_t __bss_start[], __bss_end[];
extern void (*const __constructors_start[])(void), (*const __constructors_end[])(void);
int main(void);

static uint32_t sections[4096] __attribute__((aligned(16384), section(".noinit")));
static void (*handlers[INTERRUPT_IDS])(void);

/* The data cache works only with the MMU on, so each megabyte is mapped to itself. */
static void enable_caches(void) {
    enum { CACHED = 0x1c0e, UNCACHED = 0x1c02, DEVICE = 0xc16 };
    for (uint32_t megabyte = 0; megabyte < 4096; ++megabyte) {
        const uint32_t kind = megabyte < 0x400 ? CACHED : megabyte >> 8 == 0xc ? UNCACHED : DEVICE;
        sections[megabyte] = megabyte << 20 | kind;
    }
    for (uint32_t line = 0; line < 1024; ++line)
        WRITE_CP15("c7, c6, 2", line << 30 | line >> 2 << 5); /* invalidate by way and set */
    WRITE_CP15("c8, c7, 0", 0);                               /* invalidate the TLB */
    WRITE_CP15("c2, c0, 0", sections);
    WRITE_CP15("c3, c0, 0", 1); /* domain 0 obeys the table */

    enum { MMU = 1, ALIGNMENT = 2, DATA = 4, PREDICTION = 0x800, CODE = 0x1000, HIGH = 0x2000 };
    uint32_t control;
    __asm__ volatile("dsb; mrc p15, 0, %0, c1, c0, 0" : "=r"(control));
    WRITE_CP15("c1, c0, 0", (control & ~(ALIGNMENT | HIGH)) | MMU | DATA | PREDICTION | CODE);
    WRITE_CP15("c12, c0, 0", 0); /* the vectors */
    __asm__ volatile("isb");
}

_Noreturn void start_program(void) {
    enable_caches();
    for (uint32_t* word = __bss_start; word < __bss_end; ++word)
        *word = 0;
    GIC_CPU[GIC_PRIORITY_MASK] = 0xff;
    GIC_CPU[GIC_CONTROL] = 1;
    GIC[GIC_CONTROL] = 1;
    __asm__ volatile("cpsie i" : : : "memory");
    for (void (*const* each)(void) = __constructors_start; each < __constructors_end; ++each)
        (*each)();
    exit(main());
}

void dispatch_interrupt(void) {
    const uint32_t id = GIC_CPU[GIC_ACKNOWLEDGE];
    if (id < INTERRUPT_IDS && handlers[id] != NULL)
        handlers[id]();
    GIC_CPU[GIC_END] = id;
}

void interrupt_attach(unsigned id, void (*handler)(void)) {
    handlers[id] = handler;
    __asm__ volatile("" : : : "memory");
    GIC_TARGETS[id] = 1;
    GIC[GIC_SET_ENABLE + id / 32] = 1u << id % 32;
}

/* A masked request still ends WFI, so none is missed between the test and the sleep. */
void sleep_until(volatile bool* flag) {
    __asm__ volatile("cpsid i" : : : "memory");
    while (!*flag)
        __asm__ volatile("wfi; cpsie i; isb; cpsid i" : : : "memory");
    *flag = false;
    __asm__ volatile("cpsie i" : : : "memory");
}

int _write(int file, const char* text, int length) {
    (void)file;
    for (const char* end = text + length; text < end; JTAG_UART->data = (uint8_t)*text++) {
        while (JTAG_UART->control >> 16 == 0) {
        }
    }
    return length;
}

int _read(int file, char* text, int length) {
    (void)file;
    uint32_t data = 0;
    while (length > 0 && !((data = JTAG_UART->data) & BYTE_VALID)) {
    }
    if (length > 0)
        *text = (char)data;
    return length > 0;
}

/* Semihosting's extended exit, which the Monitor Program and Tonebench answer. */
_Noreturn void _exit(int status) {
    const int reason[] = {0x20026, status};
    for (;;)
        __asm__ volatile("mov r1, %0; mov r0, #0x20; svc 0x123456"
                         :
                         : "r"(reason)
                         : "r0", "r1", "lr", "memory");
}
