#pragma once

/* r0 to r7, sp and lr. */
typedef int jmp_buf[10];
