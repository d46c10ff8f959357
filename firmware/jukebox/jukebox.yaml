description: Four polyphonic tracks that you can drive into starvation
try:
  - Click SW7, SW6, SW5 or SW4 to start or stop a track. Hold SW1 as you click, and it loops.
  - Play all four. Square waves keep up, and LED0 glows while there is time to spare.
  - Hold SW2 and click each track twice, for sawtooth waves. The sound stutters and LED0 goes dark.
starved: front_pos == 2048
tour_for: 8s
tour:
  # One track, and then all four, the last of them looping.
  - SW7@200ms+100ms
  - SW6@2000ms+100ms
  - SW5@2600ms+100ms
  - SW1@3100ms+300ms
  - SW4@3200ms+100ms
  # Each goes on through triangle to sawtooth.
  - SW2@4400ms+2000ms
  - SW7@4500ms+80ms
  - SW7@4660ms+80ms
  - SW6@5000ms+80ms
  - SW6@5160ms+80ms
  - SW5@5500ms+80ms
  - SW5@5660ms+80ms
  - SW4@6000ms+80ms
  - SW4@6160ms+80ms
