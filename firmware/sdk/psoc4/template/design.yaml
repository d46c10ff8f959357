# What the digital blocks hold, and how they are connected. Tonebench finds this file beside the
# image. docs/psoc4.md in its manual has the format.
components:
  # Two PWMs of 8 bits make one of 16: PWM2 chooses between the two compare values of PWM1.
  PWM1: {type: pwm, udb: 0, clock: DIV1, selector: PWM2}
  PWM2: {type: pwm, udb: 1}
pins:
  P0.0: PWM1.pwm
audio: P0.0
