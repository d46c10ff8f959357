description: Prints the worst-case times of polysynth's tasks, and its load against polyphony
try:
  - Open the Console tab. The table comes after three seconds, and then the graph.
