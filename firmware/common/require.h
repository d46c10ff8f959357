#pragma once

/* Stops the program where a caller breaks a rule. Unlike assert(), it needs no stdio and no heap.
 */
#define REQUIRE(condition) ((condition) ? (void)0 : __builtin_trap())
