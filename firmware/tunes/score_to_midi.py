#!/usr/bin/env python3
"""Usage: score_to_midi.py SCORE MIDI

Turns a text score into a Standard MIDI File. Each line adds to the part that it names:

    meter 3/4                   # the length of a bar, which each | checks
    melody: @120 f D5/4 G4/8 A4 B4 C5 | [ D5/4 r G4 | ]2

    C4, F#5, Bb3, r     a note, where C4 is middle C, or a rest
    /4, /8., /16*7      its length: a quarter, a dotted eighth, seven sixteenths. It holds on
    pp p mp mf f ff     the loudness from here on
    @120                the tempo from here on, in quarters a minute
    [ ... ]2            play this twice
"""

import re
import struct
import sys
from fractions import Fraction
from pathlib import Path

TICKS_PER_QUARTER = 480
TICKS_PER_WHOLE = 4 * TICKS_PER_QUARTER
SEMITONES = {"C": 0, "D": 2, "E": 4, "F": 5, "G": 7, "A": 9, "B": 11}
ACCIDENTALS = {"b": -1, "": 0, "#": 1}
VELOCITIES = {"pp": 32, "p": 48, "mp": 64, "mf": 84, "f": 108, "ff": 127}
NOTE = re.compile(r"(?:r|([A-G])([#b]?)([0-8]))(?:/([1-9]\d*)(\.?)(?:\*(\d+))?)?")
REPEAT = re.compile(r"\[([^][]*)\](\d+)")
MELODIC_CHANNELS = 9  # The tenth is for drums.
NOTE_ON, NOTE_OFF = 0x90, 0x80
TRACK_NAME, END_OF_TRACK, SET_TEMPO = 0x03, 0x2F, 0x51


def quantity(value: int) -> bytes:
    """MIDI's variable-length number."""
    result = [value & 0x7F]
    while value := value >> 7:
        result.insert(0, value & 0x7F | 0x80)
    return bytes(result)


def meta(kind: int, data: bytes) -> bytes:
    return bytes([0xFF, kind]) + quantity(len(data)) + data


def chunk(name: bytes, data: bytes) -> bytes:
    return name + struct.pack(">I", len(data)) + data


class Part:
    """One line of music, which becomes one track."""

    def __init__(self, name: str, channel: int) -> None:
        self.channel = channel
        self.data = quantity(0) + meta(TRACK_NAME, name.encode())
        self.now = self.last_event = self.bar_start = 0
        self.length = TICKS_PER_QUARTER
        self.velocity = VELOCITIES["mf"]

    def emit(self, event: bytes) -> None:
        self.data += quantity(self.now - self.last_event) + event
        self.last_event = self.now

    def read(self, word: str, bar_length: int) -> None:
        if word in VELOCITIES:
            self.velocity = VELOCITIES[word]
        elif re.fullmatch(r"@[1-9]\d+", word):
            self.emit(meta(SET_TEMPO, round(60e6 / int(word[1:])).to_bytes(3, "big")))
        elif word == "|":
            if (found := self.now - self.bar_start) != bar_length:
                raise ValueError(f"a bar lasts {Fraction(found, TICKS_PER_WHOLE)}; mend its notes")
            self.bar_start = self.now
        elif note := NOTE.fullmatch(word):
            self.play(note)
        else:
            raise ValueError(f"'{word}' is not a note; see {Path(__file__).name} for the notation")

    def play(self, note: re.Match[str]) -> None:
        letter, accidental, octave, fraction, dot, times = note.groups()
        if fraction:
            halves = int(times or 1) * (3 if dot else 2)
            self.length = TICKS_PER_WHOLE * halves // (2 * int(fraction))
        if not letter:
            self.now += self.length
            return
        key = 12 * (int(octave) + 1) + SEMITONES[letter] + ACCIDENTALS[accidental]
        self.emit(bytes([NOTE_ON | self.channel, key, self.velocity]))
        self.now += self.length
        self.emit(bytes([NOTE_OFF | self.channel, key, 0]))

    def track(self) -> bytes:
        return chunk(b"MTrk", self.data + quantity(0) + meta(END_OF_TRACK, b""))


def convert(score: Path) -> bytes:
    parts: dict[str, Part] = {}
    bar_length = TICKS_PER_WHOLE
    for number, line in enumerate(score.read_text(encoding="utf-8").splitlines(), 1):
        line = re.sub(r"(^|\s)#.*", "", line).strip()
        try:
            if meter := re.fullmatch(r"meter (\d+/[1-9]\d*)", line):
                bar_length = int(TICKS_PER_WHOLE * Fraction(meter[1]))
            elif music := re.fullmatch(r"(\w+):(.*)", line):
                part = parts.setdefault(music[1], Part(music[1], len(parts) % MELODIC_CHANNELS))
                for word in REPEAT.sub(lambda m: f" {m[1]} " * int(m[2]), music[2]).split():
                    part.read(word, bar_length)
            elif line:
                raise ValueError("begin the line with a part's name and a colon")
        except ValueError as error:
            sys.exit(f"{score}:{number}: {error}")
    header = chunk(b"MThd", struct.pack(">HHH", 1, len(parts), TICKS_PER_QUARTER))
    return header + b"".join(part.track() for part in parts.values())


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    try:
        Path(sys.argv[2]).write_bytes(convert(Path(sys.argv[1])))
    except OSError as failure:
        sys.exit(str(failure))
