firmware: jukebox
define:
  # From 300 ms after the step above. A mean over 1040 ms covers two blinks, which are 24 buffers.
  - &rest
    - {at: +300ms, for: 200ms, expect: {silent: yes}}
    - {at: +200ms, for: 1040ms, expect: {LED0: "> 0.9", LED1: off, LED2: off, LED3: off}}
    - {at: +0, expect: &none {LED7: off, LED6: off, LED5: off, LED4: off}}
  # A switch is heard after 8 ms of debouncing, the wait for a free buffer of 43.7 ms, and that
  # buffer's wait for its turn.
  - &heard {at: +0, within: 98ms, over: 1ms, expect: {silent: no}, mark: onset}
  # From 50 ms before a track's end, which the score gives as beats over tempo.
  - &last {for: 30ms, expect: {level: "> -35dB"}, mark: last}
  - &over {at: +80ms, for: 30ms, expect: {gain: {since: last, by: "< -20dB"}}}
  # Each of these takes 120 ms.
  - &next-waves
    - {at: +90ms, press: SW2, for: 90ms}
    - {at: +30ms, press: [SW7, SW6, SW5, SW4], for: 30ms}
  - &loop-all
    - {at: +90ms, press: SW1, for: 90ms}
    - {at: +30ms, press: [SW7, SW6, SW5, SW4], for: 30ms}
  - &quiet {at: 110ms, expect: {silent: yes}}
  # The prelude opens each half bar with middle C alone. Its harmonics are by the Fourier series.
  - &square {notes: [C4], harmonics: {of: C4, 2: 0 +- 0.04, 3: 0.333 +- 0.04}}
  - &triangle {notes: [C4], harmonics: {of: C4, 2: 0 +- 0.04, 3: 0.111 +- 0.04}}
  - &sawtooth {notes: [C4], harmonics: {of: C4, 2: 0.5 +- 0.04, 3: 0.333 +- 0.04}}
expect: {warnings: 0, underruns: 0, starved: 0, dropped: 0}

