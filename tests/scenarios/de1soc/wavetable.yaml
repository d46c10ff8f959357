# A note at volume v peaks at v/30 of full scale, and so has a level of 20 log(v / 30 / sqrt 2).
firmware: wavetable
expect: {underruns: 0, dropped: 0, warnings: 0, report: {audio.clipped: 0, audio.wrapped: 0}}
define:
  - &bar {area: [524, 14, 100, 12], colour: 0x00b25a}
  - &word {area: [200, 16, 48, 8], colour: 0xffffff}
cases:
  - name: each key plays its note
    steps:
      - {at: 100ms, expect: {silent: yes}}
      - {at: 100ms, press: PS2.A, for: 190ms}
      - {at: 280ms, expect: {pitch: 130.813, level: -15.65dB, lit: [LEDR9]}}
      - {at: 300ms, press: PS2.S, for: 190ms}
      - {at: 480ms, expect: {pitch: 146.832}}
      - {at: 500ms, press: PS2.D, for: 190ms}
      - {at: 680ms, expect: {pitch: 164.814}}
      - {at: 700ms, press: PS2.F, for: 190ms}
      - {at: 880ms, expect: {pitch: 174.614}}
      - {at: 900ms, press: PS2.J, for: 190ms}
      - {at: 1080ms, expect: {pitch: 195.998}}
      - {at: 1100ms, press: PS2.K, for: 190ms}
      - {at: 1280ms, expect: {pitch: 220}}
      - {at: 1300ms, press: PS2.L, for: 190ms}
      - {at: 1480ms, expect: {pitch: 246.942}}
      - {at: 1500ms, press: PS2.SEMICOLON, for: 190ms}
      - {at: 1680ms, expect: {pitch: 261.626, lit: [LEDR2]}}
      - {at: 1900ms, expect: {silent: yes}}

  - name: the timer ticks every 20 us, and the FIFO stays full
    for: 500ms
    steps:
      - {at: 100ms, for: 400ms, expect: {samples: 19200 +- 1}}
    expect:
      tasks: {HPS_TIMER0: {period: 20us}}
      report: {audio.fifo.mean_level: 127..}

  - name: a chord is scaled by its number of keys
    steps:
      - {at: 50ms, hold: [PS2.A, PS2.D, PS2.J]}
      - at: 100ms
        for: 800ms
        expect: {notes: [C3, E3, G3], no_notes: [D3, F3], partials: {C3: -22.2dB}}
      - {at: 900ms, release: PS2.D}
      - {at: 950ms, for: 500ms, expect: {no_notes: [E3], partials: {C3: -18.7dB, G3: -18.7dB}}}

  - name: eight keys at full volume do not clip
    steps:
      - {at: 50ms, press: PS2.PERIOD, for: 10ms, repeat: 3, every: 20ms}
      - {at: 150ms, hold: [PS2.A, PS2.S, PS2.D, PS2.F, PS2.J, PS2.K, PS2.L, PS2.SEMICOLON]}
      - {at: 200ms, for: 1s, expect: {notes: [C3, D3, E3, F3, G3, A3, B3, C4], peak: ..0.34}}

  - name: the volume goes from 0 to 10, and is shown
    steps:
      - {at: 50ms, hold: PS2.K}
      - {at: 200ms, expect: {HEX0: 7, HEX1: blank, VGA: {<<: *bar, lit: 56%}}}
      - {at: 200ms, press: PS2.PERIOD, for: 10ms, repeat: 5, every: 20ms}
      - {at: 450ms, expect: {level: -12.55dB, HEX1: 1, HEX0: 0, VGA: {<<: *bar, lit: 80%}}}
      - {at: 450ms, press: PS2.COMMA, for: 10ms, repeat: 9, every: 20ms}
      - {at: 800ms, expect: {level: -32.55dB, HEX0: 1, VGA: {<<: *bar, lit: 8%}}}
      - {at: 800ms, press: PS2.COMMA, for: 10ms, repeat: 3, every: 20ms}
      - {at: 1050ms, expect: {silent: yes, HEX0: 0, VGA: {<<: *bar, lit: 0%}}}
      # A held key repeats after 500 ms, and then every 92 ms.
      - {at: 1050ms, press: PS2.PERIOD, for: 650ms}
      - {at: 1750ms, expect: {HEX0: 3}}

  - name: a pause freezes the keyboard and holds the sound
    steps:
      - {at: 50ms, press: PS2.K, for: 150ms}
      - {at: 90ms, expect: {VGA: {<<: *word, lit: 0%}}}
      - {at: 100ms, press: PS2.P, for: 560ms}
      - {at: 700ms, press: PS2.COMMA, for: 20ms}
      - {at: 750ms, hold: PS2.A}
      - {at: 900ms, expect: {pitch: A3, HEX0: 7, LEDR0: on, VGA: {<<: *word, lit: 20%..}}}
      - {at: 900ms, press: PS2.P, for: 20ms}
      - {at: 1100ms, expect: {pitch: C3, LEDR0: off, VGA: {<<: *word, lit: 0%}}}

  - name: keys with a prefix play nothing
    steps:
      - {at: 50ms, press: [PS2.UP, PS2.PAUSE, PS2.PRINTSCREEN, PS2.Q], for: 50ms}
      - {at: 150ms, expect: {silent: yes, HEX0: 7}}

  - name: the unscaled build fits three keys
    firmware: wavetable-clipping
    steps:
      - {at: 50ms, hold: [PS2.A, PS2.S, PS2.D]}
      - {at: 100ms, for: 1s, expect: {partials: {C3: -9.54dB}, peak: 0.9..}}
