description: The quartet with two more timing pins, P2.1 for one voice and P2.2 for the division
try:
  - Put the scope on P2.0, P2.1 and P2.2, and switch voices off by typing 2 to 5.
