description: >
  A whole performance: 16 and 24 bars of 8 steps, each twice, and 8 steps to end. A step lasts 162 ms.
sweep: {firmware: [quartet, quartet-8bit]}
for: 106s
steps:
  - {at: 20.78s, for: 250ms, expect: {notes: [B5, B2]}} # the first half again
  - {at: 41.52s, for: 250ms, expect: {notes: [F#5, F#3]}} # the second half
  - {at: 72.62s, for: 250ms, expect: {notes: [F#5, F#3]}} # and again
  - {at: 103.1s, for: 500ms, expect: {notes: [B4, D4]}}
  - {at: 104.9s, expect: {silent: yes, variables: {performances: 1}}}
  - {at: 105.02s, for: 250ms, expect: {notes: [B5, B2]}}
expect: {underruns: 0, warnings: 0, serial: performance 2, peak: ..0.95}
