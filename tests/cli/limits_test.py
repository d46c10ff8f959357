"""Each limit of docs/limits.md refuses with one line that names it."""

import os
import subprocess
import unittest

from harness import BIN, CommandCase

RUN = ("run", "--headless", "--for", "1ms")
AS, CC, LD, OBJDUMP = (f"tonebench-avr32-{tool}" for tool in ("as", "cc", "ld", "objdump"))

# Every way to give a file, which stands for {}, with its most megabytes.
READERS = [
    (256, "tonebench", *RUN, "{}"),
    (8, "tonebench", *RUN, "--scenario", "{}"),
    (8, "tonebench", *RUN, "quartet", "--set", "design={}"),
    (16, "tonebench", *RUN, "quartet", "--verilog", "{}@0x40400000"),
    (32, "tonebench", *RUN, "polysynth", "--midi", "{}"),
    (32, "tonebench", "midi", "{}"),
    (64, "tonebench", "compare", "{}", "{}"),
    (256, AS, "{}"),
    (256, LD, "{}"),
    (256, OBJDUMP, "-d", "{}"),
    (256, CC, "-c", "-x", "c", "{}"),
    (256, CC, "@{}"),
]


class Limits(CommandCase):
    def refused(self, why: str, program: str, *arguments: str) -> None:
        result = self.call(BIN / program, *arguments)
        self.assertIn(result.returncode, (1, 2) if program == CC else (2,), result.stderr)
        self.assertIn(why, result.stderr, arguments)
        if program != CC:
            self.assertEqual(result.stderr.count("\n"), 1, result.stderr)

    def test_a_file_that_is_a_byte_too_large(self) -> None:
        for megabytes, *command in READERS:
            os.truncate(self.write("large", ""), (megabytes << 20) + 1)
            self.refused(f"large: too large, as the most is {megabytes} MB",
                         *(word.format("./large") for word in command))

    def test_a_file_without_an_end(self) -> None:
        self.refused("the most is 8 MB", "tonebench", *RUN, "--scenario", "/dev/zero")
        self.refused("the most is 256 MB", "tonebench", *RUN, "/dev/zero")

    def test_a_folder(self) -> None:
        (self.folder / "some").mkdir()
        for _, *command in READERS:
            self.refused("directory" if command[0] == CC else "is a folder",
                         *(word.format("./some") for word in command))

    def test_a_pipe_is_read_if_it_has_a_writer(self) -> None:
        os.mkfifo(self.folder / "pipe")
        self.refused("within 3 s", AS, "pipe")
        # A writer may be slow, as a compiler is.
        with subprocess.Popen(["sh", "-c", "sleep 4; echo nop"], stdout=subprocess.PIPE) as writer:
            subprocess.run([BIN / AS, "-o", "a.o"], cwd=self.folder, stdin=writer.stdout,
                           check=True)
        self.assertIn("nop", self.call(OBJDUMP, "-d", "a.o").stdout)

    def test_an_image_that_spans_gigabytes_is_told_where_the_memory_is(self) -> None:
        self.write("a.hex", ":0100000001FE\n:020000045FFF9C\n:01FFFF000100\n:00000001FF\n")
        for board in ("stk1000", "stacksynth", "de1soc", "psoc4"):
            self.refused("link it for", "tonebench", *RUN, "a.hex", "--board", board)

    def test_scenarios(self) -> None:
        laughs = "define:\n  - &a0 [x, x]\n" + "".join(
            f"  - &a{n + 1} [*a{n}, *a{n}, *a{n}, *a{n}]\n" for n in range(20))
        press = "steps: [{at: 0, press: SW0, "
        for text, why in [
            ("define: " + "[" * 100_000, "32 levels"),
            (laughs, "1000000 values"),
            ("define: &a [*a]", "an alias stands inside"),
            (press + "every: 1us, repeat: 200001}]", "to 200000"),
            (press + "every: 99h, repeat: 100}]", "100 days"),
            ("for: 2401h", "100 days"),
            ("starved: '" + "(" * 1001 + "'", "1000"),
            ("expect: {serial: {matches: '(a{999}){999}'}}", "20000"),
            ("sweep: {%s}" % ", ".join(f"{key}: {list(range(50))}" for key in "abc"), "100000"),
        ]:
            self.write("a.yaml", "firmware: demo\n" + text)
            self.refused(why, "tonebench", *RUN, "--scenario", "a.yaml")

    def test_options(self) -> None:
        self.refused("100 days", "tonebench", "run", "demo", "--for", "9" * 30 + "s")
        self.refused("10000 detents", "tonebench", *RUN, "polysynth", "--turn", "KNOB0=10001@0")
        self.refused("1000", "tonebench", *RUN, "demo", "--starved", "!" * 1000 + "1")
        self.tonebench(0, *RUN, "demo", "--starved", "(" * 499 + "0" + ")" * 499)

    def test_reports(self) -> None:
        for text, why in [("[" * 100_000, "500 levels"),
                          ("[" + "null," * 2_000_002, "2000000 values")]:
            self.write("a.json", text)
            self.refused(why, "tonebench", "compare", "a.json", "a.json")

    def test_assembly(self) -> None:
        os.truncate(self.write("data", ""), 10 << 20)
        self.write("empty", "")
        for text, why in [
            ('.include "a.s"', "200 deep"),
            (".macro again\nagain\n.endm\nagain", "200 deep"),
            (".word " + "(" * 100_000, "500"),
            (".rept 2000000000\nnop\n.endr", "64 MB"),
            ('.rept 1000\n.incbin "data", 0, 1\n.endr', "256 MB"),
            ('.rept 100001\n.include "empty"\n.endr', "100000 files"),
            (".org 0x7fffffff", "256 MB"),
        ]:
            self.write("a.s", text)
            self.refused(why, AS, "a.s")


if __name__ == "__main__":
    unittest.main()
