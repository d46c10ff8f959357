/* Runs on the board. Tasks write letters in the order that they run, and the order is checked. */

#include "rtos.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) ((condition) ? (void)0 : fail(__LINE__))
#define OWN_PRIORITY 2
#define UNUSED __attribute__((unused))

/* A timer, which unlike the processor's cycle counter runs on in sleep, and a spare interrupt. */
#ifdef ON_PSOC4
#include "psoc4.h"

#define SPARE_IRQ TCPWM1_IRQ
#define SPARE_HANDLER TCPWM1_IRQHandler
#define NVIC_ISPR (&REG32(0xe000e200))
#define irq_enable(number) (NVIC_ISER = 1u << (number))

static void start_stopwatch(void) {
    timer_start(0, 65536);
    divider_start(2, CPU_HERTZ / 1000000);
    TCPWM(0)->COUNTER = 0;
}

static uint32_t stopwatch_microseconds(void) {
    return TCPWM(0)->COUNTER;
}

void TCPWM0_IRQHandler(void) {
    timer_acknowledge(0);
}
#else
#include "stacksynth.h"

#define SPARE_IRQ TIM7_IRQn
#define SPARE_HANDLER TIM7_IRQHandler

static void start_stopwatch(void) {
    clock_enable(&RCC->APB1ENR1, RCC_APB1ENR1_TIM2);
    TIM2->CR1 = TIM_CR1_CEN;
}

static uint32_t stopwatch_microseconds(void) {
    return TIM2->CNT / (CPU_HERTZ / 1000000);
}
#endif

static char trail[16];
static QueueHandle_t queue;
static SemaphoreHandle_t semaphore;
static EventGroupHandle_t group;

static void fail(int line) {
    printf("line %d fails, with the trail '%s'\n", line, trail);
    exit(1);
}

static void mark(char letter) {
    taskENTER_CRITICAL();
    trail[strlen(trail)] = letter;
    taskEXIT_CRITICAL();
}

/* Lets the other tasks finish first. */
static bool trail_is(const char* preemptive, const char* cooperative) {
    vTaskDelay(20);
    if (strcmp(trail, configUSE_PREEMPTION ? preemptive : cooperative) != 0)
        return false;
    memset(trail, 0, sizeof trail);
    return true;
}

static TaskHandle_t spawn(TaskFunction_t function, uintptr_t argument, UBaseType_t priority) {
    TaskHandle_t task = NULL;
    CHECK(xTaskCreate(function, "test", 120, (void*)argument, priority, &task));
    return task;
}

static void marker(void* letter) {
    mark((char)(uintptr_t)letter);
}

static void spinner(void* letter) {
    marker(letter);
    delay_microseconds(3000);
    marker(letter);
}

static void check_scheduling(void) {
    spawn(marker, 'l', 1);
    spawn(marker, 'h', 3);
    mark('-');
    CHECK(trail_is("h-l", "-hl"));

    spawn(spinner, 'a', 1);
    spawn(spinner, 'b', 1);
    CHECK(trail_is("abab", "aabb"));

    spawn(marker, 'e', OWN_PRIORITY);
    taskYIELD();
    mark('-');
    CHECK(trail_is("e-", "e-"));

    const TaskHandle_t suspended = spawn(marker, 's', 1);
    vTaskSuspend(suspended);
    vTaskDelete(spawn(marker, 'd', 1));
    CHECK(trail_is("", ""));
    vTaskResume(suspended);
    CHECK(trail_is("s", "s"));
}

static void check_delays(void) {
    TickType_t woken = xTaskGetTickCount();
    const TickType_t first = woken;
    start_stopwatch();
    for (int turn = 0; turn < 4; ++turn) {
        /* One turn overruns its period, and the next makes up for it. */
        delay_microseconds(turn == 1 ? 7000 : 2000);
        vTaskDelayUntil(&woken, pdMS_TO_TICKS(5));
    }
    CHECK(xTaskGetTickCount() - first == 20);
    CHECK((stopwatch_microseconds() + 100) / 200 == 100); /* 20 ms, within 0.5 % */
}

static void producer(UNUSED void* argument) {
    for (char letter = 'a'; letter <= 'e'; ++letter)
        CHECK(xQueueSend(queue, &letter, portMAX_DELAY));
}

static void check_queues(void) {
    queue = xQueueCreate(2, 1);
    spawn(producer, 0, 3);
    vTaskDelay(1);
    CHECK(uxQueueMessagesWaiting(queue) == 2 && !xQueueSend(queue, "x", 0));
    const TickType_t start = xTaskGetTickCount();
    for (char letter; xQueueReceive(queue, &letter, 5);)
        mark(letter);
    CHECK(xTaskGetTickCount() - start == 5);
    CHECK(trail_is("abcde", "abcde"));

    const SemaphoreHandle_t pair = xSemaphoreCreateCounting(2, 1);
    CHECK(xSemaphoreGive(pair) && !xSemaphoreGive(pair) && uxSemaphoreGetCount(pair) == 2);
    CHECK(xSemaphoreTake(pair, 0) && xSemaphoreTake(pair, 0) && !xSemaphoreTake(pair, 1));
    CHECK(xQueueCreate(configTOTAL_HEAP_SIZE, 1) == NULL && xQueueCreate(1u << 31, 2) == NULL);
}

