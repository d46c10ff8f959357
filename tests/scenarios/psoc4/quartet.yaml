description: >
  The quartet from reset. A step lasts 162 ms, and the first comes after about 10 ms. Keys 1 to 5
  switch the bass, violin, two guitars and second violin off.
firmware: quartet
expect: {underruns: 0, warnings: 0}

cases:
  - name: five voices at 40 kHz and 185 beats a minute
    for: 2s
    steps:
      - {at: 100ms, expect: {serial: ["5 voices", "performance 1"]}}
      # The players are called twice a beat.
      - {at: 100ms, for: 1.8s, expect: {pins: {P2.3: {frequency: 6.167 +- 0.5%}}}}
      # Five voices take no longer than the 13.53 us that were measured on silicon.
      - {at: 700ms, for: 200ms, expect: {pins: {P2.0: {frequency: 40kHz, max_width: 5us..13.53us}}}}
      - {at: 700ms, for: 20ms, expect: {pins: {P0.0: {frequency: 93.75kHz}}}}
      - {at: 700ms, for: 250ms, expect: {notes: [F#5, F#4, D4, B2]}}
    expect: {sample_rate: 40kHz, peak: 0.3..0.95}

  - name: the violin has the tune
    sweep: {firmware: [quartet, quartet-8bit]}
    steps:
      - {at: 0s, serial: "1345"}
      - {at: 300ms, expect: {pitch: B5, serial: [bass off, guitar 2 off]}}
      - {at: 480ms, expect: {pitch: D6}}
      - {at: 640ms, expect: {pitch: B5}}
      - {at: 960ms, expect: {pitch: F#5}}
      - {at: 1130ms, expect: {pitch: B5}}
      - {at: 1290ms, expect: {pitch: F#5}}
      - {at: 1600ms, expect: {pitch: D5}}
      - {at: 2400ms, expect: {pitch: B4}}

  - name: the second violin is an octave lower
    steps:
      - {at: 0s, serial: "1234"}
      - {at: 300ms, expect: {pitch: B4}}
      - {at: 480ms, expect: {pitch: D5}}

  - name: the bass reaches the extra octave
    steps:
      - {at: 0s, serial: "2345"}
      - {at: 500ms, over: 200ms, expect: {pitch: B2}}
      - {at: 2580ms, over: 200ms, expect: {pitch: B1}}

  - name: a guitar rests through the upbeat
    steps:
      - {at: 0s, serial: "1245"}
      - {at: 600ms, expect: {silent: yes}}
      - {at: 900ms, expect: {pitch: F#4}}

  - name: SW2 holds the music for a tuning A
    sweep: {firmware: [quartet, quartet-8bit]}
    steps:
      - {at: 100ms, press: SW2, for: 400ms}
      - {at: 450ms, expect: {pitch: 440 +- 0.5, lit: [LED_BLUE], variables: {step: 1}}}
      - {at: 700ms, expect: {LED_BLUE: off, variables: {step: 2}}}

  - name: the starting point has four voices at 10 kHz
    firmware: quartet-8bit
    for: 1s
    expect: {sample_rate: 10kHz, serial: 4 voices}
