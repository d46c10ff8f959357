/* A host plays its own keys and those of every agent. An agent is silent, and sends its keys. */

#pragma once

#include "key_event.h"

/* Starts as a host. */
void role_init(void);
bool role_is_host(void);
void role_set_host(bool host);
/* Plays and records a key of any module, if this is a host. */
void role_perform(KeyEvent event);