cases:
  - name: it starts at rest
    steps:
      - {at: 200ms, expect: {sample_rate: 46875 +- 0}}
      - *rest

  # An LED follows the mixing, which is up to two buffers ahead of the sound.
  - name: Korobeiniki plays to its end, with each note at its own volume
    steps:
      - {at: 200ms, press: SW7}
      - *heard
      # The melody is fortissimo, at velocity 127, and the alto mezzo piano, at 64.
      - {at: onset, for: 400ms, expect: {harmonics: {of: E5, G#4: 0.504 +- 0.05}}}
      - {at: onset+50ms, for: 350ms, expect: {notes: [E5, G#4, E3]}}
      - {at: onset+400ms, for: 21.2s, expect: {<<: *none, LED7: 100%..}}
      - {<<: *last, at: onset+21.768s} # 48 beats at 132
      - *over
      - *rest

  - name: the prelude plays to its end
    steps:
      - {at: 200ms, press: SW6}
      - *heard
      - {at: onset+430ms, for: 170ms, expect: {notes: [C4, E4, G4]}}
      - {at: onset+600ms, for: 38.2s, expect: {<<: *none, LED6: 100%..}}
      - {<<: *last, at: onset+38.95s} # 42 at 72, and 4 s
      - *over
      - *rest

  - name: the mountain king plays to its end
    steps:
      - {at: 200ms, press: SW5}
      - *heard
      - {at: onset+20ms, for: 220ms, expect: {notes: [A4, C4, A2]}}
      - {at: onset+240ms, for: 20.54s, expect: {<<: *none, LED5: 100%..}}
      - {<<: *last, at: onset+20.937s} # 16 at 112, 16 at 136, 8 at 168, 8 at 192
      - *over
      - *rest

  - name: the blip plays to its end
    steps:
      - {at: 200ms, press: SW4}
      - *heard
      - {at: onset+10ms, for: 90ms, expect: {notes: [C5]}}
      - {at: onset+100ms, for: 530ms, expect: {<<: *none, LED4: 100%..}}
      - {<<: *last, at: onset+780ms}
      - *over
      - *rest

  - name: the blip loops with a blinking LED until it is stopped
    steps:
      - {at: 200ms, press: [SW4, SW1]}
      - *heard
      - {at: onset+10ms, for: 90ms, repeat: 6, every: 830ms, expect: {notes: [C5]}}
      - {at: 4.6s, for: 1040ms, expect: {LED4: 50% +- 5%}}
      - {at: +1040ms, press: SW4, for: 30ms}
      - *rest

  - name: so does the mountain king
    steps:
      - {at: 200ms, press: [SW5, SW1]}
      - *heard
      - {at: onset+20ms, for: 220ms, repeat: 6, every: 20.987395s, expect: {notes: [A4, C4, A2]}}
      - {at: 105.5s, for: 1040ms, expect: {LED5: 50% +- 5%}}
      - {at: +1040ms, press: SW5, for: 30ms}
      - *rest

  - name: four tracks play together until the last ends
    steps:
      - {at: 200ms, press: [SW7, SW6, SW5, SW4], for: 30ms}
      - {at: 325ms, for: 180ms, expect: {notes: [G#4, C5]}}
      - {at: 930ms, expect: {LED7: on, LED6: on, LED5: on, LED4: on}}
      - {at: +300ms, expect: {LED7: on, LED6: on, LED5: on, LED4: off}}
      - {at: 21.087s, expect: {LED7: on, LED6: on, LED5: on, LED4: off}}
      - {at: +300ms, expect: {<<: *none, LED7: on, LED6: on}}
      - {at: 21.918s, expect: {<<: *none, LED7: on, LED6: on}}
      - {at: +300ms, expect: {<<: *none, LED6: on}}
      - {at: 39.1s, expect: {<<: *none, LED6: on}}
      - {at: +300ms, expect: *none}
      - *rest

  - name: so do two
    steps:
      - {at: 200ms, press: [SW7, SW4], for: 30ms}
      - {at: 325ms, for: 180ms, expect: {notes: [G#4, C5]}}
      - {at: 930ms, expect: {<<: *none, LED7: on, LED4: on}}
      - {at: +300ms, expect: {<<: *none, LED7: on}}
      - {at: 21.918s, expect: {<<: *none, LED7: on}}
      - {at: +300ms, expect: *none}
      - *rest

  - name: the waveform of a stopped track steps round
    sweep: {firmware: [jukebox, jukebox-cured]}
    steps:
      - {at: 200ms, press: SW6}
      - {<<: *heard, mark: first}
      - {at: first, for: 190ms, expect: {<<: *square, pitch: C4 +- 0.2%}}
      - {at: 500ms, press: SW6, for: 30ms}
      - {at: +60ms, press: SW2, for: 90ms}
      - {at: +30ms, press: SW6, for: 30ms}
      - *rest
      - {at: 2200ms, press: SW6}
      - {<<: *heard, mark: second}
      - {at: second, for: 190ms, expect: {<<: *triangle, pitch: C4 +- 0.2%}}
      - {at: 2500ms, press: SW6, for: 30ms}
      - {at: +60ms, press: SW2, for: 90ms}
      - {at: +30ms, press: SW6, for: 30ms}
      - *rest
      - {at: 4200ms, press: SW6}
      - {<<: *heard, mark: third}
      - {at: third, for: 190ms, expect: {<<: *sawtooth, pitch: C4 +- 0.2%}}
      - {at: 4500ms, press: SW6, for: 30ms}
      - {at: +60ms, press: SW2, for: 90ms}
      - {at: +30ms, press: SW6, for: 30ms}
      - *rest
      - {at: 6200ms, press: SW6}
      - {<<: *heard, mark: fourth}
      - {at: fourth, for: 190ms, expect: {<<: *square, pitch: C4 +- 0.2%}}
      - {at: 6500ms, press: SW6, for: 30ms}
      - *rest

  - name: so does that of a running track
    steps:
      - {at: 200ms, press: SW6}
      - *heard
      - {at: 500ms, press: SW2, for: 90ms, repeat: 3, every: 1.7s}
      - {at: 530ms, press: SW6, for: 30ms, repeat: 3, every: 1.7s}
      - {at: onset+1.6767s, for: 180ms, expect: *triangle} # Half a bar is 2 beats at 72.
      - {at: +1.6667s, for: 180ms, expect: *sawtooth}
      - {at: +1.6667s, for: 180ms, expect: *square}

  - name: and that of a looping track, for minutes
    steps:
      - {at: 200ms, press: [SW6, SW1]}
      - *heard
      - {at: 500ms, press: SW2, for: 90ms, repeat: 5, every: 39s}
      - {at: 530ms, press: SW6, for: 30ms, repeat: 5, every: 39s}
      - {at: onset+39.01s, for: 180ms, repeat: 2, every: 117s, expect: *triangle}
      - {at: +39s, for: 180ms, repeat: 2, every: 117s, expect: *sawtooth}
      - {at: +39s, for: 180ms, expect: *square}

  - name: it keeps up with four square tracks, and never clips
    steps:
      - *quiet
      - *loop-all
      - {at: +90ms, for: 40s, expect: {peak: "< 0.95", level: "> -24dB"}}
      - {at: +40s, for: 1040ms, expect: {LED0: "> 0.15"}}

  - name: it starves with four sawtooth tracks, and recovers
    steps:
      - *quiet
      - *next-waves
      - *next-waves
      - *loop-all
      - {at: 1560ms, for: 1040ms, expect: {LED0: "< 0.02"}}
      - {at: 1600ms, for: 1s, expect: {starved: "> 4687"}} # A tenth of the samples.
      - {at: 2600ms, expect: {cause: slow_producer}}
      - *next-waves
      - {at: +1090ms, for: 1s, expect: {starved: 0}}
    expect: {starved: "> 4687"}

  - name: the cure keeps up with triangles
    firmware: jukebox-cured
    for: 20.44s
    steps: [*quiet, *next-waves, *loop-all]

  - name: the cure keeps up with sawtooths, and plays every voice
    firmware: jukebox-cured
    for: 40.56s
    steps:
      - *quiet
      - *next-waves
      - *next-waves
      - *loop-all
      - {at: +190ms, for: 250ms, expect: {notes: [G#4]}}

  # Korobeiniki's melody is fortissimo and its alto mezzo piano.
  - name: shedding drops the quietest sawtooths instead of starving
    firmware: jukebox-shedding
    for: 41s
    steps:
      - *quiet
      - *next-waves
      - *next-waves
      - *loop-all
      - {at: +190ms, for: 250ms, expect: {notes: [E5], no_notes: [G#4]}}

  - name: shedding keeps up with triangles
    firmware: jukebox-shedding
    for: 11s
    steps: [*quiet, *next-waves, *loop-all]

  - name: shedding drops no squares
    firmware: jukebox-shedding
    steps:
      - *quiet
      - *loop-all
      - {at: +190ms, for: 250ms, expect: {notes: [G#4]}}
