"""An output that cannot be written is reported, and costs no other file."""

import json
import os
import signal
import subprocess
import unittest

from harness import BIN, BUNDLED, CommandCase, Result, printing

RUN = "tonebench run demo --headless --for 20ms"
MIDI = b"MThd\0\0\0\6\0\0\0\1\0\x60MTrk\0\0\0\x0c\0\x90\x3c\x40\x60\x80\x3c\0\0\xff\x2f\0"
RUN_OUTPUTS = ["--wav", "--report", "--html", "--trace", "--vcd", "--record"]


class Outputs(CommandCase):
    def setUp(self) -> None:
        super().setUp()
        self.write("a.yaml", "firmware: demo\nfor: 1ms\n")
        self.write("a.mid", MIDI)
        self.write("a.s", '.global _start\n_start: rjmp _start\n.include "b.s"\n')
        self.write("b.s", "nop\n")
        self.write("a.c", '#include "a.h"\nint main(void) { return N; }\n')
        self.write("a.h", "#define N 0\n")
        self.assertEqual(self.shell("tonebench-avr32-as a.s -o a.o").returncode, 0)

    def shell(self, line: str) -> Result:
        return self.call("bash", "-o", "pipefail", "-c", line)

    def files(self) -> dict[str, bytes]:
        return {path.name: path.read_bytes() for path in self.folder.iterdir() if path.is_file()}

    def fails(self, line: str, why: str) -> None:
        """And leaves the folder as it was."""
        before = self.files()
        result = self.shell(line)
        self.assertIn(result.returncode, (1, 2) if "-cc" in line else (2,), (line, result.stderr))
        self.assertRegex(result.stderr, why, line)
        self.assertEqual(self.files(), before, line)

    def test_every_output_in_every_trouble(self) -> None:
        has_window = "no window" not in self.call("tonebench", "run", "demo").stderr
        self.write("old", "precious")
        options = RUN_OUTPUTS + ["--screenshot"] * has_window
        for start in [f"{RUN} {option}" for option in options] + [
                "tonebench test a.yaml --junit", "tonebench test a.yaml --csv",
                "tonebench midi a.mid -o", "tonebench-avr32-as a.s -o",
                "tonebench-avr32-as a.s --MD", "tonebench-avr32-ld a.o -o",
                "tonebench-avr32-ld a.o -Map", "tonebench-avr32-cc -c a.c -o",
                "tonebench-avr32-cc -S a.c -o"]:
            self.fails(f"{start} nowhere/new", "nowhere/new: its folder does not exist")
            self.fails(f"{start} /dev/full", "the disk is full")
            self.fails(f"ulimit -f 0; {start} old", "ulimit -f|too large")

    def test_a_failed_build_keeps_the_older_result(self) -> None:
        self.write("old", "precious")
        self.write("a.h", "#error no\n")
        for stage in ("-E", "-S", "-c", ""):
            self.fails(f"tonebench-avr32-cc {stage} a.c -o old", "error: no")

    def test_a_failure_is_told_as_it_happens_and_spares_the_other_files(self) -> None:
        for option, name in (("--wav", "recording"), ("--vcd", "waveforms"), ("--trace", "trace")):
            text = self.tonebench(2, "run", "demo", "--headless", "--for", "600ms", option,
                                  "/dev/full", "--report", name, "--record", name + ".yaml").stderr
            self.assertRegex(text, f"the {name} ha(s|ve) stopped: cannot write /dev/full")
            self.assertEqual(json.loads(self.read(name))["seconds"], 0.6)
            self.assertIn(b"for: 0.6s", self.read(name + ".yaml"))

    def test_the_window_keeps_its_recording_when_another_file_fails(self) -> None:
        result = self.shell("QT_QPA_PLATFORM=offscreen ALSA_CONFIG_PATH=/dev/null "
                            "XDG_CONFIG_HOME=$PWD tonebench run demo "
                            "--for 100ms --report /dev/full --record r.yaml")
        if "no window" in result.stderr:
            self.skipTest("this build has no window")
        self.assertEqual(result.returncode, 2)
        self.assertIn(b"for: 0.1s", self.read("r.yaml"))

    def test_standard_output(self) -> None:
        self.assemble("talk.elf", "3:" + printing(b"hello\n") + "rjmp 3b")
        talk = "tonebench run talk.elf --headless"
        for line in (talk, "tonebench list", "tonebench --help", "tonebench midi a.mid",
                     "tonebench-avr32-objdump -d a.o", "tonebench-avr32-cc --help"):
            for way in (">/dev/full", ">&-"):
                self.fails(f"{line} {way}", "cannot write to standard output")
        seen = self.shell(f"{talk} | head -1")
        self.assertEqual((seen.returncode, seen.stdout), (0, "hello\n"))
        self.fails("tonebench run demo --headless --wav /dev/stdout | head -c 1", "has stopped")

    def test_a_closed_stream_does_not_become_an_output(self) -> None:
        self.assertEqual(self.shell(f"{RUN} --wav a.wav && {RUN} --wav b.wav <&- >&- 2>&-")
                         .returncode, 0)
        self.assertEqual(self.read("b.wav"), self.read("a.wav"))

    def test_no_input_is_overwritten_however_it_was_found(self) -> None:
        self.write("q.elf", (BUNDLED / "psoc4/quartet.elf").read_bytes())
        self.write("design.yaml", (BUNDLED / "psoc4/quartet.design.yaml").read_bytes())
        (self.folder / "link").symlink_to("design.yaml")
        for option in RUN_OUTPUTS:
            for name in ("q.elf", "design.yaml", "link"):
                self.fails(f"tonebench run q.elf --headless --for 1ms {option} {name}", "an input")
        for line in (f"{RUN} --report a.c <a.c", "tonebench midi a.mid -o ./a.mid",
                     "tonebench run polysynth --headless --midi a.mid --html a.mid",
                     "tonebench-avr32-as a.s -o b.s", "tonebench-avr32-ld a.o -Map a.o",
                     "tonebench-avr32-cc a.c -o a.h", "tonebench-avr32-cc -c a.c -o a.h",
                     "tonebench-avr32-cc -E a.c -o a.h"):
            self.fails(line, "is an input")

    def test_two_outputs_cannot_share_a_file(self) -> None:
        for line in (f"{RUN} --wav x --html ./x", "tonebench test a.yaml --junit x --csv x",
                     "tonebench-avr32-ld a.o -o x -Map x"):
            self.fails(line, "named twice")

    def start(self, *arguments: str) -> "subprocess.Popen[bytes]":
        """A run without an end, whose report is to replace an older file."""
        self.write("old", "precious")
        run = self.enterContext(subprocess.Popen(
            [BIN / "tonebench", "run", "--headless", "--report", "old", *arguments],
            cwd=self.folder, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
            stderr=subprocess.PIPE))
        self.addCleanup(run.kill)
        return run

    def test_a_run_that_is_killed_leaves_nothing(self) -> None:
        try:
            os.close(os.open(self.folder, os.O_TMPFILE | os.O_WRONLY))
        except OSError:
            self.skipTest("this file system has no files without a name")
        self.assemble("talk.elf", printing(b"hello\n") + "3: rjmp 3b")
        run = self.start("talk.elf", "--wav", "new")
        self.assertEqual(run.stdout and run.stdout.readline(), b"hello\n")
        run.kill()
        run.wait()
        self.assertEqual(self.read("old"), b"precious")
        self.assertEqual([name for name in self.files() if name == "new" or name[0] == "."], [])

    def test_a_run_that_is_stuck_on_a_pipe_can_be_ended(self) -> None:
        os.mkfifo(self.folder / "read")
        os.mkfifo(self.folder / "unread")
        run = self.start("demo", "--wav", "read", "--trace", "unread")
        # Once it has opened the first pipe it waits at the second, which has no reader.
        with open(self.folder / "read", "rb"):
            run.send_signal(signal.SIGINT)
            self.assertIn(b"unfinished files were not written", run.communicate()[1])
        self.assertEqual((run.returncode, self.read("old")), (2, b"precious"))


if __name__ == "__main__":
    unittest.main()
