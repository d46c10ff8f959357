/* The registers of the part being compiled for. The STK1000 has one. */

#include <avr32/ap7000.h>
