#pragma once

#include <stdio.h>
#include <stdlib.h>

#define CHECK(truth) ((truth) ? (void)0 : fail(__LINE__))
#define APART __attribute__((noinline))

/* The value, which the optimizer then knows nothing about. */
#define HIDDEN(value)                                                                              \
    ({                                                                                             \
        volatile __typeof__(value) hidden = (value);                                               \
        hidden;                                                                                    \
    })

static void fail(int line) {
    iprintf("the check in line %d failed\n", line);
    exit(1);
}
