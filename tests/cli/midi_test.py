"""Usage: midi_test.py TONEBENCH SCORE_TO_MIDI C_COMPILER

Takes a text score through a MIDI file to JSON and to C, as the firmware's build does.
"""

import json
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

TONEBENCH, SCORE_TO_MIDI, C_COMPILER = sys.argv[1:]
SCORE = """# A comment.
meter 3/4
high: @60 r/4 ff [ F#4/8 ]2 @120 p Bb4/4 |  # Another.
low:  r/4 C3/4. r/16*2 |
"""


class MidiCommand(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.assertEqual(self.write_midi(SCORE).stderr, "")

    def call(self, *command: str) -> subprocess.CompletedProcess[str]:
        return subprocess.run(command, cwd=self.folder, capture_output=True, text=True)

    def write_midi(self, score: str) -> subprocess.CompletedProcess[str]:
        (self.folder / "a.score").write_text(score)
        return self.call(sys.executable, SCORE_TO_MIDI, "a.score", "my tune.mid")

    def midi(self, *options: str) -> subprocess.CompletedProcess[str]:
        return self.call(TONEBENCH, "midi", "my tune.mid", *options)

    def notes(self, *options: str) -> list[list[tuple[float, ...]]]:
        voices = json.loads(self.midi("--format", "json", *options).stdout)["voices"]
        fields = ("note", "start", "length", "velocity")
        return [[tuple(note[field] for field in fields) for note in voice] for voice in voices]

    def test_score_becomes_voices(self) -> None:
        high = [(66, 0, 0.5, 127), (66, 0.5, 0.5, 127), (70, 1, 0.5, 48)]
        self.assertEqual(self.notes(), [high, [(48, 0, 1.25, 84)]])

    def test_options(self) -> None:
        options = "--tracks 2 --transpose -12 --speed 2 --keep-silence --length 750ms"
        self.assertEqual(self.notes(*options.split()), [[(36, 0.5, 0.25, 84)]])
        self.assertEqual(len(self.notes("--channels", "1-2,5")), 2)
        self.assertEqual(len(self.notes("--voices", "1")), 1)
        self.assertRegex(self.midi("--list").stdout, r"\n +1 +3 +1 +1 +high\n +2 +1 +1 +2 +low\n")

    def test_output_name_picks_json(self) -> None:
        self.assertEqual(self.midi("-o", "a.json").stdout, "")
        self.assertEqual(len(json.loads((self.folder / "a.json").read_text())["voices"]), 2)

    def test_c_compiles_with_or_without_notes(self) -> None:
        self.midi("-o", "full.c")
        self.midi("-o", "empty.c", "--name", "empty", "--channels", "16")
        self.call(TONEBENCH, "midi", "--types", "-o", "tune.h")
        (self.folder / "main.c").write_text(
            '#include "tune.h"\n#include "full.c"\nextern const struct tune empty;\n'
            "int main(void) { return my_tune.voices[0].notes[2].key + empty.voice_count; }\n"
        )
        strict = ["-std=c99", "-pedantic", "-Wall", "-Wextra"]
        self.assertEqual(self.call(C_COMPILER, *strict, "main.c", "empty.c").stderr, "")
        self.assertEqual(self.call("./a.out").returncode, 70)

    def test_warning_leaves_the_output_whole(self) -> None:
        whole = self.midi().stdout
        with (self.folder / "my tune.mid").open("ab") as file:
            size = file.tell()
            file.write(b"\0")
        result = self.midi()
        self.assertEqual((result.returncode, result.stdout), (0, whole))
        self.assertIn(f"warning: my tune.mid: byte {size}: stray bytes", result.stderr)

    def test_bad_input_gets_one_line_and_changes_no_file(self) -> None:
        (self.folder / "old.c").write_text("old")
        for options, cause in [
            ("--format xml", "choose c or json"),
            ("--speed 0", "--speed"),
            ("--speed nan", "--speed"),
            ("--transpose 1.5", "whole number"),
            ("--transpose 100", "transpose by less"),
            ("--tracks 3", "no track 3"),
            ("--tracks 2-1", "--tracks"),
            ("--channels 17", "from 1 to 16"),
            ("--length 3", "--length"),
            ("--name int", "tune_int"),
            ("--loud", "tonebench midi --help"),
        ]:
            with self.subTest(options):
                result = self.midi("-o", "old.c", *options.split())
                self.assertEqual((result.returncode, result.stderr.count("\n")), (2, 1))
                self.assertIn(cause, result.stderr)
        self.assertEqual((self.folder / "old.c").read_text(), "old")
        self.assertEqual(self.midi("-o", "my tune.mid").returncode, 2)
        self.assertIn("no MIDI file", self.call(TONEBENCH, "midi").stderr)
        self.assertIn("byte 0", self.call(TONEBENCH, "midi", "a.score").stderr)

    def test_bad_score_names_the_line(self) -> None:
        self.assertIn("a.score:2: a bar lasts 3/4", self.write_midi("\na: C4/2. |").stderr)
        self.assertIn("a.score:1: 'H4' is not a note", self.write_midi("a: H4").stderr)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
