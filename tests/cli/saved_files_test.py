"""Files as people save them give the same result as clean ones."""

import json
import shutil
import unittest
from collections.abc import Iterator

from harness import BIN, BUNDLED, ROOT, CommandCase

RUN = ("run", "--headless", "--for", "30ms")
ODD = "Søren's blåbær (2)"


def saved_as(text: str) -> Iterator[tuple[str, bytes]]:
    dos = text.replace("\n", "\r\n")
    for encoding in ("utf-8", "utf-8-sig", "latin-1", "utf-16", "utf-16-le", "utf-16-be"):
        yield encoding, dos.encode(encoding)
    yield "CR", text.replace("\n", "\r").encode()
    yield "blank lines", ("\n" + text + "\n \n").encode()
    yield "Ctrl-Z", dos.encode() + b"\x1a"


class SavedFiles(CommandCase):
    def result(self, *arguments: str) -> tuple[object, bytes]:
        self.tonebench(0, *RUN, *arguments, "--report", "r.json", "--wav", "r.wav")
        report = json.loads(self.read("r.json"))
        self.assertGreater(report["audio"]["samples"], 100)
        return [report[key] for key in ("cpu", "audio", "indicators")], self.read("r.wav")

    def succeeds(self, *command: str) -> str:
        result = self.call(*command)
        self.assertEqual(result.returncode, 0, result.stderr)
        return result.stdout

    def test_scenario(self) -> None:
        text = ("# på norsk\nfirmware: demo\nfor: 50ms\nsteps:\n  - at: 1.5ms\n    hold: SW2\n"
                "expect: {LED2: on}\n")
        for name, content in saved_as(text):
            self.write(f"{ODD}/{name}.yaml", content)
        self.assertEqual(self.tonebench(0, "test", ODD).stderr.count("(1 check,"), 9)
        self.write("a.yaml", f"```yaml\n{text}```\n")
        self.assertIn("remove the ```", self.tonebench(2, "test", "a.yaml").stderr)

    def test_design_file(self) -> None:
        wanted = self.result("quartet")
        self.write(f"{ODD}/q.elf", (BUNDLED / "psoc4/quartet.elf").read_bytes())
        design = (BUNDLED / "psoc4/quartet.design.yaml").read_text()
        for name, content in saved_as("# å\n" + design):
            self.write(f"{ODD}/design.yaml", content)
            self.assertEqual(self.result(f"{ODD}/q.elf"), wanted, name)

    def test_report(self) -> None:
        self.result("demo")
        for name, content in saved_as(self.read("r.json").decode()):
            self.write("b.json", content)
            self.assertIn("0 worse, 0 better, 0 changed",
                          self.tonebench(0, "compare", "r.json", "b.json").stderr, name)
        self.write("b.json", self.read("r.json").replace(b"demo", "blå".encode("latin-1")))
        self.assertIn("save it as UTF-8", self.tonebench(2, "compare", "r.json", "b.json").stderr)

    def test_notes_of_bundled_firmware(self) -> None:
        self.write("share/tonebench/firmware/stk1000/own.elf", "")
        (self.folder / "bin").mkdir()
        program = shutil.copy(BIN / "tonebench", self.folder / "bin")
        for name, content in saved_as("# å\ndescription: My own tune\ntour_for: 1s\n"):
            self.write("share/tonebench/firmware/stk1000/own.yaml", content)
            self.assertIn("My own tune (", self.succeeds(program, "list"), name)

    def test_assembly_and_c_with_what_they_include(self) -> None:
        for source, main, header in (
                ("a.s", '# å\n.include "a.h"\nmov r12, N\n', "# å\n.equ N, 42\n"),
                ("a.c", '// å\n#include "a.h"\nint f(void) { return N; }\n',
                 "// å\n#define N 42\n")):
            for (name, content), (_, included) in zip(saved_as(main), saved_as(header)):
                self.write(f"{ODD}/{source}", content)
                self.write(f"{ODD}/a.h", included)
                self.succeeds("tonebench-avr32-cc", "-Werror", "-O2", "-c", f"{ODD}/{source}")
                self.assertRegex(self.succeeds("tonebench-avr32-objdump", "-d", "a.o"),
                                 r"mov\s+r12, ?42", name)

    def test_assembly_from_a_web_page(self) -> None:
        self.write("a.s", "\xa0\xa0mov\xa0r12,\xa042\n")
        self.succeeds("tonebench-avr32-as", "a.s")
        self.assertRegex(self.succeeds("tonebench-avr32-objdump", "-d"), r"mov\s+r12, ?42")

    def test_every_form_of_an_image(self) -> None:
        for image in ("stk1000/demo", "stacksynth/polysynth", "de1soc/wavetable", "psoc4/quartet"):
            options = ["--board", image.split("/")[0]]
            if "psoc4" in image:
                options += ["--set", f"design={BUNDLED / image}.design.yaml"]
            elf = self.write("a.elf", (BUNDLED / f"{image}.elf").read_bytes()).read_bytes()
            wanted = self.result("a.elf", *options)
            # Without e_shoff, e_shnum and e_shstrndx, as sstrip leaves it.
            self.write("b", elf[:32] + bytes(4) + elf[36:48] + bytes(4) + elf[52:])
            self.assertEqual(self.result("b", *options), wanted, image)
            for form in ("ihex", "srec") + (() if "stk1000" in image else ("elf32-littlearm",)):
                generic = ["-I", "elf32-big"] if "stk1000" in image else []
                self.succeeds("arm-none-eabi-objcopy", "-S", *generic, "-O", form, "a.elf", "b")
                self.assertEqual(self.result("b", *options), wanted, (image, form))

    def test_a_decimal_comma_in_a_file_is_named(self) -> None:
        for text in ("for: 1,5s", "steps: [{at: 1,5s, press: SW0}]", "expect: {load: <0,5}"):
            self.write("a.yaml", "firmware: demo\n" + text)
            self.assertRegex(self.tonebench(2, "test", "a.yaml").stderr,
                             "a.yaml:2: .*comma.*decimal point")

    def test_a_locale_with_a_decimal_comma(self) -> None:
        self.write("a.yaml", "firmware: polysynth\nset: {modules: 1}\n"
                             "steps: [{at: 1.5ms, move: JOYY, to: 0.5}]\nexpect: {load: <0.99}\n")
        outputs = ("--scenario", "a.yaml", "--record", "r.yaml", "--trace", "t.json")
        wanted = self.result(*outputs), self.read("r.yaml"), self.read("t.json")
        self.write("ascii", "<escape_char> /\nCHARMAP\n" + "".join(
            f"<U{code:04X}> /x{code:02x}\n" for code in range(128)) + "END CHARMAP\n")
        self.write("numbers", 'LC_NUMERIC\ndecimal_point ","\nthousands_sep "."\ngrouping 3\n'
                              "END LC_NUMERIC\n")
        self.call("localedef", "-c", "-f", "./ascii", "-i", "./numbers", "./comma")
        self.environment.update(LOCPATH=str(self.folder), LC_NUMERIC="comma", LC_ALL="", LANG="C")
        self.assertEqual(self.succeeds("locale", "decimal_point"), ",\n")
        self.assertEqual((self.result(*outputs), self.read("r.yaml"), self.read("t.json")), wanted)

        if "no window" in self.call("tonebench", "run", "demo").stderr:
            return
        # Qt takes on the locale, and in the window the files are written after it has.
        self.environment.update(QT_QPA_PLATFORM="offscreen", XDG_CONFIG_HOME=str(self.folder))
        self.tonebench(0, "run", "--for", "30ms", *outputs, "--report", "r.json")
        self.assertEqual(json.loads(self.read("r.json"))["seconds"], 0.03)
        self.assertEqual(self.read("r.yaml"), wanted[1])
        self.assertTrue(json.loads(self.read("t.json"))["traceEvents"])

    def test_a_new_project_in_a_folder_with_spaces_and_accents(self) -> None:
        self.tonebench(0, "new", "stk1000", ODD)
        self.succeeds("make", "-C", ODD, "wav")
        self.assertEqual(len(self.read(f"{ODD}/firmware.wav")), 44 + 2 * 48_000 * 4)


