description: Three students' synthesizers from GitHub, with what their sources say that they do.
board: de1soc
define:
  # It writes a sample twice when there is room, so it is flat, by an octave at the most.
  - &karlmiko
    - {at: 500ms, expect: {silent: yes}}
    - {at: 500ms, press: PS2.K, for: 500ms}
    - {at: 700ms, for: 300ms, expect: {pitch: 110..220, underruns: 0, dropped: 0}}
    - {at: 1.2s, expect: {silent: yes}}
  # It waits for room in the FIFO, so it drops nothing.
  - &vaquierm
    - {at: 500ms, press: PS2.K, for: 1s}
    - {at: 700ms, for: 200ms, expect: {pitch: A3, dropped: 0}}
    - {at: 900ms, expect: {VGA: {area: [0, 0, 640, 230], lit: "> 0"}}}
    - {at: 900ms, press: PS2.RIGHT, for: 50ms}
    - {at: 1.1s, for: 200ms, expect: {pitch: A4}}
  # It has no timer, so its pitch follows the CPU's speed. A slide switch brings up its piano, which
  # is drawn at a key's press: blue above, and white keys 35 pixels wide.
  - &alexanderhale
    - {at: 500ms, expect: {silent: yes, VGA: {lit: "> 0"}}}
    - {at: 500ms, hold: SW0}
    - {at: 600ms, hold: PS2.K}
    - {at: 1.3s, for: 200ms, expect: {level: "> -70dB", dropped: 1.., pitch: 221..}}
    - {at: 1.2s, expect: {VGA: {area: [0, 200, 640, 40], colour: 0x0000ff, lit: 100%}}}
    - {at: 1.2s, expect: {VGA: {area: [6, 300, 70, 100], colour: 0xffffff, lit: 100%}}}

cases:
  - name: karlmiko, from ELF # karlmiko/ecse324 f33f9972 G34_Lab5
    firmware: main.axf
    sha256: f9ebd2befa4daf7309c02b61b605508047ce1c46345e9b2b652944b218191b18
    steps: *karlmiko
  - name: karlmiko, from S-records
    firmware: main.srec
    sha256: 56ae47b0778141c4c3db348cce1b8528fb5dc23948b0d8d809898141796c91df
    steps: *karlmiko
  - name: vaquierm, from ELF # vaquierm/FPGA_Synthesizer ee42f379
    firmware: main.axf
    sha256: d6b64d0ea79da5e770e821e6d1df3425a1b174cca96079d88eb7385fcdac4abc
    steps: *vaquierm
  - name: vaquierm, from S-records
    firmware: main.srec
    sha256: 76eec3a2e3dc2e95887ef32166b1765089984d33560bc34a08995b23d93c1635
    steps: *vaquierm
  - name: alexanderhale, from ELF # alexanderhale/ECSE324 b1fe2071 Lab 5
    firmware: main.axf
    sha256: ad50142be2f92ea9c50f551ea0cec87b3ffda61c9ad275297bb70c281eddc7f3
    steps: *alexanderhale
  - name: alexanderhale, from S-records
    firmware: main.srec
    sha256: 62555faba2884a24182083d59d606462b32d778380afce374853731ad3635018
    steps: *alexanderhale
