# A key needs 180 ms to be scanned and shown. A knob needs 120 ms for each detent, and 120 ms more.
firmware: polysynth
font: {symbol: display_font, width: 5, advance: 6, left: 1, extra: "><"}
define:
  - &home {OLED: {text: ["Vol: 6", "Oct: 4", "Wave: Sawtooth", "Advanced >       Host"]}}
  - &silent {silent: yes}
  - &all [KEY0, KEY1, KEY2, KEY3, KEY4, KEY5, KEY6, KEY7, KEY8, KEY9, KEY10, KEY11]
  # Its notes have no overtones to mistake for others. It is chosen by 560 ms.
  - &sine {at: 200ms, turn: KNOB2, by: 2}
expect: {warnings: 0, underruns: 0}

cases:
  - name: it starts as a silent host in octave four
    steps:
      - {at: 200ms, for: 200ms, expect: *silent}
      - {at: 400ms, expect: *home}
      # The top left corner, upright and unmirrored: "Vo".
      - {at: 400ms, expect: {OLED: {area: [0, 0, 12, 1], rows: [".#...#......"]}}}
      - {at: 400ms, expect: {OLED: {area: [0, 2, 12, 1], rows: [".#...#..###."]}}}
      - {at: 400ms, expect: {OLED: {area: [0, 6, 12, 1], rows: ["...#....###."]}}}

  - name: each key is in tune
    steps:
      - {at: 200ms, press: KEY0, for: 280ms}
      - {at: +280ms, expect: {pitch: C4 +- 0.2%, level: "> -20dB"}}
      - {at: +0, press: KEY1, for: 280ms}
      - {at: +280ms, expect: {pitch: C#4 +- 0.2%, level: "> -20dB"}}
      - {at: +0, press: KEY2, for: 280ms}
      - {at: +280ms, expect: {pitch: D4 +- 0.2%, level: "> -20dB"}}
      - {at: +0, press: KEY3, for: 280ms}
      - {at: +280ms, expect: {pitch: D#4 +- 0.2%, level: "> -20dB"}}
      - {at: +0, press: KEY4, for: 280ms}
      - {at: +280ms, expect: {pitch: E4 +- 0.2%, level: "> -20dB"}}
      - {at: +0, press: KEY5, for: 280ms}
      - {at: +280ms, expect: {pitch: F4 +- 0.2%, level: "> -20dB"}}
      - {at: +0, press: KEY6, for: 280ms}
      - {at: +280ms, expect: {pitch: F#4 +- 0.2%, level: "> -20dB"}}
      - {at: +0, press: KEY7, for: 280ms}
      - {at: +280ms, expect: {pitch: G4 +- 0.2%, level: "> -20dB"}}
      - {at: +0, press: KEY8, for: 280ms}
      - {at: +280ms, expect: {pitch: G#4 +- 0.2%, level: "> -20dB"}}
      - {at: +0, press: KEY9, for: 280ms}
      - {at: +280ms, expect: {pitch: A4 +- 0.2%, level: "> -20dB"}}
      - {at: +0, press: KEY10, for: 280ms}
      - {at: +280ms, expect: {pitch: A#4 +- 0.2%, level: "> -20dB"}}
      - {at: +0, press: KEY11, for: 280ms}
      - {at: +280ms, expect: {pitch: B4 +- 0.2%, level: "> -20dB"}}
      - {at: +180ms, for: 200ms, expect: *silent}
    expect: {sample_rate: 22000 +- 3}

  - name: eight keys sound, and a ninth finds no voice
    steps:
      - *sine
      - {at: 560ms, hold: [KEY0, KEY1, KEY2, KEY3, KEY4, KEY5, KEY6, KEY7]}
      - {at: +180ms, hold: [KEY8, KEY9, KEY10, KEY11]}
      - at: +180ms
        for: 400ms
        mark: chord
        expect:
          notes: [C4, C#4, D4, D#4, E4, F4, F#4, G4]
          no_notes: [G#4, A4, A#4, B4]
          harmonics: {of: E4, C4: 1 +- 0.08, G4: 1 +- 0.08}
      - {at: +400ms, expect: {OLED: {text: ["Vol: 6 C C# D D# E F", "Oct: 4 F# G G# A A# B"]}}}
      - {at: +0, release: *all}
      - {at: +180ms, hold: KEY9}
      # The voices are averaged, so eight at an eighth each have an eighth of a lone note's power.
      - {at: +180ms, for: 200ms, expect: {gain: {since: chord, by: 9.03dB +- 0.6dB}}}
      - {at: +200ms, expect: {OLED: {text: [~, "Oct: 4         A"]}}}

  - name: the four waves have their Fourier series
    steps:
      - {at: 200ms, hold: KEY9}
      - {at: 580ms, turn: KNOB2, by: 1, repeat: 4, every: 440ms}
      - at: 580ms
        over: 200ms
        expect:
          OLED: {text: [~, ~, "Wave: Sawtooth"]}
          harmonics: {of: A4, 2: 0.5 +- 0.02, 3: 0.333 +- 0.02}
      - at: +440ms
        over: 200ms
        expect:
          OLED: {text: [~, ~, "Wave: Pulse"]}
          harmonics: {of: A4, 2: 0 +- 0.02, 3: 0.333 +- 0.02}
      - at: +440ms
        over: 200ms
        expect:
          OLED: {text: [~, ~, "Wave: Sine"]}
          harmonics: {of: A4, 2: 0 +- 0.02, 3: 0 +- 0.02}
      - at: +440ms
        over: 200ms
        repeat: 2 # The last wave stays.
        every: 440ms
        expect:
          OLED: {text: [~, ~, "Wave: Triangle"]}
          harmonics: {of: A4, 2: 0 +- 0.02, 3: 0.111 +- 0.02}

  - name: the volume goes from silence to eight in steps of 3 dB
    steps:
      - {at: 200ms, hold: KEY9}
      - {at: +180ms, for: 200ms, expect: {silent: no}, mark: six}
      - {at: +200ms, turn: KNOB0, by: 3}
      - {at: +480ms, for: 200ms, expect: {gain: {since: six, by: 6.02dB +- 0.21dB}}}
      - {at: +200ms, expect: {OLED: {text: ["Vol: 8"]}}}
      - {at: +0, turn: KNOB0, by: -9}
      - {at: +1200ms, for: 200ms, expect: *silent}
      - {at: +200ms, expect: {OLED: {text: ["Vol: 0"]}}}

  - name: the octave applies to new notes, and has ends
    steps:
      - *sine
      - {at: 560ms, hold: KEY9}
      - {at: +180ms, turn: KNOB1, by: 4}
      - {at: +600ms, for: 200ms, expect: {pitch: 440 +- 1}}
      - {at: +200ms, release: KEY9}
      - {at: +180ms, for: 200ms, expect: *silent}
      - {at: +200ms, press: KEY9, for: 380ms}
      - {at: +180ms, for: 200ms, expect: {pitch: 3520 +- 10}}
      - {at: +380ms, expect: {OLED: {text: [~, "Oct: 7"]}}}
      - {at: +0, turn: KNOB1, by: -7}
      - {at: +960ms, expect: {OLED: {text: [~, "Oct: 1"]}}}
      - {at: +0, hold: KEY9}
      - {at: +180ms, for: 200ms, expect: {pitch: 55 +- 0.3}}

  - name: the joystick bends the pitch and trims the volume
    steps:
      - {at: 200ms, hold: KEY9}
      - {at: +180ms, for: 200ms, expect: {pitch: A4}, mark: rest}
      - {at: +200ms, move: JOYY, to: 1}
      - {at: +180ms, for: 200ms, expect: {pitch: B4 +- 1}}
      - {at: +200ms, move: JOYY, to: -1}
      - {at: +180ms, for: 200ms, expect: {pitch: G4 +- 1}}
      - {at: +200ms, move: JOYY, to: 0.03}
      - {at: +180ms, move: JOYX, to: 1}
      # By half either way.
      - {at: +180ms, for: 200ms, expect: {pitch: 440 +- 0.5, gain: {since: rest, by: 3.35dB..3.69dB}}}
      - {at: +200ms, move: JOYX, to: -1}
      - {at: +180ms, for: 200ms, expect: {pitch: 440 +- 0.5, gain: {since: rest, by: -6.55dB..-5.52dB}}}

  - name: arrows show the way through the menus
    steps:
      - {at: 200ms, turn: KNOB3, by: 2}
      - {at: +360ms, expect: {OLED: {text: ["Role: Host >", "Record >", "Play >", "< Back"]}}}
      - {at: +0, turn: KNOB2, by: 1}
      - {at: +240ms, expect: {OLED: {text: ["Nothing recorded", "", "< Back", ""]}}}
      - {at: +0, turn: KNOB2, by: -1}
      - {at: +240ms, turn: KNOB0, by: 1}
      - {at: +240ms, turn: KNOB1, by: 1}
      - at: +240ms
        expect: {OLED: {text: ["Role: < Agent", "Record (host only)", "Play (host only)", "< Back"]}}
      - {at: +0, turn: KNOB3, by: -1}
      - {at: +240ms, turn: KNOB0, by: 1}
      - {at: +240ms, turn: KNOB2, by: 1}
      - {at: +240ms, expect: {OLED: {text: ["Vol: -", "Oct: 4", "Wave: -", "Advanced >      Agent"]}}}
      - {at: +0, turn: KNOB3, by: 1}
      - {at: +240ms, turn: KNOB0, by: -1}
      - {at: +240ms, turn: KNOB3, by: -1}
      - {at: +240ms, expect: *home}

  - name: playback repeats a recording's chords and rhythm
    steps:
      - *sine
      - {at: 560ms, turn: KNOB3, by: 1}
      - {at: 800ms, turn: KNOB1, by: 1}
      - {at: 1840ms, press: KEY4, for: 400ms}
      - {at: 1040ms, press: [KEY0, KEY7], for: 400ms}
      - &phrase
        - {at: +150ms, for: 200ms, expect: {notes: [C4, G4]}}
        - {at: +400ms, for: 200ms, expect: *silent}
        - {at: +400ms, for: 200ms, expect: {notes: [E4], no_notes: [C4]}}
      - {at: 2240ms, press: KEY11, for: 420ms}
      # 1.56 s have passed since the knob reached its detent, less a scan and an update at most.
      - {at: 2420ms, expect: {OLED: {text: {matches: '^Recording      0:01\.[345]$'}}}}
      - {at: 2420ms, expect: {OLED: {text: [~, ~, ~, "7 of 512 events"]}}}
      - {at: 2420ms, turn: KNOB1, by: -1}
      - {at: 2840ms, turn: KNOB2, by: 1}
      - {at: 3080ms, expect: {OLED: {text: {matches: ^Playing}}}}
      - *phrase
      - {at: 4280ms, expect: {OLED: {text: {matches: ^Playing}}}}
      # The key that was still held ends with the recording.
      - {at: 4780ms, for: 200ms, expect: *silent}
      - {at: 4980ms, expect: {OLED: {text: {matches: [^Finished, ^7 of 7 events$]}}}}
      # Leaving the page stops it.
      - {at: 4980ms, turn: KNOB2, by: -1}
      - {at: +240ms, turn: KNOB2, by: 1}
      - {at: +340ms, for: 50ms, expect: {silent: no}}
      - {at: +50ms, turn: KNOB2, by: -1}
      - {at: +240ms, for: 900ms, expect: *silent}

  - name: a recording stops at 512 events
    steps:
      - {at: 200ms, turn: KNOB3, by: 1}
      - {at: 440ms, turn: KNOB1, by: 1}
      - {at: 680ms, press: *all, for: 60ms, repeat: 22, every: 120ms}
      - {at: 3500ms, expect: {OLED: {text: {matches: [^Full, ^512 of 512 events$]}}}}

  - name: agents play through the host, in their own octaves
    set: {modules: 3}
    steps:
      - *sine
      - {at: 560ms, turn: 2.KNOB3, by: 1}
      - {at: +0, turn: 3.KNOB3, by: 1}
      - {at: +240ms, turn: 2.KNOB0, by: 1}
      - {at: +0, turn: 3.KNOB0, by: 1}
      - {at: +240ms, turn: 2.KNOB3, by: -1}
      - {at: +0, turn: 3.KNOB3, by: -1}
      - {at: +240ms, turn: 2.KNOB1, by: 1}
      - {at: +0, turn: 3.KNOB1, by: 2}
      - {at: +360ms, hold: [2.KEY9, 3.KEY0]}
      # No agent plays its own sawtooth.
      - {at: +180ms, for: 200ms, expect: {notes: [A5, C6], harmonics: {of: A5, 2: "< 0.02"}}}
      - {at: +200ms, expect: {frames: 2, OLED: {text: ["Vol: 6 C", "Oct: 4         A"]}}}
      # Far more events than mailboxes, and none is lost.
      - at: +0
        hold: &theirs [2.KEY0, 2.KEY1, 2.KEY2, 2.KEY3, 2.KEY4, 2.KEY5, 2.KEY6, 2.KEY7, 2.KEY8, 2.KEY9,
                       2.KEY10, 2.KEY11, 3.KEY0, 3.KEY1, 3.KEY2, 3.KEY3, 3.KEY4, 3.KEY5, 3.KEY6,
                       3.KEY7, 3.KEY8, 3.KEY9, 3.KEY10, 3.KEY11]
      - {at: +180ms, release: *theirs}
      - {at: +180ms, for: 200ms, expect: *silent}
    expect: {frames: 48, unacknowledged: 0}

  - name: the host records an agent, and no note outlives a change of role
    set: {modules: 2}
    steps:
      - {at: 200ms, turn: KNOB3, by: 1}
      - {at: +240ms, turn: KNOB1, by: 1}
      - {at: +240ms, turn: 2.KNOB3, by: 1}
      - {at: +240ms, hold: 2.KEY0}
      - {at: +180ms, turn: 2.KNOB0, by: 1}
      - {at: +240ms, for: 200ms, expect: *silent}
      - {at: +200ms, hold: 2.KEY9}
      - {at: +180ms, turn: 2.KNOB0, by: -1}
      - {at: +240ms, for: 200ms, expect: {pitch: 440 +- 1}}
      - {at: +200ms, release: [2.KEY0, 2.KEY9]}
      - {at: +180ms, for: 200ms, expect: *silent}
    expect: {OLED: {text: [~, ~, ~, "2 of 512 events"]}}

  - name: an agent that nobody hears can become a host again
    steps:
      - {at: 200ms, turn: KNOB3, by: 1}
      - {at: +240ms, turn: KNOB0, by: 1}
      - {at: +240ms, turn: KNOB3, by: -1}
      - {at: +240ms, expect: {warnings: 0}}
      # More events than its queue holds.
      - {at: +0, press: *all, for: 60ms, repeat: 3, every: 120ms}
      - {at: +400ms, expect: {unacknowledged: 1..}}
      - {at: +0, turn: KNOB3, by: 1}
      - {at: +300ms, turn: KNOB0, by: -1}
      - {at: +300ms, expect: {OLED: {text: ["Role: Host >"]}}}
      # Of the fourth change, only the first keys' releases found room.
      - {at: +0, hold: KEY9}
      - {at: +300ms, expect: {pitch: 440 +- 1}}
    expect: {warnings: 1}
