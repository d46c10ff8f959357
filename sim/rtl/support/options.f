// Verilator's options for the twins and for users' peripherals alike.
--cc
--flatten
--assert
--no-timing
--timescale-override 1ns/1ps
--x-assign 0
--x-initial 0
-O3
