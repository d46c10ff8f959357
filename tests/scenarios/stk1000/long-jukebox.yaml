firmware: jukebox
define:
  - &heard {at: +0, within: 98ms, over: 1ms, expect: {silent: no}, mark: onset}
  - &rest
    - {at: +360ms, for: 200ms, expect: {silent: yes}}
    - {at: +200ms, for: 1040ms, expect: {LED0: "> 0.9"}}
    - {at: +0, expect: {LED1: off, LED2: off, LED3: off, LED4: off, LED5: off, LED6: off, LED7: off}}
expect: {warnings: 0, underruns: 0, starved: 0, dropped: 0}

cases:
  - name: Korobeiniki loops with a blinking LED until it is stopped
    steps:
      - {at: 200ms, press: [SW7, SW1]}
      - *heard
      - {at: onset+50ms, for: 350ms, repeat: 6, every: 21.818182s, expect: {notes: [E5, G#4, E3]}}
      - {at: 109.8s, for: 1040ms, expect: {LED7: 50% +- 5%}}
      - {at: +1040ms, press: SW7, for: 30ms}
      - *rest

  - name: so does the prelude
    steps:
      - {at: 200ms, press: [SW6, SW1]}
      - *heard
      - {at: onset+430ms, for: 170ms, repeat: 6, every: 39s, expect: {notes: [C4, E4, G4]}}
      - {at: 195.9s, for: 1040ms, expect: {LED6: 50% +- 5%}}
      - {at: +1040ms, press: SW6, for: 30ms}
      - *rest
