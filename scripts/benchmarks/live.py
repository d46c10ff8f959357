"""The window and its sound: host dropouts, memory, and the delay from a press to its sound."""

import array
import contextlib
import ctypes
import os
import random
import re
import statistics
import subprocess
import sys
import threading
import time
import wave
from collections.abc import Iterator
from pathlib import Path

from .runs import PROGRAM, headless, require, simulate

RATE = 48_000
AUDIBLE = 300  # Of 32,768.


@contextlib.contextmanager
def running(command: list[str], env: dict[str, str]) -> Iterator["subprocess.Popen[bytes]"]:
    require(command[0])
    with subprocess.Popen(command, env=env, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.DEVNULL, bufsize=0) as child:
        try:
            yield child
        finally:
            child.terminate()


@contextlib.contextmanager
def private_desktop(folder: Path) -> Iterator[dict[str, str]]:
    """A display and a sound server of our own. Gives the environment that leads to them."""
    socket = folder / "socket"
    (folder / "alsa.conf").write_text("pcm.default { type pulse }\n")
    (folder / "client.conf").write_text("autospawn = no\n")
    no_bus = f"unix:path={folder}/no-bus"
    env = {"PATH": os.environ["PATH"], "LANG": "C.UTF-8", "HOME": str(folder),
           "XDG_RUNTIME_DIR": str(folder), "PULSE_SERVER": f"unix:{socket}",
           "PULSE_CLIENTCONFIG": str(folder / "client.conf"),
           "ALSA_CONFIG_PATH": str(folder / "alsa.conf"), "JACK_DEFAULT_SERVER": folder.name,
           "DBUS_SESSION_BUS_ADDRESS": no_bus, "DBUS_SYSTEM_BUS_ADDRESS": no_bus}
    display = ["Xvfb", "-displayfd", "1", "-screen", "0", "1600x1000x24", "-nolisten", "tcp"]
    server = ["pulseaudio", "-n", "--daemonize=no", "--exit-idle-time=-1", "--use-pid-file=no",
              "-L", f"module-null-sink sink_name=sink rate={RATE}",
              "-L", f"module-native-protocol-unix auth-anonymous=1 socket={socket}"]
    with running(display, env) as xvfb, running(server, env) as pulse:
        assert xvfb.stdout
        env["DISPLAY"] = ":" + xvfb.stdout.readline().decode().strip()
        while not socket.exists():
            if pulse.poll() is not None:
                sys.exit("PulseAudio does not start")
            time.sleep(0.05)
        yield env


class Keyboard:
    """Types through XTest itself, as starting xdotool would take as long as what is measured."""

    def __init__(self, display: str, key: str) -> None:
        self.x11 = ctypes.CDLL("libX11.so.6")
        self.xtest = ctypes.CDLL("libXtst.so.6")
        self.x11.XOpenDisplay.restype = ctypes.c_void_p
        self.display = ctypes.c_void_p(self.x11.XOpenDisplay(display.encode()))
        if not self.display:
            sys.exit("Xvfb does not start")
        self.code = self.x11.XKeysymToKeycode(self.display, ctypes.c_ulong(ord(key))) & 0xff
        # Without a window manager, keys go to the window under the pointer.
        self.xtest.XTestFakeMotionEvent(self.display, 0, 300, 300, ctypes.c_ulong(0))
        self.x11.XFlush(self.display)

    def hold(self, down: bool) -> None:
        self.xtest.XTestFakeKeyEvent(self.display, self.code, down, ctypes.c_ulong(0))
        self.x11.XFlush(self.display)


def first_audible(samples: bytes) -> int | None:
    levels = enumerate(array.array("h", samples[:len(samples) // 2 * 2]))
    return next((index for index, level in levels if abs(level) > AUDIBLE), None)


class Ear(threading.Thread):
    """Notes when sound arrives from the recorder."""

    def __init__(self, recorder: "subprocess.Popen[bytes]") -> None:
        super().__init__(daemon=True)
        assert recorder.stdout
        self.stream = recorder.stdout.fileno()
        self.heard: list[float] = []

    def run(self) -> None:
        with contextlib.suppress(OSError):
            while samples := os.read(self.stream, 1 << 16):
                now = time.monotonic()
                if first_audible(samples) is not None:
                    self.heard.append(now)


def firmware_delay(control: str, folder: Path) -> float:
    """From the press to the sound in simulated time, which a real board would take too."""
    path = folder / "press.wav"
    headless(["demo", f"--press={control}@1s+1s", f"--wav={path}"], 2, folder)
    with wave.open(str(path)) as sound:
        sound.setpos(RATE)
        onset = first_audible(sound.readframes(RATE))
    if onset is None:
        sys.exit(f"the demo makes no sound for {control}")
    return onset / 2 / RATE


def click_until(end: float, keyboard: Keyboard, ear: Ear, delays: list[float]) -> None:
    time.sleep(3)
    while time.monotonic() < end:
        start = time.monotonic()
        keyboard.hold(True)
        time.sleep(0.4)
        keyboard.hold(False)
        # Only a press out of silence has an onset.
        onset = next((moment for moment in ear.heard if moment > start - 0.1), start)
        if onset > start:
            delays.append(onset - start)
        time.sleep(random.uniform(0.8, 1))


def measure_live(seconds: float, folder: Path) -> None:
    control = "SW7"
    listing = subprocess.check_output([PROGRAM, "list", "stk1000"], text=True)
    key = re.findall(rf"{control} .* key (\S)", listing)[0].lower()
    own_delay = firmware_delay(control, folder)
    delays: list[float] = []
    recorder = ["parec", "--device=sink.monitor", "--format=s16ne", "--channels=1",
                f"--rate={RATE}", "--latency-msec=2"]
    print(f"The demo in the window for {seconds:g} s, under Xvfb, into a PulseAudio null sink\n")
    with private_desktop(folder) as env, running(recorder, env) as parec:
        ear = Ear(parec)
        ear.start()
        hand = threading.Thread(target=click_until, daemon=True, args=(
            time.monotonic() + seconds - 1, Keyboard(env["DISPLAY"], key), ear, delays))
        hand.start()
        run = simulate(["demo", f"--for={seconds:f}s"], folder, env)
        hand.join()

    print(f"host dropouts   {run.report['audio']['host_dropouts']}")
    print(f"peak memory     {run.megabytes:.0f} MB")
    if not delays:
        sys.exit(f"no press was heard:\n{run.output}")
    added = [1000 * (delay - own_delay) for delay in delays]
    print(f"added delay     median {statistics.median(added):.0f} ms, "
          f"from {min(added):.0f} to {max(added):.0f} ms over {len(added)} presses")
    print(f"\nThe delay is from the X key event to the recorder, less the firmware's own "
          f"{1000 * own_delay:.1f} ms.\nIt includes the sound server's buffers.")
