firmware: demo
expect: {warnings: 0}
cases:
  - name: each key plays its note and lights its LED
    steps:
      - {at: 20ms, press: SW7, for: 280ms}
      - {at: 250ms, expect: {pitch: C4 +- 0.1, lit: [LED7], LED7: 100%..}}
      - {at: 320ms, press: SW6, for: 280ms}
      - {at: 550ms, expect: {pitch: D4 +- 0.1, lit: [LED6], LED6: 100%..}}
      - {at: 620ms, press: SW5, for: 280ms}
      - {at: 850ms, expect: {pitch: E4 +- 0.1, lit: [LED5], LED5: 100%..}}
      - {at: 920ms, press: SW4, for: 280ms}
      - {at: 1150ms, expect: {pitch: F4 +- 0.1, lit: [LED4], LED4: 100%..}}
      - {at: 1220ms, press: SW3, for: 280ms}
      - {at: 1450ms, expect: {pitch: G4 +- 0.1, lit: [LED3], LED3: 100%..}}
      - {at: 1520ms, press: SW2, for: 280ms}
      - {at: 1750ms, expect: {pitch: A4 +- 0.1, lit: [LED2], LED2: 100%..}}
      - {at: 1820ms, press: SW1, for: 280ms}
      - {at: 2050ms, expect: {pitch: B4 +- 0.1, lit: [LED1], LED1: 100%..}}
    expect: {sample_rate: 46875 +- 0}

  - name: notes start and end without a click
    steps:
      - {at: 20ms, press: SW2, for: 280ms}
      # A 440 Hz sine at an eighth of full scale rises by at most 0.0072 a frame.
      - {at: 10ms, for: 390ms, channel: left, expect: {jump: 0.005..0.009}}
      - {at: 400ms, over: 1ms, channel: left, expect: {peak: ..0.001}}

  - name: it keeps up with seven plain voices
    for: 400ms
    steps: [{at: 20ms, press: [SW1, SW2, SW3, SW4, SW5, SW6, SW7], for: 280ms}]
    expect: {underruns: 0, cause: none, interrupts: {ABDAC: {cycles: ..426}}}

  - name: it keeps up with two overdriven voices
    for: 400ms
    steps: [{at: 20ms, press: [SW0, SW7, SW5], for: 280ms}]
    expect: {underruns: 0}

  - name: three overdriven voices are too many
    for: 250ms
    steps: [{at: 20ms, press: [SW0, SW7, SW5, SW3], for: 280ms}]
    expect: {underruns: "> 1000", cause: {is: slow_handler, culprit: ABDAC}}
