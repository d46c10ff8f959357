#include "stacksynth.h"

#include <stddef.h>
#include <string.h>

#define RX_PIN 11 /* Of port A. */
#define TX_PIN 12
#define CAN_FUNCTION 9

_Static_assert(offsetof(CanRegisters, TX) == 0x180 && offsetof(CanRegisters, FR) == 0x240,
               "The registers must lie as in the manual");

void can_init(CanMode mode) {
    clock_enable(&RCC->APB1ENR1, RCC_APB1ENR1_CAN1);
    pin_set_function(GPIOA, RX_PIN, CAN_FUNCTION);
    pin_set_function(GPIOA, TX_PIN, CAN_FUNCTION);
    CAN1->MCR = CAN_MCR_INRQ;
    while (!(CAN1->MSR & CAN_MSR_INAK)) {
    }
    /* Sixteen quanta of 0.5 us. */
    CAN1->BTR = CAN_BTR(40, 13, 2, 2) | (mode == CAN_LOOPBACK ? CAN_BTR_LBKM | CAN_BTR_SILM : 0);

    /* One 32-bit mask filter, which passes every standard data frame. */
    CAN1->FMR |= CAN_FMR_FINIT;
    CAN1->FS1R = 1;
    CAN1->FR[0][0] = 0;
    CAN1->FR[0][1] = CAN_IR_IDE | CAN_IR_RTR;
    CAN1->FA1R = 1;
    CAN1->FMR &= ~CAN_FMR_FINIT;

    CAN1->IER = CAN_IER_TMEIE | CAN_IER_FMPIE0;
    CAN1->MCR = CAN_MCR_TXFP | CAN_MCR_ABOM;
    while (CAN1->MSR & CAN_MSR_INAK) {
    }
}

bool can_send(const CanFrame* frame) {
    const uint32_t status = CAN1->TSR;
    for (uint32_t index = 0; index < CAN_MAILBOXES; ++index) {
        if (!(status & CAN_TSR_TME(index)))
            continue;
        uint32_t words[2];
        memcpy(words, frame->data, sizeof words);
        CanMailbox* const mailbox = &CAN1->TX[index];
        mailbox->DTR = frame->length;
        mailbox->DLR = words[0];
        mailbox->DHR = words[1];
        mailbox->IR = (uint32_t)frame->id << CAN_IR_STID_SHIFT | CAN_IR_TXRQ;
        return true;
    }
    return false;
}

bool can_receive(CanFrame* frame) {
    if (!(CAN1->RF0R & CAN_RF0R_FMP0))
        return false;
    const CanMailbox* const mailbox = &CAN1->RX[0];
    const uint32_t words[] = {mailbox->DLR, mailbox->DHR};
    const uint32_t length = mailbox->DTR & 0xf;
    frame->id = mailbox->IR >> CAN_IR_STID_SHIFT;
    frame->length = length < sizeof frame->data ? length : sizeof frame->data;
    memcpy(frame->data, words, sizeof words);
    CAN1->RF0R = CAN_RF0R_RFOM0;
    return true;
}

unsigned can_count_sent(void) {
    const uint32_t done = CAN1->TSR & (CAN_TSR_RQCP(0) | CAN_TSR_RQCP(1) | CAN_TSR_RQCP(2));
    CAN1->TSR = done;
    return (unsigned)__builtin_popcount(done);
}