static void taker(void* letter) {
    CHECK(xSemaphoreTake(semaphore, portMAX_DELAY));
    marker(letter);
    CHECK(xSemaphoreGive(semaphore));
}

void SPARE_HANDLER(void) {
    BaseType_t woken = pdFALSE;
    xSemaphoreGiveFromISR(semaphore, &woken);
    mark('i');
    portYIELD_FROM_ISR(woken);
}

static void check_interrupts(void) {
    semaphore = xSemaphoreCreateBinary();
    spawn(taker, 'a', 3);
    spawn(taker, 'b', 4);
    vTaskDelay(1);
    irq_enable(SPARE_IRQ);
    taskENTER_CRITICAL();
    NVIC_ISPR[SPARE_IRQ / 32] = 1u << SPARE_IRQ % 32;
    mark('c');
    mark('c');
    taskEXIT_CRITICAL();
    mark('-');
    CHECK(trail_is("cciba-", "cciba-"));
}

/* Without inheritance, the middle task would keep the holder, and so the urgent task, waiting. */
static void check_inheritance(void) {
    semaphore = xSemaphoreCreateMutex();
    CHECK(xSemaphoreTake(semaphore, 0));
    spawn(taker, 'h', 4);
    vTaskDelay(1);
    spawn(marker, 'm', 3);
    taskYIELD();
    CHECK(uxTaskPriorityGet(NULL) == 4);
    mark('-');
    CHECK(xSemaphoreGive(semaphore) && uxTaskPriorityGet(NULL) == OWN_PRIORITY);
    CHECK(trail_is("-hm", "-hm"));
    CHECK(!xSemaphoreGive(semaphore));
}

static void waiter(UNUSED void* argument) {
    CHECK((xEventGroupWaitBits(group, 3, pdTRUE, pdTRUE, portMAX_DELAY) & 3) == 3);
    mark('w');
}

static void check_event_groups(void) {
    group = xEventGroupCreate();
    spawn(waiter, 0, 3);
    spawn(waiter, 0, 3);
    xEventGroupSetBits(group, 1 | 8);
    CHECK(trail_is("", ""));
    CHECK(xEventGroupSetBits(group, 2) == 8);
    CHECK(trail_is("ww", "ww"));
    CHECK(xEventGroupWaitBits(group, 1, pdTRUE, pdFALSE, 2) == 8);
    CHECK(xEventGroupWaitBits(group, 1 | 8, pdFALSE, pdFALSE, portMAX_DELAY) == 8);
    CHECK(xEventGroupClearBits(group, 8) == 8 && xEventGroupGetBits(group) == 0);
}

/* Keeps enough values alive across each switch to fill the registers that a callee saves. */
static uint32_t churn(uint32_t seed, bool yielding) {
    uint32_t a = seed, b = a * 3, c = b * 3, d = c * 3, e = d * 3, f = e * 3, g = f * 3, h = g * 3;
    float x = (float)seed, y = x / 3;
    for (int turn = 0; turn < 50; ++turn) {
        if (yielding)
            taskYIELD();
        a += h, b ^= a, c += b, d ^= c, e += d, f ^= e, g += f, h ^= g;
        x += y, y -= x / 8;
    }
    return h + (uint32_t)(int32_t)(x * 1000);
}

static void churner(void* seed) {
    CHECK(churn((uintptr_t)seed, true) == churn((uintptr_t)seed, false));
    mark('r');
}

static void check_registers(void) {
    spawn(churner, 5, 1);
    spawn(churner, 77, 1);
    CHECK(trail_is("rr", "rr"));
}

void vApplicationStackOverflowHook(UNUSED TaskHandle_t task, char* name) {
    printf("passed, and '%s' overran its stack\n", name);
    exit(0);
}

static void glutton(UNUSED void* argument) {
    volatile uint32_t words[64];
    words[63] = 1;
    while (words[63] != 0)
        vTaskDelay(1);
}

static void run_checks(UNUSED void* argument) {
    check_scheduling();
    check_delays();
    check_queues();
    check_interrupts();
    check_inheritance();
    check_event_groups();
    check_registers();
    const UBaseType_t spare = uxTaskGetStackHighWaterMark(NULL);
    CHECK(spare > 256 && spare < 512);

    xQueueCreate(256, 1); /* Something harmless for it to spill into. */
    xTaskCreate(glutton, "glutton", 48, NULL, 3, NULL);
    vTaskDelay(5);
    fail(__LINE__);
}

int main(void) {
    xTaskCreate(run_checks, "checks", 512, NULL, OWN_PRIORITY, NULL);
    vTaskStartScheduler();
}
