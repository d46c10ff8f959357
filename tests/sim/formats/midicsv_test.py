"""Usage: midicsv_test.py TONEBENCH

Converts each MIDI file of Debian's openttd-openmsx, and compares it with what midicsv reads.
"""

import json
import subprocess
import sys
import unittest
from collections import defaultdict, deque
from fractions import Fraction
from pathlib import Path

FILES = sorted(Path("/usr/share/games/openttd/baseset/openmsx").glob("*.mid"))
DRUMS = 9
# Key, velocity, start and end.
Note = tuple[int, int, float, float]


def read_with_midicsv(path: Path) -> list[tuple[int, Note]]:
    """Each note with its channel."""
    text = subprocess.check_output(["midicsv", path]).decode("latin-1")
    header, *rows = (line.split(", ") for line in text.strip().split("\n"))
    sounding: dict[tuple[str, int, int], deque[tuple[int, float]]] = defaultdict(deque)
    notes = []
    now, last_tick, tempo = Fraction(0), 0, 500_000
    for track, tick, kind, *values in sorted(rows, key=lambda row: int(row[1])):
        now += Fraction((int(tick) - last_tick) * tempo, int(header[5]) * 10**6)
        last_tick = int(tick)
        ended = []
        if kind == "Tempo":
            tempo = int(values[0])
        elif kind in ("Note_on_c", "Note_off_c"):
            channel, key, velocity = map(int, values)
            if kind == "Note_on_c" and velocity:
                sounding[track, channel, key].append((velocity, float(now)))
            elif sounding[track, channel, key]:
                ended = [(track, channel, key)]
        elif kind == "End_track":
            ended = [place for place, held in sounding.items() if place[0] == track for _ in held]
        for place in ended:
            notes.append((place[1], (place[2], *sounding[place].popleft(), float(now))))
    return notes


def convert(path: Path, *options: str) -> list[list[Note]]:
    command = [sys.argv[1], "midi", str(path), "--format", "json", *options]
    output = subprocess.run(command, check=True, capture_output=True).stdout
    return [
        [(n["note"], n["velocity"], n["start"], n["start"] + n["length"]) for n in voice]
        for voice in json.loads(output)["voices"]
    ]


def most_at_once(notes: list[Note]) -> int:
    # At one instant, notes end first; then those of no length come and go; then the rest start.
    changes = []
    for _, _, start, end in notes:
        changes += [(start, 3, 1), (end, 0, -1)] if end > start else [(start, 1, 1), (end, 2, -1)]
    most = sounding = 0
    for _, _, change in sorted(changes):
        sounding += change
        most = max(most, sounding)
    return most


class OpenMsx(unittest.TestCase):
    def check(self, voices: list[list[Note]], expected: list[Note]) -> None:
        found = sorted(note for voice in voices for note in voice)
        self.assertEqual(len(found), len(expected))
        for ours, theirs in zip(found, sorted(expected)):
            self.assertLess(max(abs(a - b) for a, b in zip(ours, theirs)), 1e-8, (ours, theirs))
        for voice in voices:
            self.assertTrue(all(a[3] < b[2] + 1e-10 for a, b in zip(voice, voice[1:])), "overlap")
        self.assertEqual(len(voices), most_at_once(expected))

    def test_same_notes_and_times_in_the_fewest_voices(self) -> None:
        self.assertTrue(FILES, "install openttd-openmsx")
        for path in FILES:
            with self.subTest(path.name):
                notes = read_with_midicsv(path)
                self.check(convert(path, "--drums", "--keep-silence"), [n for _, n in notes])
                tuned = [note for channel, note in notes if channel != DRUMS]
                first = min(note[2] for note in tuned)
                self.check(convert(path), [(k, v, s - first, e - first) for k, v, s, e in tuned])


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
