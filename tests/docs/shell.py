"""Stands in for a reader's terminal. TONEBENCH_BIN names the folder of programs."""

import os
import re
import signal
import subprocess
import time
from pathlib import Path

from manual import ROOT

BIN = Path(os.environ["TONEBENCH_BIN"])
# Only a hang lasts so long, however busy the machine is.
PATIENCE_SECONDS = 600
WINDOW_SECONDS = 0.5
ENDS_BY_ITSELF = {"--headless", "--for", "--scenario"}


def endless_windows(session: int) -> list[int]:
    """The processes of that session that have opened a window, and wait for it to be closed."""
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        try:
            if (os.getsid(int(process.name)) == session
                    and not ENDS_BY_ITSELF & set((process / "cmdline").read_text().split("\0"))
                    and b"libqoffscreen" in (process / "maps").read_bytes()):
                found.append(int(process.name))
        except OSError:
            pass  # It has just ended.
    return found


def wait_closing_windows(process: subprocess.Popen[bytes]) -> int:
    deadline = time.monotonic() + PATIENCE_SECONDS
    opened: set[int] = set()
    closed: set[int] = set()
    while time.monotonic() < deadline:
        try:
            return process.wait(WINDOW_SECONDS)
        except subprocess.TimeoutExpired:
            windows = set(endless_windows(process.pid))
            for window in windows & opened - closed:
                os.kill(window, signal.SIGTERM)
                closed.add(window)
            opened = windows
    os.killpg(process.pid, signal.SIGKILL)
    return process.wait()


class Shell:
    """Keeps its folder and its variables from one command to the next. It has a home of its own,
    and no display, sound device or corpus."""

    def __init__(self, scratch: Path, on_path: bool) -> None:
        self.scratch = scratch
        checkout = scratch / "checkout"
        (checkout / "build").mkdir(parents=True)
        (checkout / "build/bin").symlink_to(BIN)
        (scratch / "home").mkdir()
        kept = re.compile(r"PATH|TMPDIR|LD_LIBRARY_PATH|[A-Z]+SAN_OPTIONS|TONEBENCH_TINY")
        self.variables = {name: value for name, value in os.environ.items() if kept.fullmatch(name)}
        self.variables.update(
            PWD=str(checkout), HOME=str(scratch / "home"), LC_ALL="C.UTF-8",
            QT_QPA_PLATFORM="offscreen", ALSA_CONFIG_PATH="/dev/null",
            JACK_DEFAULT_SERVER=scratch.name, JACK_NO_START_SERVER="1",
            PULSE_SERVER=f"unix:{scratch}/none",
            SOURCE=str(ROOT), BUNDLED=str(BIN.parent / "share/tonebench/firmware"))
        if on_path:
            self.variables["PATH"] = f"{BIN}:{self.variables['PATH']}"

    @property
    def folder(self) -> Path:
        return Path(self.variables["PWD"])

    def run(self, command: str) -> tuple[int, str]:
        """Gives the exit status, and both streams of output."""
        log, variables = self.scratch / "log", self.scratch / "variables"
        script = f"trap 'env -0 > \"$0\"' EXIT\n{command}"
        with log.open("wb") as output:
            status = wait_closing_windows(subprocess.Popen(
                ["bash", "-e", "-o", "pipefail", "-c", script, variables],
                cwd=self.folder, env=self.variables, start_new_session=True,
                stdin=subprocess.DEVNULL, stdout=output, stderr=output))
        if status == 0:
            entries = os.fsdecode(variables.read_bytes()).split("\0")[:-1]
            self.variables = dict(entry.split("=", 1) for entry in entries)
        return status, log.read_text(encoding="utf-8", errors="replace")
