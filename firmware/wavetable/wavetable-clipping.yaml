description: The wavetable synthesizer without its scaling, so that four notes overflow
try:
  - Hold A, D and J, which is clean. Add a fourth key, and the waveform is marked where it clips.
  - Turn the volume down with < until the four notes fit again.
tour_for: 3s
tour:
  - PS2.A@200ms+2900ms
  - PS2.D@500ms+2600ms
  - PS2.J@800ms+2300ms
  - PS2.SEMICOLON@1600ms+1500ms
