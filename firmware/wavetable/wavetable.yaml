description: A sine wavetable synthesizer, played on the PS/2 keyboard and drawn on the monitor
try:
  - Play A S D F J K L ; on your keyboard, several at once if you like. < and > set the volume.
  - Hold a chord and press P. It sounds on, and its picture stands still, until you press P again.
tour_for: 4s
tour:
  - PS2.A@200ms+1400ms
  - PS2.D@500ms+1100ms
  - PS2.J@800ms+800ms
  - PS2.SEMICOLON@1100ms+500ms
  - PS2.PERIOD@1700ms+50ms
  - PS2.PERIOD@1800ms+50ms
  - PS2.F@1900ms+900ms
  - PS2.K@1900ms+900ms
  - PS2.A@2900ms+1200ms
  - PS2.J@2900ms+1200ms
