firmware: piano
define:
  # From 200 ms after the step above: silent, with the converter off and the CPU asleep.
  - &asleep
    at: +200ms
    for: 200ms
    expect: {silent: yes, samples: 0, silent_samples: 0, instructions: 0}
  - &playback {at: 200ms, press: SW0, for: 30ms}
  # Of a song whose switch is pressed at 260 ms.
  - &onset {at: 260ms, within: 49ms, over: 1ms, expect: {silent: no}, mark: onset}
  - &loud "> -32dB"
  - &all [LED0, LED1, LED2, LED3, LED4, LED5, LED6, LED7]
  # From 20 ms before a song's end, which the score gives as beats over tempo.
  - &ends
    - {at: +40ms, expect: {sounding: no}}
    - *asleep
  # Harmonics, by the Fourier series.
  - &sine {2: 0 +- 0.05, 3: 0 +- 0.05}
  - &triangle {2: 0 +- 0.05, 3: 0.111 +- 0.05}
  - &square {2: 0 +- 0.05, 3: 0.333 +- 0.05}
  - &sawtooth {2: 0.5 +- 0.05, 3: 0.333 +- 0.05}
expect: {warnings: 0, underruns: 0}

cases:
  - name: it starts asleep with LEDs 7 and 3 lit
    steps:
      - {at: 200ms, expect: {lit: [LED7, LED3]}}
      - *asleep

  - name: it starts as a piano, and stops a tone on release
    steps:
      - {at: 200ms, press: SW7, for: 440ms}
      - {at: 240ms, for: 400ms, expect: {pitch: C4 +- 1%, silent: no}}
      - {at: 640ms, expect: {lit: [LED7], sample_rate: 78125 +- 0}}
      - {at: 680ms, expect: {lit: []}}
      - *asleep

  - name: it plays a major scale
    steps:
      - {at: 200ms, press: SW7, for: 440ms}
      - {at: +440ms, over: 400ms, expect: {pitch: C4 +- 0.1%, lit: [LED7]}}
      - {at: +0, press: SW6, for: 440ms}
      - {at: +440ms, over: 400ms, expect: {pitch: D4 +- 0.1%, lit: [LED6]}}
      - {at: +0, press: SW5, for: 440ms}
      - {at: +440ms, over: 400ms, expect: {pitch: E4 +- 0.1%, lit: [LED5]}}
      - {at: +0, press: SW4, for: 440ms}
      - {at: +440ms, over: 400ms, expect: {pitch: F4 +- 0.1%, lit: [LED4]}}
      - {at: +0, press: SW3, for: 440ms}
      - {at: +440ms, over: 400ms, expect: {pitch: G4 +- 0.1%, lit: [LED3]}}
      - {at: +0, press: SW2, for: 440ms}
      - {at: +440ms, over: 400ms, expect: {pitch: A4 +- 0.1%, lit: [LED2]}}
      - {at: +0, press: SW1, for: 440ms}
      - {at: +440ms, over: 400ms, expect: {pitch: B4 +- 0.1%, lit: [LED1]}}

  - name: it plays a major third
    steps:
      - {at: 200ms, hold: [SW7, SW5]}
      - {at: 240ms, for: 400ms, expect: {notes: [C4, E4], no_notes: [D4]}}

  - name: it keeps up with all seven keys
    steps:
      - {at: 200ms, hold: SW7}
      - {at: +440ms, hold: SW6}
      - {at: +440ms, hold: SW5}
      - {at: +440ms, hold: SW4}
      - {at: +440ms, hold: SW3}
      - {at: +440ms, hold: SW2}
      - {at: +440ms, hold: SW1}
      - {at: +40ms, for: 400ms, expect: {notes: [C4, D4, E4, F4, G4, A4, B4], peak: "< 0.9"}}
      - {at: +400ms, release: [SW7, SW6, SW5, SW4, SW3, SW2, SW1]}
      - *asleep

  - name: playback mode lights all LEDs, even if the switch bounces
    sweep: {bounce: [off, on]}
    steps:
      - {at: 200ms, press: SW0, for: 30ms, repeat: 9, every: 60ms}
      - {at: 260ms, repeat: 5, every: 120ms, expect: {lit: *all}}
      - {at: 320ms, repeat: 4, every: 120ms, expect: {lit: []}}
      - {<<: *asleep, at: 940ms}

  - name: it returns to piano mode with all LEDs off
    steps:
      - {at: 200ms, press: SW0, for: 30ms, repeat: 2, every: 60ms}
      - {at: 320ms, expect: {lit: []}}
      - {at: 320ms, hold: SW2}
      - {at: 360ms, for: 400ms, expect: {pitch: A4 +- 1%}}

  - name: the ode, in sines
    steps:
      - *playback
      - {at: 260ms, press: SW7, for: 30ms}
      - *onset
      - at: onset+50ms
        for: 350ms
        expect: {level: *loud, notes: [E5, G4, C4, C3], harmonics: {<<: *sine, of: E5}}
      - {at: onset+15.98s, expect: {sounding: yes}} # 32 beats at 120
      - *ends

  - name: the minuet
    steps:
      - *playback
      - {at: 260ms, press: SW6, for: 30ms}
      - *onset
      - {at: onset+50ms, for: 300ms, expect: {level: *loud, notes: [D5, G3]}}
      - {at: onset+21.798s, expect: {sounding: yes}} # 48 at 132
      - *ends

  - name: the round, in triangles, with its notes cut off
    steps:
      - *playback
      - {at: 260ms, press: SW5, for: 30ms}
      - *onset
      - at: onset+50ms
        for: 300ms
        expect: {level: *loud, notes: [C5], harmonics: {<<: *triangle, of: C5}}
      # It opens with a lone quarter note of 417 ms. Seven eighths of that are 365 ms.
      - {at: onset+340ms, for: 20ms, expect: {silent: no}, mark: note}
      - {at: onset+375ms, for: 35ms, expect: {gain: {since: note, by: "< -20dB"}}}
      - {at: onset+420ms, for: 20ms, expect: {gain: {since: note, by: "> -6dB"}}}
      - {at: onset+23.313s, expect: {sounding: yes}} # 56 at 144
      - *ends

  - name: Korobeiniki, in squares
    steps:
      - *playback
      - {at: 260ms, press: SW4, for: 30ms}
      - *onset
      - at: onset+50ms
        for: 300ms
        expect: {level: *loud, notes: [E5, G#4, E3], harmonics: {<<: *square, of: G#4}}
      - {at: onset+21.798s, expect: {sounding: yes}} # 48 at 132
      - *ends

  - name: the mountain king, in sawtooths
    steps:
      - *playback
      - {at: 260ms, press: SW3, for: 30ms}
      - *onset
      - at: onset+5ms
        for: 120ms
        expect: {level: *loud, notes: [A4, C4, A2], harmonics: {<<: *sawtooth, of: C4}}
      - {at: onset+20.967s, expect: {sounding: yes}} # 16 at 112, 16 at 136, 8 at 168, 8 at 192
      - *ends

  - name: the fanfare
    steps:
      - *playback
      - {at: 260ms, press: SW2, for: 30ms}
      - *onset
      - {at: onset+500ms, for: 400ms, expect: {level: *loud, notes: [G5, E5, C3]}}
      - {at: onset+3.79s, expect: {sounding: yes}} # 8 at 126
      - *ends

  - name: the drums, in noise
    steps:
      - *playback
      - {at: 260ms, press: SW1, for: 30ms}
      - *onset
      - {at: onset+10ms, for: 110ms, expect: {level: *loud, pitch: none}}
      - {at: onset+8.256s, expect: {sounding: yes}} # 16 at 116
      - *ends

  - name: one song replaces another
    steps:
      - *playback
      - {at: 260ms, press: SW7, for: 30ms}
      - *onset
      - {at: onset+50ms, for: 350ms, expect: {notes: [C3]}}
      - {at: 710ms, press: SW6, for: 30ms}
      - {at: 770ms, for: 300ms, expect: {notes: [D5, G3], no_notes: [C3]}}

  - name: a change of mode stops a song
    steps:
      - *playback
      - {at: 260ms, press: SW7, for: 30ms}
      - *onset
      - {at: onset+50ms, for: 350ms, expect: {silent: no}}
      - {at: 710ms, press: SW0, for: 30ms}
      - {<<: *asleep, at: 970ms}
      - {at: 1170ms, hold: SW7}
      - {at: 1210ms, for: 400ms, expect: {pitch: C4 +- 1%}}

  - name: unoptimized, it misses deadlines and goes flat
    firmware: piano-O0
    steps:
      - {at: 200ms, press: SW2, for: 940ms}
      - {at: 640ms, for: 500ms, expect: {underruns: 1.., pitch: "< G#4"}}
      - {<<: *asleep, at: 1340ms}
    expect: {underruns: 1.., cause: slow_handler}
