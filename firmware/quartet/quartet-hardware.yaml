description: The quartet on wavetable voices in Verilog, which leave the CPU almost idle
verilog: wavetable_voice.v@0x40400000
try:
  - Compare the CPU load with that of quartet, which plays the same notes in software.
  - Put the scope on P1.0, which is high while the hardware works out a sample.
  - Copy wavetable_voice.v, change it, and run this with --verilog COPY@0x40400000.
tour_for: 6s
