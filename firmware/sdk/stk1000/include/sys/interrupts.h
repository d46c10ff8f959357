/* Interrupt handlers as ordinary C functions. Link with -lavr32b-interrupts.
 *
 *     set_interrupts_base((void*)AVR32_INTC_ADDRESS);
 *     register_interrupt(handler, AVR32_PIOB_IRQ / 32, AVR32_PIOB_IRQ % 32, 0);
 *     init_interrupts();
 */

#ifndef SYS_INTERRUPTS_H_
#define SYS_INTERRUPTS_H_

/* Priorities. */
#define INT0 0
#define INT1 1
#define INT2 2
#define INT3 3

typedef void (*__int_handler)(void);

/* Says where the interrupt controller is. */
void set_interrupts_base(void* address);

/* Has the handler called for one line of a group, and returns it. The priority, from 0 to 3, is the
 * whole group's; a higher one interrupts a lower. The handler must clear its device's request. */
__int_handler register_interrupt(__int_handler handler, int group, int line, int priority);

/* Installs the exception table and unmasks every level. */
void init_interrupts(void);

/* Stops at a `breakpoint`. Exceptions and bad arguments end here. */
void panic(void);

#endif
