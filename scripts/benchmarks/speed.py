"""The table: firmware on both engines, and compute-bound programs against QEMU and Unicorn."""

import re
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from platform import machine

from . import workloads
from .runs import BUILD, Run, execute, headless

QEMU = ["qemu-system-arm", "-machine", "netduinoplus2", "-icount", "shift=0", "-nodefaults",
        "-display", "none", "-semihosting", "-kernel"]
ENGINES = ["translator", "interpreter"] if machine() == "x86_64" else ["interpreter"]
RIVALS = ["QEMU", "Unicorn"]
INTERPRETED_SHARE = 0.2
UNTIL_EXIT = 60  # Seconds; each compute-bound program ends sooner.


@dataclass
class Row:
    name: str
    runners: dict[str, Callable[[], Run]]
    best: dict[str, Run] = field(default_factory=dict)

    def measure(self) -> None:
        for column, runner in self.runners.items():
            run = runner()
            if column not in self.best or run.seconds < self.best[column].seconds:
                self.best[column] = run
        if RIVALS[0] in self.best:
            found = [re.findall(r"checksum \w+", self.best[column].output)
                     for column in [ENGINES[0], *RIVALS]]
            if not found[0] or any(checksum != found[0] for checksum in found):
                sys.exit(f"Tonebench, QEMU and Unicorn disagree on {self.name}: {found}")

    def speed(self, column: str) -> float:
        """A rival counts no cycles, so it is credited with the time that the board would take."""
        run = self.best[column]
        return float((run.report or self.best[ENGINES[0]].report)["seconds"]) / run.seconds

    def __str__(self) -> str:
        speeds = [f"{self.speed(column):.1f}x" if column in self.best else ""
                  for column in ENGINES + RIVALS]
        leads = [f"{self.speed(ENGINES[0]) / self.speed(rival):.2f}x" if rival in self.best else ""
                 for rival in RIVALS]
        ours = self.best[ENGINES[0]]
        return line(self.name, [*speeds, *leads, f"{ours.report['cpu']['load']:.0%}",
                                f"{ours.megabytes:.0f} MB"])


def line(name: str, cells: list[str]) -> str:
    return f"{name:<23}" + "".join(f"{cell:>12}" for cell in cells)


def on_engines(arguments: list[str], seconds: float, interpreted: float,
               folder: Path) -> dict[str, Callable[[], Run]]:
    return {engine: partial(headless, [*arguments, f"--engine={engine}"], length, folder)
            for engine, length in zip(ENGINES, [seconds, interpreted])}


def compute_rows(interpreted: float, folder: Path) -> list[Row]:
    host = str(folder / "unicorn_host")
    if "libunicorn" not in execute(["/sbin/ldconfig", "-p"], folder).output:
        sys.exit("Unicorn is missing; scripts/test installs it")
    execute(["c++", "-std=c++20", "-O2", str(Path(__file__).with_name("unicorn_host.cpp")),
             "-lunicorn", "-o", host], folder)
    rows = []
    for image in sorted(BUILD.glob("bench/compute/*.elf")):
        flat = str(folder / f"{image.stem}.bin")
        execute(["arm-none-eabi-objcopy", "-O", "binary", str(image), flat], folder)
        rows.append(Row(image.stem, {
            **on_engines([str(image), "--board=stacksynth"], UNTIL_EXIT, interpreted, folder),
            "QEMU": partial(execute, [*QEMU, str(image)], folder),
            "Unicorn": partial(execute, [host, flat], folder)}))
    return rows


def measure_speed(seconds: float, repeats: int, with_firmware: bool, folder: Path) -> None:
    interpreted = seconds * INTERPRETED_SHARE
    firmware = workloads.firmware() if with_firmware else {}
    rows = [Row(name, on_engines(arguments, seconds, interpreted, folder))
            for name, arguments in firmware.items()]
    rows += compute_rows(interpreted / 4, folder)
    print(f"Multiples of real time, headless, start-up included, best of {repeats}.\n"
          f"Firmware runs for {seconds:g} s, or {interpreted:g} s when interpreted. The "
          "compute-bound programs run to their\nend on a Cortex-M4F, or for "
          f"{interpreted / 4:g} s when interpreted.\n")
    print(line("program", [*ENGINES, *RIVALS, *(f"/ {rival}" for rival in RIVALS), "CPU load",
                           "peak memory"]), flush=True)
    # Whole rounds, so that a slow spell of the host does not hit all the runs of one row.
    for later_rounds in reversed(range(repeats)):
        for row in rows:
            row.measure()
            if later_rounds == 0:
                print(row, flush=True)
