/* Turns the state of the controls into key events, menu choices and the joystick's effects. */

#pragma once

#include "stacksynth.h"

/* For one task only. */
void keyboard_update(const Matrix* matrix, Joystick joystick);
/* Bit 0 is C. For any task. */
uint32_t keyboard_held(void);
