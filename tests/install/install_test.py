"""Installs into a folder with an awkward name, moves it, and uses it from there.

Usage: install_test.py CMAKE BUILD_FOLDER
"""

import array
import json
import os
import subprocess
import sys
import tempfile
import unittest
import wave
from pathlib import Path

CMAKE, BUILD = sys.argv.pop(1), sys.argv.pop(1)
HERE = Path(__file__).resolve().parent


class Installed(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory()
        cls.addClassCleanup(scratch.cleanup)
        cls.folder = Path(scratch.name)
        cls.prefix = cls.folder / "my tools \xe9"
        cls.environment = {**os.environ, "PATH": f"{cls.prefix}/bin:{os.environ['PATH']}",
                           "XDG_CACHE_HOME": str(cls.folder / "cache")}
        cls.call(CMAKE, "--install", BUILD, "--prefix", cls.folder / "first")
        (cls.folder / "first").rename(cls.prefix)
        cls.firmware = sorted(cls.prefix.glob("share/tonebench/firmware/*/*.elf"))

    @classmethod
    def call(cls, *command):
        done = subprocess.run(command, cwd=cls.folder, env=cls.environment, text=True,
                              stdin=subprocess.DEVNULL, capture_output=True, errors="replace")
        if done.returncode != 0:
            raise AssertionError(f"{command} failed:\n{done.stdout}{done.stderr}")
        return done.stdout

    def report_of(self, firmware, duration):
        self.call("tonebench", "run", firmware, "--headless", "--for", duration, "--report", "r")
        return json.loads((self.folder / "r").read_text())

    def test_every_bundled_firmware_runs(self):
        built = Path(BUILD).glob("share/tonebench/firmware/*/*.elf")
        self.assertEqual([image.name for image in self.firmware], [i.name for i in sorted(built)])
        for image in self.firmware:
            self.assertEqual(self.report_of(image.stem, "20ms")["board"], image.parent.name)

    def test_a_new_project_builds_and_runs_on_each_board(self):
        for board in {image.parent.name for image in self.firmware}:
            self.call("tonebench", "new", board, board)
            self.call("make", "-C", board)
            image, = (self.folder / board).glob("**/*.elf")
            report = self.report_of(image, "700ms")
            self.assertEqual((report["board"], report["warnings"]), (board, []))
            self.assertGreater(report["audio"]["sample_rate"], 0)

    def test_a_verilog_file_is_attached(self):
        example = self.prefix / "share/tonebench/verilog/wavetable_voice.v"
        (self.folder / "mine.v").write_bytes(example.read_bytes())
        # Named by its path, the image brings no Verilog of its own.
        image, = (image for image in self.firmware if image.stem == "quartet-hardware")
        self.call("tonebench", "run", image, "--verilog", "mine.v@0x40400000", "--headless",
                  "--for", "500ms", "--wav", "voice.wav")
        with wave.open(str(self.folder / "voice.wav")) as sound:
            samples = array.array("h", sound.readframes(sound.getnframes()))
        self.assertGreater(len(set(samples[len(samples) // 2:])), 100)

    def test_another_program_links_the_simulator(self):
        self.call(CMAKE, "-S", HERE / "consumer", "-B", "consumer", "-G", "Ninja",
                  f"-DCMAKE_PREFIX_PATH={self.prefix}")
        self.call(CMAKE, "--build", "consumer")
        self.assertEqual(self.call("consumer/consumer"), "20 MHz\n")

    def test_the_shell_completes_commands_options_and_names(self):
        script = self.prefix / "share/bash-completion/completions/tonebench"

        def complete(*words):
            return self.call("bash", "-c", """source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
                             _tonebench "$1" "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[@]}" """,
                             script, "tonebench", *words).split()

        self.assertEqual(complete("ru"), ["run"])
        self.assertEqual(complete("run", "--headl"), ["--headless"])
        self.assertEqual(complete("list", "stk"), ["stk1000"])
        self.assertIn("jukebox", complete("run", "juke"))

    def test_the_man_page_has_the_options(self):
        page = (self.prefix / "share/man/man1/tonebench.1").read_text()
        self.assertIn(".B \\&\\-\\-wav FILE\n", page)


unittest.main()
