"""What the tests of the command in Python share. TONEBENCH_BIN names the folder of programs."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

BIN = Path(os.environ["TONEBENCH_BIN"])
ROOT = Path(__file__).resolve().parents[2]
SDK = ROOT / "firmware/sdk/stk1000"
BUNDLED = BIN.parent / "share/tonebench/firmware"

Result = subprocess.CompletedProcess[str]


def printing(text: bytes) -> str:
    """AVR32 assembly that prints through newlib's write call."""
    return f"""
        rjmp    2f
1:      .byte   {", ".join(map(str, text))}
        .align  1
2:      mov     r12, 1
        lda.w   r11, 1b
        mov     r10, {len(text)}
        mov     r8, 4
        breakpoint
        nop
        nop
"""


class CommandCase(unittest.TestCase):
    """Runs commands in a scratch folder, with no display and no corpus."""

    maxDiff = None

    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        hidden = ("DISPLAY", "WAYLAND_DISPLAY", "TONEBENCH_CORPUS")
        self.environment = {key: value for key, value in os.environ.items() if key not in hidden}
        self.environment["PATH"] = f"{BIN}:{os.environ['PATH']}"

    def call(self, *command: str | Path) -> Result:
        return subprocess.run(command, cwd=self.folder, env=self.environment, errors="replace",
                              stdin=subprocess.DEVNULL, capture_output=True, text=True)

    def tonebench(self, status: int, *arguments: str) -> Result:
        result = self.call(BIN / "tonebench", *arguments)
        self.assertEqual(result.returncode, status, result.stderr)
        return result

    def write(self, name: str, content: str | bytes) -> Path:
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def read(self, name: str) -> bytes:
        return (self.folder / name).read_bytes()

    def assemble(self, name: str, main: str, handler: str = "rete", more: str = "") -> None:
        """An STK1000 program, from the bodies of its main function and its sample interrupt."""
        self.write("program.s", f"""
        .include "ap7000.inc"
        .global main, sample_interrupt
function main
{main}
end_function main
function sample_interrupt
{handler}
end_function sample_interrupt
{more}
""")
        assembler = (BIN / "tonebench-avr32-as", "-g", "-mpart=ap7000", "-I", SDK, "-o")
        for command in ((*assembler, "start.o", SDK / "start.s"),
                        (*assembler, "program.o", "program.s"),
                        (BIN / "tonebench-avr32-ld", "-o", name, "start.o", "program.o")):
            result = self.call(*command)
            self.assertEqual(result.returncode, 0, result.stderr)
