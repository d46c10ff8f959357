/* Event groups. A wait is judged as the bits are set, so a pulse is seen by all who wait for it. */

#include "kernel.h"

/* It lies on the stack of the task that waits. */
typedef struct Wait {
    struct Wait* next;
    EventBits_t wanted;
    bool for_all;
    bool clears;
    bool met;
    EventBits_t seen;
} Wait;

typedef struct EventGroup {
    EventBits_t bits;
    Wait* waits;
} EventGroup;

EventGroupHandle_t xEventGroupCreate(void) {
    const uint32_t mask = port_mask();
    EventGroup* const group = kernel_allocate(sizeof(EventGroup));
    port_restore(mask);
    return group;
}

/* Gives the bits to clear. */
static EventBits_t judge(Wait* wait, EventBits_t bits) {
    const EventBits_t present = bits & wait->wanted;
    wait->met = wait->for_all ? present == wait->wanted : present != 0;
    wait->seen = bits;
    return wait->met && wait->clears ? wait->wanted : 0;
}

static EventBits_t set_bits(EventGroup* group, EventBits_t bits, BaseType_t* woken) {
    const uint32_t mask = port_mask();
    bits |= group->bits;
    EventBits_t spent = 0;
    for (Wait* wait = group->waits; wait != NULL; wait = wait->next) {
        if (wait->met)
            continue;
        spent |= judge(wait, bits);
        if (wait->met)
            kernel_wake(wait, woken);
    }
    group->bits = bits & ~spent;
    port_restore(mask);
    return bits & ~spent;
}

EventBits_t xEventGroupSetBits(EventGroupHandle_t group, EventBits_t bits) {
    return set_bits(group, bits, NULL);
}

BaseType_t xEventGroupSetBitsFromISR(EventGroupHandle_t group, EventBits_t bits,
                                     BaseType_t* woken) {
    set_bits(group, bits, woken);
    return pdPASS;
}

EventBits_t xEventGroupClearBits(EventGroupHandle_t group, EventBits_t bits) {
    const uint32_t mask = port_mask();
    const EventBits_t before = group->bits;
    group->bits = before & ~bits;
    port_restore(mask);
    return before;
}

EventBits_t xEventGroupWaitBits(EventGroupHandle_t group, EventBits_t bits,
                                BaseType_t clear_on_exit, BaseType_t wait_for_all,
                                TickType_t timeout) {
    const uint32_t mask = port_mask();
    Wait wait = {
        .next = group->waits, .wanted = bits, .for_all = wait_for_all, .clears = clear_on_exit};
    group->bits &= ~judge(&wait, group->bits);

    group->waits = &wait;
    while (!wait.met && timeout != 0)
        timeout = kernel_wait(&wait, timeout);
    Wait** link = &group->waits;
    while (*link != &wait)
        link = &(*link)->next;
    *link = wait.next;

    const EventBits_t result = wait.met ? wait.seen : group->bits;
    port_restore(mask);
    return result;
}
