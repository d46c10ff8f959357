"""Scenarios as users run them, with `tonebench test` and `tonebench run --scenario`."""

import csv
import hashlib
import io
import json
import struct
import sys
import unittest
import zlib
from xml.etree import ElementTree

from harness import BUNDLED, ROOT, CommandCase, printing

A4 = """\
firmware: demo
for: 300ms
steps:
  - {at: 20ms, press: SW2, for: 280ms}
  - {at: 250ms, expect: {LED2: on, pitch: A4}}
expect:
  underruns: 0
"""
EXIT = "mov r12, {}\nmov r8, 13\nbreakpoint\nnop\nnop\n3: rjmp 3b"
REST = "3: rjmp 3b"


class Expectations(CommandCase):
    def verdicts(self, start: str, timing: str, table: list[tuple[str, str, str]]) -> None:
        """Each row has an expectation that holds, one that does not, and what that measures."""
        holding = "".join(f"  - {{{timing}, expect: {{{row[0]}}}}}\n" for row in table)
        self.write("a.yaml", start + holding)
        self.tonebench(0, "test", "a.yaml")
        failing = "".join(f"  - {{{timing}, expect: {{{row[1]}}}}}\n" for row in table)
        self.write("a.yaml", start + failing)
        lines = self.tonebench(1, "test", "a.yaml").stderr.splitlines()[1:]
        for number, (line, row) in enumerate(zip(lines, table), start.count("\n") + 1):
            self.assertRegex(line, rf"a\.yaml:{number}: .*: expected .*, measured {row[2]}")
        self.assertGreater(len(lines), len(table))

    def test_a_failure_gives_its_place_and_both_values_and_exits_with_1(self) -> None:
        self.write("a.yaml", A4)
        self.assertIn("1 passed, 0 failed", self.tonebench(0, "test", "a.yaml").stderr)
        self.write("a.yaml", A4.replace("SW2", "SW3"))
        for command in (("test", "a.yaml"), ("run", "--headless", "--scenario", "a.yaml")):
            text = self.tonebench(1, *command).stderr
            self.assertIn("a.yaml:5: at 250 ms, LED2: expected on, measured off\n", text)
            self.assertRegex(text, r"a\.yaml:5: at 250 ms, pitch: expected A4 \(440 Hz \+- 0\.5%\),"
                                   r" measured 39(1\.9\d*|2(\.0\d*)?) Hz \(G4\)")

    def test_a_stretch_of_one_sine(self) -> None:
        # The demo plays 440 Hz at an eighth of full scale: -18.06 dB, and 3.01 dB less as RMS.
        start = "firmware: demo\nsteps:\n  - {at: 20ms, hold: SW2}\n"
        self.verdicts(start, "at: 200ms, for: 200ms", [
            ("pitch: 0.44kHz +- 0.1", "pitch: none", "4[34]"),
            ("notes: A4", "notes: [A#4]", ""),
            ("no_notes: [G#4, A#4]", "no_notes: A4", r"-18\.1 dB at 440\.0 Hz"),
            ("partials: {A4: -18.06dB +- 0.1dB}", "partials: {A5: -60dB..}", "-"),
            ("harmonics: {of: A4, 2: 0}", "harmonics: {of: A4, 3: 0.33}", ""),
            ("level: -21.07dB +- 0.1dB", "level: {min: -21dB}", r"-21\.[01]"),
            ("silent: no", "silent: yes", "sound"),
            ("peak: 0.125", "peak: ..0.12", r"0\.12"),
            ("jump: 0.0072..0.009", "jump: '< 0.005'", r"0\.007"),
            ("led2: on", "LED2: off", "on at 220 ms"),
            ("LED1: ..0", "LED1: 50%", "0%"),
            ("lit: LED2", "lit: []", "LED2"),
            ("pins: {PC2: high, pb2: low}", "pins: {PC2: low}", "high"),
            ("pins: {PC2: {duty: 100%}}", "pins: {PC2: {frequency: ..1MHz}}", "no whole"),
            ("samples: 9375 +- 1", "samples: 18750", "937[456]"),
            ("cycles: 4e6 +- 100", "cycles: 0", "(3999|4000)"),
            ("load: 10%..90%", "load: {above: 0.99}", r"\d"),
            ("underruns: 0", "underruns: 1..", "0"),
            ("sample_rate: 46875", "sample_rate: 48kHz", "46875 Hz"),
            ("sounding: yes", "sounding: no", "yes"),
            ("slack: 0..426", "slack: 427..", r"\d"),
            ("warnings: 0", "warnings: unclocked", "nothing"),
            ("interrupts: {abdac: {cycles: ..426}}", "interrupts: {ABDAC: {cycles: ..9}}", r"\d"),
            ("interrupts: {PIOB: {count: 0}}", "interrupts: {PIOB: {cycles: ..9}}", "nothing"),
            ("tasks: {ABDAC: {period: 21.33us}}", "tasks: {ABDC: {count: 0}}", "no such.*'ABDAC'"),
            ("functions: {mix_voices: {mean_cycles: ..426, calls: 9000..}}",
             "functions: {mix_voices: {share: ..1%}}", r"\d"),
            ("cause: none", "cause: slow_handler", "none"),
            ("report: {cpu.hertz: 20e6, board: stk1000}", "report: {interrupts.PIOC.count: 0..}",
             "no such value"),
        ])

    def test_a_path_that_no_report_has_is_bad_input(self) -> None:
        for path, hint in (("cpu.herz", "'cpu.hertz'"), ("cpu", "cpu"), ("indicators.LED8", "LED"),
                           ("interrupts.ABDC.count", "'ABDAC'"),
                           ("interrupts.ABDAC.cuont", "'interrupts.ABDAC.count'")):
            self.write("a.yaml", f"firmware: demo\nfor: 20ms\nexpect:\n  report: {{{path}: 0..}}")
            for command in (("test", "a.yaml"), ("run", "--headless", "--scenario", "a.yaml")):
                self.assertRegex(self.tonebench(2, *command).stderr, rf"a\.yaml:4: .*; .*{hint}")

    def test_a_twin_with_nothing_to_stand_in_for_says_so(self) -> None:
        for firmware, expected in (("quartet", "0"), ("quartet-8bit", "no PWM with a selector")):
            self.write("a.yaml", f"firmware: {firmware}\nfor: 1ms\nrtl: pwm16\n"
                                 f"expect: {{warnings: {expected}}}")
            self.tonebench(0, "test", "a.yaml")

    def test_pins_that_pulse(self) -> None:
        start = ("firmware: demo\nsteps:\n"
                 "  - {at: 10ms, press: SW2, for: 1ms, repeat: 30, every: 4ms}\n")
        self.verdicts(start, "at: 19.5ms, for: 100ms", [
            ("pins: {PB2: {frequency: 250}}", "pins: {PB2: {frequency: 1kHz}}", "250 Hz"),
            ("pins: {PB2: {duty: 75%}}", "pins: {PB2: {duty: 25%}}", "75%"),
            ("pins: {PB2: {width: 3ms, max_width: 3ms}}", "pins: {PB2: {min_width: 1ms}}", "3 ms"),
            ("pins: {PB2: {low_width: 1ms}}", "pins: {PB2: {low_width: ..999us}}", "1 ms"),
            ("pins: {PB2: {edges: 50}}", "pins: {PB2: high}", "50 edges"),
            ("LED2: 25% +- 2%", "LED2: on", "lit for 2"),
        ])

    def test_serial_text(self) -> None:
        self.assemble("a.elf", printing(b"one\r\ntwo 42\r\n") + REST)
        self.verdicts("firmware: a.elf\nsteps:\n", "at: 10ms", [
            ("serial: two", "serial: three", r"'one\\ntwo 42\\n'"),
            ("serial: {lacks: [three]}", "serial: {lacks: one}", "'one"),
            ('serial: {is: "one\\ntwo 42\\n"}', "serial: {is: one}", "'one"),
            ("serial: {matches: '^two [0-9]+$'}", "serial: {matches: ^42}", "'one"),
        ])
        self.verdicts("firmware: a.elf\nsteps:\n", "at: 10ms, within: 20ms",
                      [('serial: {is: ""}', "serial: one", "nothing")])

    def test_variables_and_displays(self) -> None:
        def png(name: str, width: int, rows: list[bytes]) -> None:
            def chunk(body: bytes) -> bytes:
                return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))
            self.write(name, b"\x89PNG\r\n\x1a\n"
                       + chunk(b"IHDR" + struct.pack(">II5B", width, len(rows), 8, 0, 0, 0, 0))
                       + chunk(b"IDAT" + zlib.compress(b"".join(b"\0" + row for row in rows)))
                       + chunk(b"IEND"))

        # The top of the V of "Vol".
        png("v.png", 7, [b"\0\xff\0\0\0\xff\0"] * 2)
        png("dark.png", 7, [bytes(7)] * 2)
        corner = "OLED: {area: [0, 0, 7, 2], "
        start = "firmware: polysynth\nfont: {symbol: display_font, width: 5, left: 1}\nsteps:\n"
        self.verdicts(start, "at: 300ms", [
            (corner + "picture: v.png}", corner + "picture: dark.png}", "4 pixels.*x 1, y 0"),
            (corner + "picture: dark.png, differing: 4}", "OLED: v.png", "128x32 pixels rather"),
            (corner + "lit: 28.6%}", "OLED: {area: [125, 0, 7, 2], lit: 0}", "no picture"),
            ("OLED: {text: 'Oct: 4'}", "OLED: {text: [~, 'Oct: 5']}", "'Oct: 4'"),
            ("variables: {'display_font[1][2]': 0x5f}", "variables: {held + 1: 0}", "1"),
        ])

        self.write("b.yaml", "firmware: polysynth\nfor: 300ms\nexpect: {OLED: home.png}\n")
        self.assertIn("--accept-pictures", self.tonebench(2, "test", "b.yaml").stderr)
        self.tonebench(0, "test", "b.yaml", "--accept-pictures")
        self.tonebench(0, "test", "b.yaml")
        self.tonebench(1, "run", "--headless", "--scenario", "b.yaml", "--press", "KEY0@50ms+1s")

    def test_a_mark_times_what_follows_it(self) -> None:
        text = """firmware: demo
steps:
  - {at: 130ms, press: SW2, for: 50ms}
  - {at: 100ms, within: 50ms, expect: {pins: {PC2: high}}, mark: lit}
  - {at: lit+48ms, expect: {pins: {PC2: high}}}
  - {at: +3ms, expect: {pins: {PC2: low}}}
"""
        self.write("a.yaml", text)
        self.tonebench(0, "test", "a.yaml")
        self.write("a.yaml", text.replace("within: 50ms", "within: 20ms"))
        said = self.tonebench(1, "test", "a.yaml").stderr
        self.assertIn("a.yaml:4: within 20 ms of 100 ms, PC2: expected high, measured low", said)
        self.assertEqual(said.count("never checked: the mark 'lit' was not reached"), 2)

    def test_what_was_never_checked_fails(self) -> None:
        self.write("a.yaml", A4)
        said = self.tonebench(1, "run", "--headless", "--scenario=a.yaml", "--for", "0.1s").stderr
        self.assertIn("a.yaml:5: at 250 ms, LED2: expected on, but it was never checked: the run "
                      "ended at 100 ms", said)
        self.assemble("a.elf", EXIT.format(0))
        said = self.tonebench(1, "test", "a.yaml", "--firmware", "a.elf").stderr
        self.assertEqual(said.count("never checked"), 2)

    def test_a_failing_exit_fails_unless_it_is_expected(self) -> None:
        self.assemble("a.elf", EXIT.format(3))
        for expect, status in (("underruns: 0", 1), ("exit_code: 3", 0), ("exit_code: 0", 1),
                               ("stop: exit", 1), ("stop: exit, exit_code: 1..", 0),
                               ("stop: time", 1)):
            self.write("a.yaml", f"firmware: a.elf\nfor: 1s\nexpect: {{{expect}}}")
            self.tonebench(status, "test", "a.yaml")

    def test_a_midi_file_plays_the_keys(self) -> None:
        self.write("tunes/a.score", "meter 4/4\ntop: @120 A4/4 E6/4 F#4/4 r/4 |\n")
        self.call(sys.executable, ROOT / "firmware/tunes/score_to_midi.py", "tunes/a.score",
                  "tunes/a.mid")
        self.write("tunes/a.yaml", """firmware: demo
steps:
  - {at: 100ms, midi: a.mid, speed: 2}
  - {at: 300ms, expect: {pitch: A4}}
  - {at: 550ms, expect: {pitch: E4}}
  - {at: 800ms, expect: {silent: yes}}
""")
        self.assertIn("1 of the 3 notes", self.tonebench(0, "test", "tunes").stderr)
        self.write("b.yaml", "steps: [{at: 1.6s, expect: {pitch: F#4}}]")
        self.tonebench(0, "run", "polysynth", "--headless", "--midi", "tunes/a.mid@300ms",
                       "--scenario", "b.yaml")


