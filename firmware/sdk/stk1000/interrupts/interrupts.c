#include <avr32/ap7000.h>
#include <stdint.h>
#include <sys/interrupts.h>

enum { kGroups = AVR32_INTC_NUM_INT_GRPS, kLevels = 4, kLines = 50 };

/* Where each group's lines start among all the lines, and where the last group's end. */
static const uint8_t kFirstLine[kGroups + 1] = {0,  2,  8,  13, 14, 15, 16, 17, 18, 19,    20, 21,
                                                22, 23, 24, 25, 26, 27, 28, 29, 33, 34,    35, 38,
                                                41, 42, 43, 44, 45, 46, 47, 48, 49, kLines};

extern const char __exception_table[];
extern const char __interrupt_level0[], __interrupt_level1[];
extern const char __interrupt_level2[], __interrupt_level3[];

static volatile avr32_intc_t* intc = &AVR32_INTC;
static __int_handler handlers[kLines];

static void setLevel(unsigned group, unsigned level) {
    static const char* const kEntries[kLevels] = {__interrupt_level0, __interrupt_level1,
                                                  __interrupt_level2, __interrupt_level3};
    intc->ipr[group] = level << AVR32_INTC_INTLEV | (kEntries[level] - __exception_table);
}

static unsigned linesIn(unsigned group) {
    return group < kGroups ? kFirstLine[group + 1] - kFirstLine[group] : 0;
}

void __dispatch_interrupt(unsigned level) {
    const unsigned group = (&intc->icr0)[-(int)level];
    const unsigned lines = linesIn(group);
    for (unsigned line = 0; line < lines; ++line) {
        if ((intc->irr[group] >> line & 1) == 0)
            continue;
        const __int_handler handler = handlers[kFirstLine[group] + line];
        (handler ? handler : panic)();
    }
}

void set_interrupts_base(void* address) {
    intc = address;
}

__int_handler register_interrupt(__int_handler handler, int group, int line, int priority) {
    if ((unsigned)line >= linesIn(group) || (unsigned)priority >= kLevels) {
        panic();
        return 0;
    }
    handlers[kFirstLine[group] + line] = handler;
    setLevel(group, priority);
    return handler;
}

void init_interrupts(void) {
    __builtin_mtsr(AVR32_EVBA, (uintptr_t)__exception_table);
    for (unsigned group = 0; group < kGroups; ++group)
        setLevel(group, intc->ipr[group] >> AVR32_INTC_INTLEV);
    const uint32_t masks = AVR32_SR_GM_MASK | AVR32_SR_EM_MASK | AVR32_SR_I0M_MASK |
                           AVR32_SR_I1M_MASK | AVR32_SR_I2M_MASK | AVR32_SR_I3M_MASK;
    __builtin_mtsr(AVR32_SR, __builtin_mfsr(AVR32_SR) & ~masks);
}
