/* Key events between modules, one to a CAN frame. */

#pragma once

#include "key_event.h"
#include "stacksynth.h"

void link_init(CanMode mode);
/* Never waits. False if the queue is full, as it soon is where no other module listens. */
bool link_post(KeyEvent event);
/* Waits for a posted event and a free mailbox, and hands the one to the other. */
void link_send_next(void);
/* Waits for a frame, and has its event performed. */
void link_decode_next(void);