class BadFiles(CommandCase):
    def test_an_input_after_the_end_gets_a_note(self) -> None:
        self.write("a.yaml", "firmware: demo\nfor: 1ms\nsteps: [{at: 1s, press: SW0}]")
        self.assertIn("a.yaml:3: the run ends at 1 ms, before this input",
                      self.tonebench(0, "test", "a.yaml").stderr)

    def test_a_misspelt_key_or_name_is_an_error_that_suggests_the_right_one(self) -> None:
        for right, wrong, line in (("firmware", "firmwear", 1), ("demo", "dmeo", 1),
                                   ("steps", "step", 3), ("press", "pres", 4), ("SW2", "SW2x", 4),
                                   ("LED2", "LDE2", 5), ("pitch", "ptich", 5),
                                   ("expect", "expct", 5), ("underruns", "underuns", 7)):
            self.write("a.yaml", A4.replace(right, wrong, 1))
            self.assertRegex(self.tonebench(2, "test", "a.yaml").stderr,
                             rf"a\.yaml:{line}: there is no .*'{wrong}'.*did you mean '{right}'")

    def test_other_mistakes_name_their_line_and_the_fix(self) -> None:
        for text, message in (
                ("board: stk100", "did you mean 'stk1000'"),
                ("set: {bonce: on}", "did you mean 'bounce'"),
                ("set: {bounce: often}", "often"),
                ("sweep: {bonce: [on]}", "did you mean 'bounce'"),
                ("starved: voicez == 0", "no variable 'voicez'"),
                ("format: 2", "format 1"),
                ("for: 2s", "given twice"),
                ("expect:", "holds nothing"),
                ("expect: {notes: []}", "expects nothing"),
                ("expect: {serial: ''}", "every text contains"),
                ("expect: {serial: {matches: '((a{99}){99}){99}'}}", "too large"),
                ("expect: {serial: {matches: '('}}", "not a regular expression"),
                ("expect: {load: ..60}", "0% to 100%"),
                ("expect: {level: ..0.1}", "-20dB"),
                ("expect: {underruns: 5..1}", "lower limit first"),
                ("expect: {underruns: {mx: 1}}", "did you mean 'max'"),
                ("expect: {underruns:0}", "space after the colon"),
                ("expect: {LED0: onn}", "did you mean 'on'"),
                ("expect: {pins: {PB0x: high}}", "did you mean 'PB0'"),
                ("expect: {interrupts: {ABDAK: {count: 0}}}", "did you mean 'ABDAC'"),
                ("expect: {functions: {mix_voice: {calls: 0}}}", "did you mean 'mix_voices'"),
                ("expect: {cause: slow_handlr}", "did you mean 'slow_handler'"),
                ("steps: [{press: SW0}]", "'at' is missing"),
                ("steps: [{at: 1, press: SW0}]", "has no unit"),
                ("steps: [{at: 1s, turn: SW0, by: 1}]", "use 'press'"),
                ("steps: [{at: 1s, release: SW0}]", "not held"),
                ("steps: [{at: 1s, press: SW0, expect: {LED0: on}}]", "one thing"),
                ("steps: [{at: 1s, press: SW0, by: 1}]", "does not go with"),
                ("steps: [{at: 1s, expect: {stop: time}}]", "only at the end"),
                ("steps: [{at: 0, press: SW0, repeat: 200000, every: 1h}]", "100 days")):
            self.write("a.yaml", f"firmware: demo\nfor: 1ms\n{text}\n")
            self.assertRegex(self.tonebench(2, "test", "a.yaml").stderr,
                             rf"a\.yaml:3: .*{message}")

    def test_a_file_means_the_same_however_it_was_saved(self) -> None:
        text = "# Øving 2\n" + A4.replace("\n", "\r\n")
        for saved in (text.encode("utf-8-sig"), text.encode("utf-16"), text.encode("latin-1"),
                      text.replace(" ", "\N{NO-BREAK SPACE}").encode()):
            self.write("mine øving/a.yaml", saved)
            self.assertIn("(3 checks", self.tonebench(0, "test", "mine øving").stderr)


