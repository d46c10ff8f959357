#include "link.h"

#include "config.h"
#include "role.h"
#include "rtos.h"

/* Frames with the same identifier would collide, so the low ten bits are the module's own. */
#define KEY_FRAMES 0x400u
#define MODULE_BITS 10
#define IRQ_PRIORITY 6

static QueueHandle_t outgoing; /* Of KeyEvent. */
static QueueHandle_t incoming; /* Of CanFrame. */
static SemaphoreHandle_t free_mailboxes;
static uint16_t own_id;

static uint16_t hash_of_unique_id(void) {
    const uint32_t golden_ratio = 0x9e3779b1;
    uint32_t hash = 0;
    for (unsigned word = 0; word < 3; ++word)
        hash = (hash ^ UNIQUE_ID[word]) * golden_ratio;
    return (uint16_t)(hash >> (32 - MODULE_BITS));
}

void link_init(CanMode mode) {
    outgoing = xQueueCreate(LINK_QUEUE_LENGTH, sizeof(KeyEvent));
    incoming = xQueueCreate(LINK_QUEUE_LENGTH, sizeof(CanFrame));
    free_mailboxes = xSemaphoreCreateCounting(CAN_MAILBOXES, CAN_MAILBOXES);
    own_id = KEY_FRAMES | hash_of_unique_id();
    can_init(mode);
    irq_set_priority(CAN1_TX_IRQn, IRQ_PRIORITY);
    irq_set_priority(CAN1_RX0_IRQn, IRQ_PRIORITY);
    irq_enable(CAN1_TX_IRQn);
    irq_enable(CAN1_RX0_IRQn);
}

bool link_post(KeyEvent event) {
    return xQueueSend(outgoing, &event, 0) == pdPASS;
}

void link_send_next(void) {
    CanFrame frame = {.id = own_id, .length = sizeof(KeyEvent)};
    xQueueReceive(outgoing, frame.data, portMAX_DELAY);
    xSemaphoreTake(free_mailboxes, portMAX_DELAY);
    can_send(&frame);
}

void link_decode_next(void) {
    CanFrame frame;
    xQueueReceive(incoming, &frame, portMAX_DELAY);
    if ((frame.id & KEY_FRAMES) != 0 && frame.length == sizeof(KeyEvent))
        role_perform(frame.data[0]);
}

void CAN1_TX_IRQHandler(void) {
    BaseType_t woken = pdFALSE;
    for (unsigned sent = can_count_sent(); sent > 0; --sent)
        xSemaphoreGiveFromISR(free_mailboxes, &woken);
    portYIELD_FROM_ISR(woken);
}

void CAN1_RX0_IRQHandler(void) {
    BaseType_t woken = pdFALSE;
    CanFrame frame;
    if (can_receive(&frame))
        xQueueSendFromISR(incoming, &frame, &woken);
    portYIELD_FROM_ISR(woken);
}
