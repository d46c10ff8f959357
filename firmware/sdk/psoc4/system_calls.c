/* Standard input and output on the serial port, the heap, and exit(). libnosys has the rest. */

#include "psoc4.h"

#include <stddef.h>

extern char __bss_end[], __heap_end[];

int _write(int file, const char* text, int length) {
    (void)file;
    for (const char* next = text; next < text + length;) {
        if ((SCB0_TX_FIFO_STATUS & SCB_FIFO_USED) < SCB_FIFO_DEPTH)
            SCB0_TX_FIFO_WR = (uint8_t)*next++;
    }
    return length;
}

int _read(int file, char* text, int length) {
    (void)file;
    int letter = -1;
    while (length > 0 && (letter = serial_poll()) < 0) {
    }
    if (letter < 0)
        return 0;
    *text = (char)letter;
    return 1;
}

void* _sbrk(ptrdiff_t more) {
    static ptrdiff_t used;
    if (more > __heap_end - __bss_end - used)
        return (void*)-1;
    used += more;
    return __bss_end + used - more;
}

/* Semihosting call 0x20 ends a run under Tonebench or a debugger. Without either, it faults. */
_Noreturn void _exit(int status) {
    while ((SCB0_TX_FIFO_STATUS & (SCB_FIFO_USED | SCB_FIFO_SHIFTING)) != 0) {
    }
    const int reason_and_status[] = {0x20026, status};
    for (;;)
        __asm__ volatile("movs r0, #0x20\n mov r1, %0\n bkpt 0xab"
                         :
                         : "r"(reason_and_status)
                         : "r0", "r1", "memory");
}