class Suites(CommandCase):
    def rows(self, name: str) -> list[dict[str, str]]:
        return list(csv.DictReader(io.StringIO(self.read(name).decode())))

    def hand_in(self) -> list[str]:
        self.write("lab.yaml", A4.replace("firmware: demo", "board: stk1000"))
        demo = (BUNDLED / "stk1000/demo.elf").read_bytes()
        self.write("ann.elf", demo[:100])
        self.assemble("bob.elf", REST)
        self.write("=1+1.elf", demo)
        return ["ann.elf", "bob.elf", "missing.elf", "=1+1.elf"]

    def test_one_bad_submission_never_stops_the_others(self) -> None:
        self.tonebench(2, "test", "lab.yaml", "--jobs", "3", "--csv", "m.csv", "--output", "out",
                       "--firmware", *self.hand_in())
        self.assertEqual([(row["firmware"], row["result"], row["held"], row["failed"])
                          for row in self.rows("m.csv")],
                         [("ann.elf", "error", "0", "0"), ("bob.elf", "failed", "1", "2"),
                          ("missing.elf", "error", "0", "0"), ("'=1+1.elf", "passed", "3", "0")])
        self.assertEqual(sorted(path.name for path in self.folder.glob("out/002*")),
                         [f"002-lab-bob-elf.{kind}" for kind in ("html", "json", "wav")])

    def test_nor_does_one_that_takes_too_long_or_is_killed(self) -> None:
        self.write("a/1.yaml", "firmware: jukebox\nfor: 100h")
        self.write("a/2.yaml", "firmware: [")
        self.write("a/3.yaml", A4)
        self.write("a/design.yaml", "no scenario")
        self.assertIn("raise --timeout",
                      self.tonebench(2, "test", "a/1.yaml", "--timeout", "50ms").stderr)
        said = self.call("sh", "-c", "ulimit -c 0; ulimit -t 2; exec tonebench test a").stderr
        self.assertIn("its process ended early", said)
        self.assertIn("1 passed, 0 failed, 2 with errors", said)

    def test_shards_share_out_every_run_once(self) -> None:
        self.write("a.yaml", "firmware: demo\nfor: 1ms\nsweep: {bounce: [off, on]}\n"
                             "cases: [{name: one}, {name: two, sweep: {firmware: [demo, piano]}}]")
        sweep = ("test", "a.yaml", "--sweep", "leds=PC,PA", "--csv", "m.csv")
        self.tonebench(0, *sweep)
        whole = self.rows("m.csv")
        self.assertEqual(len({tuple(row.values()) for row in whole}), 8)
        for shard in range(3):
            self.tonebench(0, *sweep, "--shard", f"{shard + 1}/3")
            self.assertEqual(self.rows("m.csv"), whole[shard::3])
        for shard in ("0/3", "4/3", "2"):
            self.tonebench(2, "test", "a.yaml", "--shard", shard)

    def test_an_image_is_found_by_its_digest_or_skipped(self) -> None:
        image = (BUNDLED / "stk1000/demo.elf").read_bytes()
        digest = hashlib.sha256(image).hexdigest()
        self.write("a.yaml", A4.replace("demo", f"theirs.elf\nsha256: {digest}"))
        self.write("one/theirs.elf", image + b"x")
        self.write("two/deep/renamed", image)
        for corpus, result in (("", "0 passed.*1 skipped"), ("one", "0 passed.*1 skipped"),
                               ("one:two", "1 passed.*0 skipped")):
            self.environment["TONEBENCH_CORPUS"] = corpus
            self.assertRegex(self.tonebench(0, "test", "a.yaml").stderr, result)
        self.environment["TONEBENCH_CORPUS"] = "three"
        self.tonebench(2, "test", "a.yaml")

    def test_markup_and_formulas_stay_text_in_junit_and_csv(self) -> None:
        hostile = "]]></testcase><script>alert('&\"')</script>"
        self.assemble("a.elf", printing(hostile.encode() + b"\x00\x1b\xff\xef\xbf\xbf\n") + REST)
        name = "=cmd|" + hostile + "\n+2,3"
        self.write("@a.yaml", json.dumps({"firmware": "a.elf", "for": "5ms", "cases": [
            {"name": name, "expect": {"serial": "absent"}}, {"name": "fine"},
            {"name": "bad", "expect": {hostile: 0}}, {"name": "skipped", "sha256": "0" * 64}]}))
        self.tonebench(2, "test", "@a.yaml", "--junit", "j.xml", "--csv", "m.csv")

        root = ElementTree.fromstring(self.read("j.xml"))
        self.assertEqual([root.get(key) for key in ("tests", "failures", "errors", "skipped")],
                         ["4", "1", "1", "1"])
        self.assertEqual(root.findall(".//script"), [])
        first = root.findall("testsuite/testcase")[0]
        self.assertEqual(first.get("name"), name.replace("\n", " "))
        self.assertEqual(first.findtext("system-out"), hostile + r"\x00\x1b\xff\xef\xbf\xbf" + "\n")
        self.assertIn(hostile, first.findtext("failure", ""))

        rows = self.rows("m.csv")
        self.assertEqual(rows[0]["case"], "'" + name.replace("\n", " "))
        self.assertIn(hostile, rows[0]["message"])
        self.assertEqual([row["result"] for row in rows], ["failed", "passed", "error", "skipped"])
        self.assertFalse([cell for row in rows for cell in row.values()
                          if cell.startswith(tuple("=+-@"))])

    def test_no_output_overwrites_an_input(self) -> None:
        self.write("a.yaml", A4)
        self.tonebench(2, "test", "a.yaml", "--junit", "a.yaml")
        self.tonebench(2, "run", "--headless", "--scenario", "a.yaml", "--record", "./a.yaml")
        self.assertNotIn("pass", self.tonebench(2, "test", "a.yaml", "--csv", "no/m.csv").stderr)
        self.assertEqual(self.read("a.yaml"), A4.encode())

    def test_nor_a_file_that_the_scenario_or_the_board_reads(self) -> None:
        self.write("lab/a.yaml", "firmware: a.elf\nset: {design: wires.yaml}\nverilog: v.v@0\n"
                                 "steps: [{at: 1s, midi: a.mid}, {at: 2s, expect: {OLED: a.png}}]")
        for name in ("a.elf", "wires.yaml", "design.yaml", "v.v", "a.mid", "a.png"):
            self.write(f"lab/{name}", "mine")
            self.assertIn("is an input",
                          self.tonebench(2, "test", "lab/a.yaml", "--csv", f"lab/{name}").stderr)
            self.assertEqual(self.read(f"lab/{name}"), b"mine")
        self.write("q.elf", (BUNDLED / "psoc4/quartet.elf").read_bytes())
        design = (BUNDLED / "psoc4/quartet.design.yaml").read_bytes()
        self.write("design.yaml", design)
        self.tonebench(2, "run", "q.elf", "--headless", "--for", "1ms", "--record", "design.yaml")
        self.assertEqual(self.read("design.yaml"), design)


if __name__ == "__main__":
    unittest.main()
