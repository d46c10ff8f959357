components:
  PWM1: {type: pwm, udb: 0, clock: DIV1}
pins:
  P0.0: PWM1.pwm
audio: P0.0
