/* A small real-time kernel for the Cortex-M4F and the Cortex-M0.
 *
 * THIS IS NOT FreeRTOS, and holds none of its code. It borrows the names and meanings of the common
 * FreeRTOS calls, so that a program written for one moves to the other. docs/sdk.md lists the
 * differences. */

#pragma once

#include <stddef.h>
#include <stdint.h>

/* Set these with -D, alike for the kernel and the program. */

#ifndef configUSE_PREEMPTION
#define configUSE_PREEMPTION 1 /* With 0, a task runs until it waits or yields. */
#endif
#ifndef configTICK_RATE_HZ
#define configTICK_RATE_HZ 1000
#endif
#ifndef configTOTAL_HEAP_SIZE
#define configTOTAL_HEAP_SIZE 16384 /* Bytes for stacks, queues and the like. */
#endif
#ifndef configMINIMAL_STACK_SIZE
#define configMINIMAL_STACK_SIZE 128 /* Words. */
#endif
#ifndef configCPU_CLOCK_HZ
extern uint32_t SystemCoreClock;
#define configCPU_CLOCK_HZ SystemCoreClock
#endif

typedef int32_t BaseType_t;
typedef uint32_t UBaseType_t;
typedef uint32_t TickType_t;

#define pdFALSE 0
#define pdTRUE 1
#define pdFAIL pdFALSE
#define pdPASS pdTRUE
#define portMAX_DELAY UINT32_MAX /* Waits without limit. */
#define portTICK_PERIOD_MS (1000 / configTICK_RATE_HZ)
#define pdMS_TO_TICKS(ms) ((TickType_t)((uint64_t)(ms)*configTICK_RATE_HZ / 1000))

/* Tasks. The ready one of the highest priority runs, and equals take turns. NULL is the caller. */

typedef struct Task* TaskHandle_t;
typedef void (*TaskFunction_t)(void*);
#define tskIDLE_PRIORITY 0

/* Fails if the heap is full. A task that returns is deleted. */
BaseType_t xTaskCreate(TaskFunction_t function, const char* name, uint32_t stack_words,
                       void* argument, UBaseType_t priority, TaskHandle_t* created);
_Noreturn void vTaskStartScheduler(void);
void vTaskDelete(TaskHandle_t task);
void vTaskSuspend(TaskHandle_t task);
void vTaskResume(TaskHandle_t task);
void vTaskDelay(TickType_t ticks);
/* Waits until `*previous + period` and notes that time, so that a loop does not drift. */
void vTaskDelayUntil(TickType_t* previous, TickType_t period);
TickType_t xTaskGetTickCount(void);
UBaseType_t uxTaskPriorityGet(TaskHandle_t task);
/* The words of its stack that a task has never used. */
UBaseType_t uxTaskGetStackHighWaterMark(TaskHandle_t task);
void taskYIELD(void);
void portYIELD_FROM_ISR(BaseType_t woken);
/* These nest, and hold off every interrupt. */
void taskENTER_CRITICAL(void);
void taskEXIT_CRITICAL(void);
/* Called when a task is found to have overrun its stack. Unless the program has its own, it traps.
 */
void vApplicationStackOverflowHook(TaskHandle_t task, char* name);

/* Queues, which copy their items. A call that makes something gives NULL if the heap is full.
 * A FromISR call never waits, and sets `*woken`, unless NULL, if a more urgent task can now run. */

typedef struct Queue* QueueHandle_t;

QueueHandle_t xQueueCreate(UBaseType_t length, UBaseType_t item_size);
BaseType_t xQueueSend(QueueHandle_t queue, const void* item, TickType_t timeout);
BaseType_t xQueueReceive(QueueHandle_t queue, void* item, TickType_t timeout);
BaseType_t xQueueSendFromISR(QueueHandle_t queue, const void* item, BaseType_t* woken);
BaseType_t xQueueReceiveFromISR(QueueHandle_t queue, void* item, BaseType_t* woken);
UBaseType_t uxQueueMessagesWaiting(QueueHandle_t queue);

/* Semaphores. The holder of a mutex inherits the priority of those who wait for it. */

typedef struct Queue* SemaphoreHandle_t;

SemaphoreHandle_t xSemaphoreCreateCounting(UBaseType_t most, UBaseType_t initial);
SemaphoreHandle_t xSemaphoreCreateMutex(void);
#define xSemaphoreCreateBinary() xSemaphoreCreateCounting(1, 0)
#define xSemaphoreTake(semaphore, timeout) xQueueReceive(semaphore, NULL, timeout)
#define xSemaphoreGive(semaphore) xQueueSend(semaphore, NULL, 0)
#define xSemaphoreTakeFromISR(semaphore, woken) xQueueReceiveFromISR(semaphore, NULL, woken)
#define xSemaphoreGiveFromISR(semaphore, woken) xQueueSendFromISR(semaphore, NULL, woken)
#define uxSemaphoreGetCount(semaphore) uxQueueMessagesWaiting(semaphore)

/* Event groups. */

typedef struct EventGroup* EventGroupHandle_t;
typedef uint32_t EventBits_t;

EventGroupHandle_t xEventGroupCreate(void);
/* Gives the bits as they are once the tasks that it woke have cleared theirs. */
EventBits_t xEventGroupSetBits(EventGroupHandle_t group, EventBits_t bits);
BaseType_t xEventGroupSetBitsFromISR(EventGroupHandle_t group, EventBits_t bits, BaseType_t* woken);
/* Gives the bits as they were before. */
EventBits_t xEventGroupClearBits(EventGroupHandle_t group, EventBits_t bits);
#define xEventGroupGetBits(group) xEventGroupClearBits(group, 0)
/* Gives the bits as they were when the wait ended, before any was cleared. */
EventBits_t xEventGroupWaitBits(EventGroupHandle_t group, EventBits_t bits,
                                BaseType_t clear_on_exit, BaseType_t wait_for_all,
                                TickType_t timeout);
