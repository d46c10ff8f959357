description: The load that scripts/bench times. It is not bundled, so the test names its image.
for: 300ms
steps:
  - {at: 50ms, for: 250ms, expect: {load: "> 0.999"}}
expect: {pitch: 440 +- 0.1, sample_rate: 78125 +- 0, underruns: 0}
