/* With the program of the tests of debug information, it makes the ELF files that are mutated. */

extern void _start(void);
extern volatile int position;

static inline void move(int by) {
    for (int step = 0; step < by; ++step)
        position += step;
}

void reset(void) {
    move(position);
    _start();
    move(3);
}

__attribute__((section(".init"))) void (*const vectors[])(void) = {(void (*)(void))0x20002000,
                                                                   reset};
