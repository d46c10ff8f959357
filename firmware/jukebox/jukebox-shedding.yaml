description: The jukebox that leaves out its quietest voices when time runs short
try:
  - Hold SW2 and click each of SW7 to SW4 twice, for sawtooth waves. Then start all four.
  - Inner voices drop out, but the melodies play on in time. Probe voices_shed to count them.
starved: front_pos == 2048
tour_for: 4s
tour: [SW2@100ms+300ms,
       SW7@150ms+50ms, SW6@150ms+50ms, SW5@150ms+50ms, SW4@150ms+50ms,
       SW7@300ms+50ms, SW6@300ms+50ms, SW5@300ms+50ms, SW4@300ms+50ms,
       SW7@500ms+50ms, SW6@1s+50ms, SW5@1500ms+50ms, SW4@2s+50ms]
