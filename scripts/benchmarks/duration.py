"""What the shortest run costs, and how time, memory and the sample count go on with length."""

from fractions import Fraction
from pathlib import Path

from .runs import BUILD, headless

LOOPING_JUKEBOX = ["jukebox", "--press=SW1@200ms+500ms", "--press=SW7@400ms+100ms"]
JUKEBOX_RATE = Fraction(12_000_000, 256)  # The ABDAC takes 256 clocks of its crystal a sample.


def measure_start(repeats: int, folder: Path) -> None:
    boards = sorted(BUILD.glob("share/tonebench/firmware/*/"))
    images = {board.name: str(min(board.glob("*.elf"), key=lambda image: image.stem))
              for board in boards}
    rounds = [{board: headless([image], 0.001, folder).seconds for board, image in images.items()}
              for _ in range(3 * repeats)]
    times = [f"{board} {1000 * min(each[board] for each in rounds):.0f} ms" for board in images]
    print(f"A whole run of 1 ms (aim: 100 ms): {', '.join(times)}", flush=True)


def measure_growth(seconds: float, repeats: int, folder: Path) -> None:
    rounds = [[headless(LOOPING_JUKEBOX, length, folder).seconds
               for length in (seconds, 10 * seconds)] for _ in range(repeats)]
    short, long = (min(each[index] for each in rounds) for index in range(2))
    print(f"{10 * seconds:g} s of jukebox against {seconds:g} s (aim: at most 11 times as long): "
          f"{long:.2f} s / {short:.2f} s = {long / short:.1f}")


def measure_hour(seconds: float, folder: Path) -> bool:
    """Says whether the sample count is exact. The firmware starts its sound within a second."""
    start = headless(LOOPING_JUKEBOX, 1, folder)
    run = headless(LOOPING_JUKEBOX, 1 + seconds, folder)
    samples = int(run.report["audio"]["samples"] - start.report["audio"]["samples"])
    exact = JUKEBOX_RATE * Fraction(f"{seconds:f}")
    print(f"{seconds:g} s of jukebox after its first, with one track looping\n")
    print(f"speed        {run.report['seconds'] / run.seconds:.1f}x real time")
    print(f"peak memory  {run.megabytes:.0f} MB (aim: under 300 MB)")
    print(f"samples      {samples:,}; {JUKEBOX_RATE} Hz gives {float(exact):,.12g}")
    return abs(samples - exact) < 1
