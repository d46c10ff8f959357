description: Five voices play Bach's Badinerie through a 16-bit PWM, at 40 kHz
try:
  - Type 1 to 5 in the serial console to switch the bass, violin, two guitars and second violin.
  - Hold SW2 for a tuning A. Then do the same in quartet-8bit, and hear the difference.
  - Put the scope on P2.0, which is high during the handler, and on P0.0, which is the PWM.
  - Set clock_error to -2 under Settings. The pitch and the tempo fall together.
tour_for: 6s
