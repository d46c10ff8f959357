description: >
  Other people's images from GitHub, each at .pio/build/nucleo_l432kc/firmware.*, with what their
  sources say that they do.
board: stacksynth
cases:
  - name: a piano # aryanghbd/Useless_System_CW2 bd3e6e16
    firmware: useless.elf
    sha256: 674c07d00dbf8f6002a5d325d256b5f8678e8d62dc48f6f3b781b3aba03626da
    steps:
      - {at: 1s, hold: KEY9}
      - {at: 1.2s, for: 300ms, expect: {pitch: A4 +- 0.1%, OLED: {lit: 2%..50%}}}
    expect: {serial: Hello World, sample_rate: 22000}

  - name: samin50's synthesizer starts in octave five # samin50/ES-synth2 eb3c6245
    firmware: samin50.bin
    sha256: &samin50 6abb0e99a74707ff167e41f92d056f6335f01916ffcc740ff322bc7fcecb5805
    steps:
      - {at: 1s, hold: KEY9}
      - at: 1.2s
        for: 300ms
        expect: {pitch: A5 +- 0.1%, harmonics: {of: A5, 2: 0.5 +- 0.05}, OLED: {lit: 2%..50%}}

  - name: and plays a second module's keys
    firmware: samin50.bin
    sha256: *samin50
    set: {modules: 2}
    steps:
      - {at: 1s, turn: 2.KNOB3, by: 1}
      - {at: 1.4s, turn: 2.KNOB0, by: -1}
      - {at: 2s, hold: 2.KEY9}
      - {at: 2.2s, for: 200ms, expect: {pitch: A5 +- 0.1%}}
    expect: {frames: 1..}

  - name: shl2019's synthesizer # shl2019/Music-Synthesizer 14092b57
    firmware: shl2019.elf
    sha256: 5eace442605b3d37214d9384e0b57b78021818cd4c40950496b12833afbb7fe0
    steps:
      # Its key scan calls the sample handler too, which makes it a little sharp.
      - {at: 1s, press: KEY9, for: 500ms}
      - {at: 1.2s, for: 300ms, expect: {pitch: 440..442.2, OLED: {lit: 2%..50%}}}
      - {at: 1.6s, turn: KNOB1, by: 1}
      - {at: 1.8s, turn: KNOB2, by: 1}
      - {at: 2.2s, hold: KEY9}
      - {at: 2.4s, for: 300ms, expect: {silent: no}}

  - name: sherwin's synthesizer, by DMA # sherwin-dc/ES-synth-cw fc5a1bd7
    firmware: sherwin.elf
    sha256: f05401299cc65552d3288753a4768b8e2d6f89b24d5b3fc91ea7535985f3cd66
    steps:
      - {at: 2.4s, expect: {silent: yes}}
      - {at: 2.5s, hold: KEY9}
      - {at: 3s, for: 500ms, expect: {silent: no, sample_rate: 22000, underruns: 0, OLED: {lit: 2%..}}}
