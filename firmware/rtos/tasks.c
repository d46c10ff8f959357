/* The scheduler. All tasks stand in one list, which is quick enough for a dozen of them. */

#include "kernel.h"

#define UNUSED_STACK 0xa5a5a5a5u
#define IDLE_STACK_WORDS 40 /* It never uses the FPU. */

static _Alignas(8) uint32_t idle_stack[IDLE_STACK_WORDS] = {UNUSED_STACK};
/* What called vTaskStartScheduler(). It is not in the list, and runs when no other can. */
static Task idle = {.stack = idle_stack, .name = "idle"};

Task* kernel_running = &idle;
static Task* tasks;
static bool started;
static volatile TickType_t ticks;
static uint32_t tickets;
static uint32_t critical_depth;
static uint32_t mask_outside_critical;

void* kernel_allocate(size_t bytes) {
    static _Alignas(8) uint8_t heap[configTOTAL_HEAP_SIZE / 8 * 8];
    static size_t used;
    if (bytes > sizeof heap - used)
        return NULL;
    void* const block = heap + used;
    used += (bytes + 7) & ~7u;
    return block;
}

static bool goes_before(const Task* one, const Task* other) {
    if (other == &idle)
        return true;
    if (one->priority != other->priority)
        return one->priority > other->priority;
    return (int32_t)(one->ticket - other->ticket) < 0;
}

static Task* most_urgent(void) {
    Task* best = &idle;
    for (Task* task = tasks; task != NULL; task = task->next) {
        if (task->state == TASK_READY && goes_before(task, best))
            best = task;
    }
    return best;
}

/* Puts it behind its equals. */
static void make_ready(Task* task) {
    task->state = TASK_READY;
    task->ticket = ++tickets;
}

static void request_switch(void) {
    if (started)
        port_request_switch();
}

/* Even a co-operative kernel leaves the idle task at once. */
static bool may_preempt(void) {
    return configUSE_PREEMPTION || kernel_running == &idle;
}

void kernel_reconsider(void) {
    if (may_preempt() && most_urgent() != kernel_running)
        request_switch();
}

__attribute__((weak)) void vApplicationStackOverflowHook(TaskHandle_t task, char* name) {
    (void)task;
    (void)name;
    __builtin_trap();
}

__attribute__((used)) uint32_t* kernel_switch(uint32_t* stack_pointer) {
    Task* const left = kernel_running;
    if (stack_pointer <= left->stack || left->stack[0] != UNUSED_STACK)
        vApplicationStackOverflowHook(left, (char*)left->name);
    left->stack_pointer = stack_pointer;
    kernel_running = most_urgent();
    return kernel_running->stack_pointer;
}

void kernel_tick(void) {
    ++ticks;
    for (Task* task = tasks; task != NULL; task = task->next) {
        if (task->state == TASK_WAITING && task->ticks_left != portMAX_DELAY &&
            --task->ticks_left == 0)
            make_ready(task);
    }
    if (configUSE_PREEMPTION)
        kernel_running->ticket = ++tickets;
    kernel_reconsider();
}

TickType_t kernel_wait(const void* object, TickType_t timeout) {
    /* Nothing could end such a wait. */
    if (kernel_running == &idle || critical_depth != 0)
        __builtin_trap();
    Task* const self = kernel_running;
    self->state = TASK_WAITING;
    self->awaited = object;
    self->ticks_left = timeout;
    port_request_switch();
    port_restore(PORT_UNMASKED);
    port_mask();
    return self->ticks_left;
}

void kernel_wake(const void* object, BaseType_t* woken) {
    bool urgent = false;
    for (Task* task = tasks; task != NULL; task = task->next) {
        if (task->state == TASK_WAITING && task->awaited == object) {
            make_ready(task);
            urgent |= goes_before(task, kernel_running);
        }
    }
    if (urgent && woken != NULL)
        *woken = pdTRUE;
    if (urgent && may_preempt())
        request_switch();
}

static void end_task(void) {
    vTaskDelete(NULL);
}

