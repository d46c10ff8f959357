description: A seven-key organ, with an overdrive that costs more than the CPU has
try:
  - Hold any of SW7 to SW1 to play C to B. Even all seven at once keep up.
  - Hold SW0 for overdrive. With one or two keys the slack shrinks, but every sample is on time.
  - Hold SW0 and three keys. Every other sample misses its deadline, and the chord drops an octave.
tour_for: 4s
tour:
  # A rising phrase, then a clean chord.
  - SW7@200ms+180ms
  - SW6@400ms+180ms
  - SW5@600ms+180ms
  - SW3@800ms+180ms
  - SW2@1000ms+280ms
  - SW7@1350ms+650ms
  - SW5@1400ms+600ms
  - SW3@1450ms+550ms
  # The same chord with overdrive, key by key: the third is one too many. Then it recovers.
  - SW0@2100ms+1200ms
  - SW7@2200ms+1600ms
  - SW5@2500ms+1300ms
  - SW3@2800ms+1000ms