class SavedVerilog(CommandCase):
    """One design for all, as each takes seconds to compile."""

    def test_its_files_in_any_encoding_are_read_and_kept_and_its_loop_is_ended(self) -> None:
        gadget = (ROOT / "tests/sim/rtl/gadget.v").read_text()
        ports = gadget.split("module gadget")[1].split(";")[0]
        files = {
            "top.v": f'''// å\n`include "more/first.vh"\nmodule top {ports};
                reg [7:0] rom[0:1];
                reg [31:0] count = 0;
                wire [7:0] third;
                part part (third);
                initial $readmemh("rom.hex", rom);
                always @(posedge clk) begin
                    count <= count + 1;
                    if (count == 100) $display("%0d %0d %0d %0d", `A, `B, third, rom[1]);
                    while (count == 48000) pins_out = pins_out + 1;
                end\nendmodule\n'''.encode("utf-16"),
            "more/first.vh": '// å\n`define A 11\n`include "second.vh"\n'.encode("utf-16"),
            "second.vh": b"// old\r`define B 22\r",
            "part.v": "module part (output [7:0] q);\nassign q = 33;\nendmodule".encode("utf-16"),
            "rom.hex": "00\r\n2c\r\n".encode("utf-16"),
        }
        for name, content in files.items():
            self.write(f"{ODD}/{name}", content)
        self.environment["XDG_CACHE_HOME"] = str(self.folder / f"cache of {ODD}")
        run = (*RUN, "quartet", "--verilog", f"{ODD}/top.v@0x40400000")

        result = self.tonebench(1, *run)
        self.assertEqual(result.stdout.splitlines()[0], "11 22 33 44")
        self.assertIn("a loop has not ended after 100 million turns", result.stderr)
        self.write(f"{ODD}/a.yaml", "firmware: quartet\nfor: 1us\nverilog: top.v@0x40400000")
        for name, content in files.items():
            for command in ((*run, "--wav"), (*run, "--html"), ("test", ODD, "--junit")):
                self.assertIn("is an input", self.tonebench(2, *command, f"{ODD}/{name}").stderr)
            self.assertEqual(self.read(f"{ODD}/{name}"), content)


if __name__ == "__main__":
    unittest.main()
