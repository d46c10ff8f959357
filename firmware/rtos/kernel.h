/* What the kernel's files share. Programs include rtos.h. */

#pragma once

#include "rtos.h"

#include <stdbool.h>

typedef enum { TASK_READY, TASK_WAITING, TASK_SUSPENDED } TaskState;

typedef struct Task {
    uint32_t* stack_pointer;
    uint32_t* stack;
    const char* name;
    struct Task* next;
    TaskState state;
    UBaseType_t own_priority;
    UBaseType_t priority; /* Higher than its own while it holds a mutex that others want. */
    UBaseType_t mutexes_held;
    uint32_t ticket; /* Its place in the line among equals. */
    const void* awaited;
    TickType_t ticks_left;
} Task;

/* The scheduler. Call these with interrupts masked. */

extern Task* kernel_running;

/* Lets other tasks run until kernel_wake() names `object` or the time is up. Gives the time that is
 * left. Another task may have come first, so the caller checks again what it was waiting for. */
TickType_t kernel_wait(const void* object, TickType_t timeout);
/* Makes all that wait for `object` ready. */
void kernel_wake(const void* object, BaseType_t* woken);
/* Gives way to a more urgent task. In a co-operative kernel, only the idle task does. */
void kernel_reconsider(void);
/* Zeroed memory that is never freed, or NULL. */
void* kernel_allocate(size_t bytes);
/* Takes the stack pointer of the task that was running, and gives that of the next. */
uint32_t* kernel_switch(uint32_t* stack_pointer);
void kernel_tick(void);

/* The processor. */

/* Gives the state that port_restore() goes back to. */
static inline uint32_t port_mask(void) {
    uint32_t before;
    __asm__ volatile("mrs %0, primask\n cpsid i" : "=r"(before) : : "memory");
    return before;
}

static inline void port_restore(uint32_t mask) {
    __asm__ volatile("msr primask, %0\n isb" : : "r"(mask) : "memory");
}

#define PORT_UNMASKED 0

/* Until an interrupt is pending, masked or not. */
static inline void port_sleep(void) {
    __asm__ volatile("wfi" : : : "memory");
}

/* Has kernel_switch() called as soon as interrupts are unmasked and no handler runs. */
void port_request_switch(void);
/* Lays out a stack as if a task had been interrupted at its first instruction. */
uint32_t* port_prepare_stack(uint32_t* top, TaskFunction_t function, void* argument,
                             void (*on_return)(void));
void port_start_ticks(void);
/* Leaves the main stack to the handlers, and goes on in `function` on another. */
_Noreturn void port_leave_main_stack(uint32_t* top, void (*function)(void));
