description: Seven keys and seven songs, synthesized inside the interrupt
try:
  - Hold any of SW7 to SW1 to play C to B, several at once. Each key takes a little of the slack.
  - Click SW0 for playback mode, and then SW7 to SW1 for a song. SW0 returns to the piano.
  - In silence the converter is off and the CPU sleeps. Then compare piano-O0.
tour_for: 6s
tour: [SW7@300ms+1200ms, SW5@600ms+900ms, SW3@900ms+600ms, SW0@1700ms+100ms, SW2@1900ms+100ms]
