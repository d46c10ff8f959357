firmware: wavetable-clipping
for: 1s
steps:
  - {at: 50ms, hold: [PS2.A, PS2.S, PS2.D, PS2.F]}
expect:
  underruns: 0
  clipped: 500..
  wrapped: 0
