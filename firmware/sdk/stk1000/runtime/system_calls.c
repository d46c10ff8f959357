/* What newlib needs of a system: a heap, and the debugger's console and clock. There are no files.
 * All are weak, so a program may bring its own, such as a _write that drives a USART. */

#include <errno.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <sys/times.h>
#include <time.h>

#define WEAK __attribute__((weak))

/* newlib copies this variable into the errno that programs see. Its own definition would bring
 * malloc into every program. */
#undef errno
int errno;

enum Call { kRead = 3, kWrite = 4, kTimeOfDay = 10, kExit = 13 };
enum { kConsoleFiles = 3, kProcess = 1, kKilledBySignal = 128 };

int __debugger_call(intptr_t first, intptr_t second, intptr_t third, enum Call number);

extern char __heap_start__[], __heap_end__[];

static int fail(int error) {
    errno = error;
    return -1;
}

static int call(enum Call number, intptr_t first, intptr_t second, intptr_t third) {
    const int result = __debugger_call(first, second, third, number);
    return result < 0 ? fail(-result) : result;
}

static int isConsole(int file) {
    return file >= 0 && file < kConsoleFiles;
}

WEAK void* _sbrk(ptrdiff_t increment) {
    static char* top = __heap_start__;
    if (increment > __heap_end__ - top || increment < __heap_start__ - top)
        return (void*)fail(ENOMEM);
    top += increment;
    return top - increment;
}

WEAK void _exit(int status) {
    call(kExit, status, 0, 0);
    for (;;) {
    }
}

WEAK int _getpid(void) {
    return kProcess;
}

WEAK int _kill(int process, int signal) {
    if (process != kProcess)
        return fail(ESRCH);
    _exit(kKilledBySignal + signal);
}

WEAK int _write(int file, const void* bytes, size_t count) {
    return isConsole(file) ? call(kWrite, file, (intptr_t)bytes, count) : fail(EBADF);
}

WEAK int _read(int file, void* bytes, size_t count) {
    return isConsole(file) ? call(kRead, file, (intptr_t)bytes, count) : fail(EBADF);
}

WEAK int _close(int file) {
    return isConsole(file) ? 0 : fail(EBADF);
}

/* As a terminal, the console has its output flushed at the end of each line. */
WEAK int _isatty(int file) {
    return isConsole(file);
}

WEAK int _fstat(int file, struct stat* status) {
    *status = (struct stat){.st_mode = S_IFCHR};
    return isConsole(file) ? 0 : fail(EBADF);
}

WEAK off_t _lseek(int file, off_t offset, int origin) {
    return fail(isConsole(file) ? ESPIPE : EBADF);
}

WEAK int _open(const char* path, int flags, ...) {
    return fail(ENOSYS);
}

WEAK int _stat(const char* path, struct stat* status) {
    return fail(ENOSYS);
}

WEAK int _link(const char* path, const char* newPath) {
    return fail(ENOSYS);
}

WEAK int _unlink(const char* path) {
    return fail(ENOSYS);
}

WEAK int _gettimeofday(struct timeval* time, void* zone) {
    struct {
        uint32_t seconds;
        uint64_t microseconds;
    } now;
    if (call(kTimeOfDay, (intptr_t)&now, 0, 0) < 0)
        return -1;
    time->tv_sec = (time_t)now.seconds;
    time->tv_usec = (suseconds_t)now.microseconds;
    return 0;
}

WEAK clock_t _times(struct tms* times) {
    struct timeval now;
    if (_gettimeofday(&now, NULL) < 0)
        return (clock_t)-1;
    const clock_t ticks = now.tv_sec * CLOCKS_PER_SEC + now.tv_usec / (1000000 / CLOCKS_PER_SEC);
    *times = (struct tms){.tms_utime = ticks};
    return ticks;
}
