/* Queues. A semaphore is a queue of items that have no size, and a mutex is one with a holder. */

#include "kernel.h"

#include <string.h>

/* Receivers wait on the address of `count`, and senders on that of `length`. */
typedef struct Queue {
    UBaseType_t count;
    UBaseType_t length;
    UBaseType_t first;
    UBaseType_t item_size;
    bool is_mutex;
    Task* holder;
    uint8_t items[];
} Queue;

QueueHandle_t xQueueCreate(UBaseType_t length, UBaseType_t item_size) {
    if (length == 0 || (item_size != 0 && length > configTOTAL_HEAP_SIZE / item_size))
        return NULL;
    const uint32_t mask = port_mask();
    Queue* const queue = kernel_allocate(sizeof(Queue) + length * item_size);
    port_restore(mask);
    if (queue != NULL) {
        queue->length = length;
        queue->item_size = item_size;
    }
    return queue;
}

SemaphoreHandle_t xSemaphoreCreateCounting(UBaseType_t most, UBaseType_t initial) {
    Queue* const semaphore = initial <= most ? xQueueCreate(most, 0) : NULL;
    if (semaphore != NULL)
        semaphore->count = initial;
    return semaphore;
}

SemaphoreHandle_t xSemaphoreCreateMutex(void) {
    Queue* const mutex = xSemaphoreCreateCounting(1, 1);
    if (mutex != NULL)
        mutex->is_mutex = true;
    return mutex;
}

/* For an index of less than twice the length. The Cortex-M0 cannot divide. */
static UBaseType_t wrapped(const Queue* queue, UBaseType_t index) {
    return index < queue->length ? index : index - queue->length;
}

static bool put(Queue* queue, const void* item, BaseType_t* woken) {
    if (queue->count == queue->length)
        return false;
    if (queue->item_size != 0)
        memcpy(queue->items + wrapped(queue, queue->first + queue->count) * queue->item_size, item,
               queue->item_size);
    ++queue->count;
    kernel_wake(&queue->count, woken);
    return true;
}

static bool take(Queue* queue, void* item, BaseType_t* woken) {
    if (queue->count == 0)
        return false;
    if (queue->item_size != 0) {
        memcpy(item, queue->items + queue->first * queue->item_size, queue->item_size);
        queue->first = wrapped(queue, queue->first + 1);
        kernel_wake(&queue->length, woken);
    }
    --queue->count;
    return true;
}

/* An inherited priority lasts until the holder has given back every mutex. */
static bool unlock(Queue* mutex) {
    Task* const holder = mutex->holder;
    if (holder != kernel_running)
        return false;
    mutex->holder = NULL;
    if (--holder->mutexes_held == 0 && holder->priority != holder->own_priority) {
        holder->priority = holder->own_priority;
        kernel_reconsider();
    }
    return put(mutex, NULL, NULL);
}

BaseType_t xQueueSend(QueueHandle_t queue, const void* item, TickType_t timeout) {
    const uint32_t mask = port_mask();
    while (queue->count == queue->length && timeout != 0)
        timeout = kernel_wait(&queue->length, timeout);
    const bool sent = queue->is_mutex ? unlock(queue) : put(queue, item, NULL);
    port_restore(mask);
    return sent;
}

BaseType_t xQueueReceive(QueueHandle_t queue, void* item, TickType_t timeout) {
    const uint32_t mask = port_mask();
    while (queue->count == 0 && timeout != 0) {
        if (queue->holder != NULL && queue->holder->priority < kernel_running->priority)
            queue->holder->priority = kernel_running->priority;
        timeout = kernel_wait(&queue->count, timeout);
    }
    const bool received = take(queue, item, NULL);
    if (received && queue->is_mutex) {
        queue->holder = kernel_running;
        ++kernel_running->mutexes_held;
    }
    port_restore(mask);
    return received;
}

BaseType_t xQueueSendFromISR(QueueHandle_t queue, const void* item, BaseType_t* woken) {
    const uint32_t mask = port_mask();
    const bool sent = !queue->is_mutex && put(queue, item, woken);
    port_restore(mask);
    return sent;
}

BaseType_t xQueueReceiveFromISR(QueueHandle_t queue, void* item, BaseType_t* woken) {
    const uint32_t mask = port_mask();
    const bool received = !queue->is_mutex && take(queue, item, woken);
    port_restore(mask);
    return received;
}

UBaseType_t uxQueueMessagesWaiting(QueueHandle_t queue) {
    return *(volatile UBaseType_t*)&queue->count;
}
