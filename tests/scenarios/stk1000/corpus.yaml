description: >
  Other people's programs from GitHub, with what their sources say that they do. Those marked
  "built" were made by their own Makefiles with avr32-gcc 4.4.7.
board: stk1000
define:
  - &walk # Each press of SW2 shifts the light left, up to the end, and each of SW0 back.
    - {at: 100ms, expect: {lit: [LED0]}}
    - {at: 100ms, press: SW2, for: 100ms, repeat: 9, every: 200ms}
    - {at: 290ms, expect: {lit: [LED1]}}
    - {at: 490ms, expect: {lit: [LED2]}}
    - {at: 1890ms, expect: {lit: [LED7]}}
    - {at: 1900ms, press: SW0}
    - {at: 2100ms, for: 100ms, expect: {lit: [LED6], instructions: 0}}

cases:
  - name: evegard's lights, as published # evegard/tdt4258 72e18823 ex1/code/oeving1.elf
    firmware: evegard-ex1-prebuilt.elf
    sha256: 485021befdae42bca3f29b0305ea049abce72a3d5e1cee42f151b66272800255
    steps: *walk

  - name: evegard's lights, built # d9bc7894 ex1/code
    firmware: evegard-ex1.elf
    sha256: 59861a7ba1ad625b69a80ea851d1e8de4264562fb3f92c4458fbcbee20c70066
    steps: *walk

  - name: evegard's sounds, built # d9bc7894 ex2/code
    firmware: evegard-ex2.elf
    sha256: 2604b4b2a3db49bbec814a4794e4d4647fadfc6ae915bf6c54b6506386d5b7f2
    steps:
      - {at: 3s, press: SW1}
      - {at: 3s, within: 300ms, expect: {LED1: on}}
      # The last of its three notes, which lasts 500 ms.
      - {at: 3s, within: 2s, expect: {pitch: 524.3}}
      - {at: 5s, expect: {lit: [], sample_rate: 78125}}

  - name: edwkar's jukebox keeps up with squares, built # edwkar/TDT4258 3ce370fa ex2
    firmware: edwkar.elf
    sha256: &edwkar 26d97ad5194b3e1bad354c77d5b948d73cd3dae75af44d4b0879a192d8caecf8
    starved: front_pos == 2048
    steps:
      - {at: 1s, expect: {silent: yes, sample_rate: 46875, LED7: off}}
      - {at: 1s, press: SW7}
      - {at: 1.3s, press: SW6}
      - {at: 1.6s, press: SW5}
      - {at: 2s, for: 2s, expect: {silent: no, LED7: on, LED6: on, LED5: on, starved: 0}}

  - name: and starves with sawtooths, which divide
    firmware: edwkar.elf
    sha256: *edwkar
    starved: front_pos == 2048
    steps:
      - {at: 1s, press: SW2, for: 1.5s}
      - {at: 1.2s, press: SW7, repeat: 2, every: 200ms}
      - {at: 1.6s, press: SW6, repeat: 2, every: 200ms}
      - {at: 2s, press: SW5, repeat: 2, every: 200ms}
      - {at: 2.7s, press: SW7}
      - {at: 2.9s, press: SW6}
      - {at: 3.1s, press: SW5}
      - {at: 3.5s, for: 2s, expect: {starved: 1.., underruns: 0}}
    expect: {causes: [slow_producer]}

  - name: havardh's piano, built with -O3 # havardh/TDT4258 8c7763c9 ov02
    firmware: havardh-O3.elf
    sha256: 431fbb85aafbfd2c52ec88e470885efc564901384bb186d3c962c43b22b13def
    steps:
      - {at: 2s, expect: {lit: [LED0]}}
      # A step of 32 or 62 through a table of 4096: 78125 / 128 and 78125 / 67.
      - {at: 2s, press: SW7, for: 500ms}
      - {at: 2.2s, for: 250ms, expect: {pitch: 610.35, lit: [LED7], sample_rate: 78125}}
      - {at: 2.8s, press: SW1, for: 500ms}
      - {at: 3s, for: 250ms, expect: {pitch: 1166, lit: [LED1]}}
      - {at: 3.6s, press: SW0, for: 200ms}
      - {at: 4s, expect: {lit: [LED0, LED1, LED2, LED3, LED4, LED5, LED6, LED7]}}
      - {at: 4s, press: SW7, for: 200ms}
      - {at: 4.4s, for: 500ms, expect: {silent: no}}

  - name: havardh's playback multiplies doubles and misses deadlines, built
    firmware: havardh.elf
    sha256: 28cbb904be0e4662d72fef83384d89dc22b7963a231d1b055eb4f1a5890e7368
    for: 3.5s
    steps:
      - {at: 2s, press: SW0, for: 200ms}
      - {at: 2.5s, press: SW7, for: 200ms}
    expect: {underruns: 1.., cause: {is: slow_handler, culprit: ABDAC}}

  - name: lundal's tunes, built # lundal/avr32-project-2013 b8b65204 oeving2
    firmware: lundal.elf
    sha256: 31cd559185f2fde356ac1a6b6ab050698bbca49eae2e4b41fa88fd19c355af77
    steps:
      - {at: 1s, for: 1s, expect: {silent: no, sample_rate: 23437.5, underruns: 0}}
      - {at: 2s, press: SW3}
      - {at: 2.3s, for: 1s, expect: {silent: no, lit: [LED3]}}

  - name: lundal's lights, built # b8b65204 oeving1
    firmware: lundal-oeving1.elf
    sha256: e19f57e4dbac929aafb55be28975d39ee209b871e7d521785c541136c248a629
    steps:
      - {at: 100ms, expect: {lit: [LED3]}}
      - {at: 100ms, press: SW2}
      - {at: 400ms, expect: {lit: [LED4]}}
      - {at: 400ms, press: SW0, repeat: 2, every: 300ms}
      - {at: 1s, expect: {lit: [LED2]}}

  - name: raane's beep, built # Raane/Microcontroller-systemdesign-exercise-2 23bcd2a3
    firmware: raane.elf
    sha256: e0b925f5a9ef1fc6b1e2955a519928e8b399c32becd6d46ff9143af3627e776c
    set: {switches: PC, leds: PB}
    steps:
      # It takes the first press for a change of other pins too, and ignores it.
      - {at: 2s, press: SW1, repeat: 2, every: 400ms}
      - {at: 2.4s, within: 200ms, expect: {LED1: on, silent: no, sample_rate: 78125}}

  - name: U-Boot answers # lundal/avr32-project-2013 116e4ebc oeving3/bin/u-boot.bin
    firmware: u-boot.bin
    sha256: b3d6b2d2da5fa8860641122ad3db319b6a388ea6bc22151fcfb984e8d1903ebc
    steps:
      - {at: 0, within: 4s, expect: {serial: ["U-Boot 2010.06", "U-Boot> "]}}
      - {at: 4s, serial: "version\n"}
      - {at: 4s, within: 200ms, expect: {serial: "U-Boot 2010.06 (Apr 07 2012"}}
