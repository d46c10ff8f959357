#include <stdlib.h>

typedef void (*Function)(void);

extern Function __preinit_array_start[], __preinit_array_end[];
extern Function __init_array_start[], __init_array_end[];
extern Function __fini_array_start[], __fini_array_end[];

/* avr32-gcc uses these older lists, which run in the opposite directions. */
extern Function ctorsStart[] __asm__("__start_.ctors"), ctorsEnd[] __asm__("__stop_.ctors");
extern Function dtorsStart[] __asm__("__start_.dtors"), dtorsEnd[] __asm__("__stop_.dtors");

static void runForwards(const Function* start, const Function* end) {
    while (start < end)
        (*start++)();
}

static void runBackwards(const Function* start, const Function* end) {
    while (start < end)
        (*--end)();
}

static void runDestructors(void) {
    runBackwards(__fini_array_start, __fini_array_end);
    runForwards(dtorsStart, dtorsEnd);
}

void __run_constructors(void) {
    atexit(runDestructors);
    runForwards(__preinit_array_start, __preinit_array_end);
    runBackwards(ctorsStart, ctorsEnd);
    runForwards(__init_array_start, __init_array_end);
}
