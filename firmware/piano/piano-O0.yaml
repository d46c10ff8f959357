description: The piano built without optimization, so that it misses its deadlines
try:
  - Hold SW2. It should play A at 440 Hz, but each missed deadline stretches the wave.
  - Add more keys. The handler grows longer, and every note sinks further.
  - Click SW0 and then SW7. The song is slow as well as flat.
tour_for: 6s
tour: [SW7@300ms+1200ms, SW5@600ms+900ms, SW3@900ms+600ms, SW0@1700ms+100ms, SW2@1900ms+100ms]
