description: The quartet's starting point, with four voices, 64 points, 10 kHz and an 8-bit PWM
try:
  - Hold SW2 for a tuning A. The whistle above it is the sample rate's doing.
  - Type 1 to 4 in the serial console to switch the voices.
tour_for: 6s
