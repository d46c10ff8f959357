"""Runs programs, and measures their time and memory."""

import json
import os
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build"
PROGRAM = str(BUILD / "bin/tonebench")


@dataclass
class Run:
    seconds: float
    megabytes: float
    output: str
    report: Any = None


def require(program: str) -> None:
    if not shutil.which(program):
        sys.exit(f"{program} is missing; scripts/test installs it")


def execute(command: list[str], folder: Path, env: dict[str, str] | None = None) -> Run:
    require(command[0])
    with open(folder / "messages", "w+", errors="replace") as messages:
        start = time.monotonic()
        child = subprocess.Popen(command, env=env, stdin=subprocess.DEVNULL, stdout=messages,
                                 stderr=messages)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.monotonic() - start
        child.returncode = os.waitstatus_to_exitcode(status)
        messages.seek(0)
        output = messages.read()
    if child.returncode != 0:
        sys.exit(f"{' '.join(command)} failed:\n{output}")
    return Run(seconds, usage.ru_maxrss * 1024 / 1e6, output)


def simulate(arguments: list[str], folder: Path, env: dict[str, str] | None = None) -> Run:
    """Runs firmware to its end, and reads its report."""
    report = folder / "report.json"
    run = execute([PROGRAM, "run", *arguments, "--report", str(report)], folder, env)
    run.report = json.loads(report.read_text())
    return run


def headless(arguments: list[str], seconds: float, folder: Path) -> Run:
    return simulate([*arguments, "--headless", f"--for={seconds:f}s"], folder)
