description: The 8-bit quartet with a mistake in it, which the scope can find
try:
  - Every note is three octaves too high. Compare the frequency on P2.0 with that on P0.0.
