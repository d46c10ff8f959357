description: >
  Two projects from jagumiel/Cypress-PSoC4 on GitHub, as PSoC Creator built them, with what their
  sources say that they do. Both walk P1.0 to P1.3 through the eight half steps of a motor.
  The vendor's start-up code waits half a second for the watch crystal.
board: psoc4
define:
  # Each step takes 3 ms.
  - &pulse {frequency: 41.67 +- 1%, duty: 37.5%}
  - &clockwise
    - {at: +0, for: 240ms, expect: {pins: {P1.0: *pulse, P1.1: *pulse, P1.2: *pulse, P1.3: *pulse}}}
    - {at: +0, within: 24ms, expect: {pins: {P1.0: low, P1.1: low, P1.2: low, P1.3: high}}, mark: last}
    - {at: last, within: 4ms, expect: {pins: {P1.0: high, P1.3: high}}, mark: turn}
    - {at: turn+4ms, expect: {pins: {P1.0: high, P1.1: low, P1.2: low, P1.3: low}}}
    - {at: +3ms, expect: {pins: {P1.0: high, P1.1: high, P1.2: low, P1.3: low}}}
    - {at: +3ms, expect: {pins: {P1.0: low, P1.1: high, P1.2: low, P1.3: low}}}
    - {at: +3ms, expect: {pins: {P1.0: low, P1.1: high, P1.2: high, P1.3: low}}}
    - {at: +3ms, expect: {pins: {P1.0: low, P1.1: low, P1.2: high, P1.3: low}}}
    - {at: +3ms, expect: {pins: {P1.0: low, P1.1: low, P1.2: high, P1.3: high}}}
  - &delays
    - {at: 600ms, expect: {serial: {is: ""}}}
    - *clockwise
  - &menu
    - {at: 600ms, expect: {serial: [Motor Control Terminal, "Sets the position."]}}
    - {at: 600ms, for: 100ms, expect: {pins: {P1.0: low, P1.1: low, P1.2: low, P1.3: low}}}
    - {at: 700ms, serial: S9}
    - {at: 700ms, within: 50ms, expect: {serial: "Invalid speed. Setted to 6rpm."}}
    # 45 degrees are 512 steps, each of three counts of a 1 kHz timer.
    - {at: 800ms, serial: M045}
    - {at: 800ms, within: 50ms, expect: {serial: "The position is: 045"}}
    - {at: 800ms, for: 1.7s, expect: {pins: {P1.2: {edges: 128}}}}
    - {at: 900ms, expect: {pins: {P1.2: {edges: 1..}}}}
    - *clockwise

cases:
  - name: the delay loops, from ELF # fa31e7ab
    firmware: StepperMotor-Test.elf
    sha256: b90169fda291fccd39ef3cdc36e0bf0f5e22e211ed835bca8a425619bdb81e42
    steps: *delays
  - name: the delay loops, from HEX
    firmware: StepperMotor-Test.hex
    sha256: 029004dfd0de617b310a7ae1573bd4e9e2f7230c3b5a1a16b498b3325c3e17ff
    steps: *delays
  - name: the menu and the timer, from ELF # f0c698a7
    firmware: StepperMotorControl-Interrupt.elf
    sha256: e95d029ddd714cc1b0e536c95b202be30958e6e628c6477073b37be52b55d2ac
    steps: *menu
  - name: the menu and the timer, from HEX
    firmware: StepperMotorControl-Interrupt.hex
    sha256: a57eb34030966024b8d427caf0630e3d71c620c14b2a07bf542c445b3a3aa73c
    steps: *menu