BaseType_t xTaskCreate(TaskFunction_t function, const char* name, uint32_t stack_words,
                       void* argument, UBaseType_t priority, TaskHandle_t* created) {
    if (stack_words < IDLE_STACK_WORDS || stack_words > configTOTAL_HEAP_SIZE / sizeof(uint32_t))
        return pdFAIL;
    stack_words += stack_words % 2; /* The top must lie on eight bytes. */
    uint32_t mask = port_mask();
    uint32_t* const stack = kernel_allocate(stack_words * sizeof(uint32_t) + sizeof(Task));
    port_restore(mask);
    if (stack == NULL)
        return pdFAIL;

    for (uint32_t word = 0; word < stack_words; ++word)
        stack[word] = UNUSED_STACK;
    Task* const task = (Task*)(stack + stack_words);
    *task = (Task){.stack_pointer =
                       port_prepare_stack(stack + stack_words, function, argument, end_task),
                   .stack = stack,
                   .name = name,
                   .own_priority = priority,
                   .priority = priority};
    if (created != NULL)
        *created = task;

    mask = port_mask();
    task->next = tasks;
    tasks = task;
    make_ready(task);
    kernel_reconsider();
    port_restore(mask);
    return pdPASS;
}

static _Noreturn void run_idle(void) {
#ifdef __GCC_HAVE_DWARF2_CFI_ASM
    __asm__(".cfi_undefined lr"); /* Tells a debugger that nothing has called it. */
#endif
    started = true;
    port_start_ticks();
    port_request_switch();
    port_restore(PORT_UNMASKED);
    for (;;)
        port_sleep();
}

void vTaskStartScheduler(void) {
    port_mask();
    port_leave_main_stack(idle_stack + IDLE_STACK_WORDS, run_idle);
}

static Task* or_self(TaskHandle_t task) {
    return task != NULL ? task : kernel_running;
}

void vTaskDelete(TaskHandle_t task) {
    const uint32_t mask = port_mask();
    for (Task** link = &tasks; *link != NULL; link = &(*link)->next) {
        if (*link == or_self(task)) {
            *link = (*link)->next;
            break;
        }
    }
    vTaskSuspend(task);
    port_restore(mask);
}

void vTaskSuspend(TaskHandle_t task) {
    const uint32_t mask = port_mask();
    or_self(task)->state = TASK_SUSPENDED;
    if (or_self(task) == kernel_running)
        request_switch();
    port_restore(mask);
}

void vTaskResume(TaskHandle_t task) {
    const uint32_t mask = port_mask();
    if (task->state == TASK_SUSPENDED) {
        make_ready(task);
        kernel_reconsider();
    }
    port_restore(mask);
}

void vTaskDelay(TickType_t delay) {
    if (delay == 0) {
        taskYIELD();
        return;
    }
    const uint32_t mask = port_mask();
    kernel_wait(NULL, delay);
    port_restore(mask);
}

void vTaskDelayUntil(TickType_t* previous, TickType_t period) {
    const uint32_t mask = port_mask();
    const TickType_t passed = ticks - *previous;
    *previous += period;
    if (passed < period)
        kernel_wait(NULL, period - passed);
    port_restore(mask);
}

TickType_t xTaskGetTickCount(void) {
    return ticks;
}

UBaseType_t uxTaskPriorityGet(TaskHandle_t task) {
    return or_self(task)->priority;
}

UBaseType_t uxTaskGetStackHighWaterMark(TaskHandle_t task) {
    const uint32_t* const stack = or_self(task)->stack;
    UBaseType_t words = 0;
    while (stack[words] == UNUSED_STACK)
        ++words;
    return words;
}

void taskYIELD(void) {
    const uint32_t mask = port_mask();
    kernel_running->ticket = ++tickets;
    request_switch();
    port_restore(mask);
}

void portYIELD_FROM_ISR(BaseType_t woken) {
    if (woken)
        request_switch();
}

void taskENTER_CRITICAL(void) {
    const uint32_t mask = port_mask();
    if (critical_depth++ == 0)
        mask_outside_critical = mask;
}

void taskEXIT_CRITICAL(void) {
    if (--critical_depth == 0)
        port_restore(mask_outside_critical);
}
