description: An eight-voice keyboard with menus, a recorder, and modules that play together
try:
  - Play with the keys A to J. Knob 0 is the volume, knob 1 the octave and knob 2 the wave.
  - Hold a chord and move the joystick. Up and down bends it, and sideways swells it.
  - Each knob works its own line of the display, as the arrows show. Knob 3 leads to the recorder.
  - Set modules to 2 under Settings, and make one an agent. Its keys reach the host over CAN.
tour_for: 6s
tour:
  # A sawtooth arpeggio that builds a chord.
  - KEY0@200ms+1400ms
  - KEY4@450ms+1150ms
  - KEY7@700ms+900ms
  - KEY11@950ms+650ms
  # The next chord goes through pulse and sine to triangle.
  - KEY2@1700ms+1800ms
  - KEY5@1700ms+1800ms
  - KEY9@1700ms+1800ms
  - turn: KNOB2=3@1900ms+1200ms
  # An octave up, bent into tune from below.
  - turn: KNOB1=1@3400ms
  - move: JOYY=-1@3500ms
  - KEY0@3700ms+2300ms
  - KEY4@3700ms+2300ms
  - KEY7@3700ms+2300ms
  - move: JOYY=-0.5@4000ms
  - move: JOYY=0@4300ms
  - move: JOYX=1@4900ms
