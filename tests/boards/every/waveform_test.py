"""GTKWave's tools read the waveforms of each board, which agree with its report.

Usage: waveform_test.py TONEBENCH
"""

import json
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

TONEBENCH = sys.argv.pop(1)


def read_waveforms(text):
    """Gives each variable's changes, as (time, value), by its full name."""
    header, body = text.split("$enddefinitions $end")
    scopes, names = [], {}
    for words in map(str.split, header.splitlines()):
        if words[:1] == ["$scope"]:
            scopes.append(words[2])
        elif words[:1] == ["$upscope"]:
            scopes.pop()
        elif words[:1] == ["$var"]:
            names[words[3]] = ".".join(scopes[1:] + [words[4]])
    changes = {name: [] for name in names.values()}
    time = 0
    for line in body.split("\n"):
        if line.startswith("#"):
            time = int(line[1:])
        elif line and not line.startswith("$"):
            value, code = line[1:].split() if line[0] == "b" else (line[0], line[1:])
            changes[names[code]].append((time, int(value, 2)))
    return changes


def rises(changes):
    return [time for (_, old), (time, new) in zip(changes, changes[1:]) if new > old]


class Waveforms(unittest.TestCase):
    def run_firmware(self, *arguments):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            subprocess.run([TONEBENCH, "run", *arguments, "--headless", "--for", "500ms",
                            "--vcd", folder / "a.vcd", "--report", folder / "a.json"],
                           check=True, stdin=subprocess.DEVNULL, capture_output=True)
            subprocess.run(["vcd2fst", folder / "a.vcd", folder / "a.fst"], check=True)
            text = subprocess.check_output(["fst2vcd", folder / "a.fst"], text=True)
            return read_waveforms(text), json.loads((folder / "a.json").read_text())

    def check_against_report(self, waves, report):
        self.assertTrue(report["interrupts"])
        for interrupt in report["interrupts"]:
            name = "".join(c if c.isalnum() else "_" for c in interrupt["name"])
            self.assertEqual(len(rises(waves["handlers." + name])), interrupt["count"], name)
        taken = [time for time, _ in waves["audio.taken"][-101:]]
        rate = 100e12 / (taken[-1] - taken[0])
        self.assertAlmostEqual(rate / report["audio"]["sample_rate"], 1, delta=0.001)
        self.assertGreater(len(waves["audio.left"]), 20)

    def test_stk1000(self):
        waves, report = self.run_firmware("jukebox", "--press", "SW7@100ms+50ms", "--scope", "pb7")
        self.check_against_report(waves, report)
        self.assertEqual(waves["pins.PB7"][-2:], [(100 * 10**9, 0), (150 * 10**9, 1)])
        self.assertAlmostEqual(report["pins"]["PB7"]["low_seconds"]["min"], 0.05)

    def test_stacksynth(self):
        waves, report = self.run_firmware("polysynth", "--press", "KEY9@200ms+300ms")
        self.check_against_report(waves, report)
        self.assertGreater(len(rises(waves["pins.PB0"])), 10)

    def test_psoc4(self):
        waves, report = self.run_firmware("quartet", "--scope", "P2.0")
        self.check_against_report(waves, report)
        timing_pin = rises(waves["pins.P2_0"])[-1001:]
        self.assertAlmostEqual(1000e12 / (timing_pin[-1] - timing_pin[0]), 40_000, delta=40)
        self.assertAlmostEqual(report["pins"]["P2.0"]["hertz"], 40_000, delta=400)

    def test_de1soc(self):
        waves, report = self.run_firmware("wavetable", "--press", "PS2.A@200ms+300ms")
        self.check_against_report(waves, report)
        self.assertGreater(max(level for _, level in waves["audio.fifo"]), 0)


unittest.main()
