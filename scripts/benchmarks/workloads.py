"""The firmware that is timed, each as the arguments of `tonebench run`."""

import hashlib
import os
import re
from pathlib import Path

from .runs import BUILD, ROOT


def tour_of(image: Path) -> list[str]:
    """The arguments that run a bundled firmware with the gestures of its tour."""
    notes = image.with_suffix(".yaml")
    text = notes.read_text() if notes.exists() else ""
    steps = re.findall(r"(?:(turn|move): )?([\w.]+(?:=[-\d.]+)?@(?!0x)[\w.+]+)", text)
    # Only its bundled name brings a firmware's Verilog along.
    firmware = image.stem if re.search(r"^verilog:", text, re.MULTILINE) else str(image)
    return [firmware, *(f"--{kind or 'press'}={step}" for kind, step in steps)]


def full_chords(modules: int) -> list[str]:
    """Polysynth with eight keys held on every module, each its own host."""
    presses = [f"--press={module + 1}.KEY{key}@0s+1h"
               for module in range(modules) for key in range(8)]
    return ["polysynth", f"--set=modules={modules}", *presses]


def corpus_images(board: str) -> dict[str, str]:
    """Those ELF files of the board's corpus scenario that the folders in TONEBENCH_CORPUS hold."""
    scenario = (ROOT / "tests/scenarios" / board / "corpus.yaml").read_text()
    cases = re.findall(r"name: (\w+), from ELF.*\n.*firmware: \S*(\.\w+)\n.*sha256: (\w+)",
                       scenario)
    folders = [Path(path) for path in os.environ.get("TONEBENCH_CORPUS", "").split(":") if path]
    return {name: str(file) for name, suffix, digest in cases
            for folder in folders for file in folder.rglob(f"*{suffix}")
            if file.is_file() and hashlib.sha256(file.read_bytes()).hexdigest() == digest}


def whole_octaves() -> dict[str, list[str]]:
    """The DE1-SoC's synthesizers with all eight keys held."""
    presses = [f"--press=PS2.{key}@100ms+1h" for key in [*"ASDFJKL", "SEMICOLON"]]
    images = {"wavetable": "wavetable", **corpus_images("de1soc")}
    return {f"{name}, 8 keys": [image, *presses] for name, image in images.items()}


def firmware() -> dict[str, list[str]]:
    images = [BUILD / "bench/busy.elf", *sorted(BUILD.glob("share/tonebench/firmware/*/*.elf"))]
    return {**{image.stem: tour_of(image) for image in images},
            "polysynth, 8 keys": full_chords(1), "polysynth, 4 x 8 keys": full_chords(4),
            **whole_octaves()}
