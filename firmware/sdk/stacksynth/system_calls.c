/* What newlib asks of the board. Its only file is the serial port. */

#include "stacksynth.h"

#include <errno.h>
#include <stddef.h>
#include <sys/stat.h>

#pragma GCC diagnostic ignored "-Wunused-parameter"

extern char __bss_end[], __heap_end[];

int _write(int file, const char* bytes, int count) {
    for (int index = 0; index < count; ++index) {
        while (!(USART2->ISR & USART_ISR_TXE)) {
        }
        USART2->TDR = (uint8_t)bytes[index];
    }
    return count;
}

int _read(int file, char* bytes, int count) {
    if (count == 0)
        return 0;
    while (!(USART2->ISR & USART_ISR_RXNE)) {
    }
    bytes[0] = (char)USART2->RDR;
    return 1;
}

void* _sbrk(ptrdiff_t increment) {
    static char* end = __bss_end;
    if (increment > __heap_end - end) {
        errno = ENOMEM;
        return (void*)-1;
    }
    end += increment;
    return end - increment;
}

/* Tells a debugger, or Tonebench, through semihosting. A board on its own faults here, and stops.
 */
_Noreturn void _exit(int status) {
    enum { EXIT_WITH_STATUS = 0x20, APPLICATION_EXIT = 0x20026 };
    while (!(USART2->ISR & USART_ISR_TC)) {
    }
    const int parameters[] = {APPLICATION_EXIT, status};
    register int call __asm__("r0") = EXIT_WITH_STATUS;
    register const int* block __asm__("r1") = parameters;
    for (;;)
        __asm__ volatile("bkpt 0xab" : : "r"(call), "r"(block) : "memory");
}

int _kill(int process, int signal) {
    _exit(128 + signal);
}

int _getpid(void) {
    return 1;
}

int _fstat(int file, struct stat* status) {
    *status = (struct stat){.st_mode = S_IFCHR};
    return 0;
}

int _isatty(int file) {
    return 1;
}

int _lseek(int file, int offset, int whence) {
    errno = ESPIPE;
    return -1;
}

int _close(int file) {
    return 0;
}
