"""Runs the commands that the manual shows, each page in a scratch folder of its own.

Usage, for one page: examples_test.py -k tutorial
"""

import os
import re
import shlex
import tempfile
import unittest
from pathlib import Path

from manual import PAGES, ROOT, blocks_of, prose_of, read
from shell import Shell

HAS_WINDOW = os.environ.get("TONEBENCH_GUI") != "0"
RUN = re.compile(r"(build/bin/)?tonebench(-avr32-\w+)?|arm-none-eabi-gcc|make|parallel"
                 r"|cat|cd|cp|cut|echo|export|head|ls|mkdir|printf|sort|tail")
NOT_RUN = {
    r"scripts/\w+|cmake|ctest|\.ci/run": "it builds Tonebench, or runs this very test",
    r"sudo|apt-get|apt|dpkg": "it changes this computer",
    r"git": "it needs a repository",
}
OTHER_LANGUAGES = {"asm", "c", "cmake", "cpp", "json", "text", "verilog", "xml", "yaml"}


class Wrong(AssertionError):
    pass


def programs_in(command: str) -> list[str]:
    words = shlex.shlex(command.replace("\\\n", ""), posix=True, punctuation_chars=True)
    words.whitespace_split = True
    programs, starts = [], True
    for word in words:
        if starts and not re.match(r"\w+=", word):
            programs.append(word)
            starts = False
        starts = starts or word in ("|", "||", "&&", ";")
    return programs


def is_runnable(place: str, command: str) -> bool:
    runnable = True
    for program in programs_in(command):
        if any(re.fullmatch(pattern, program) for pattern in NOT_RUN):
            runnable = False
            if "/" in program and not (ROOT / program).exists():
                raise Wrong(f"{place}: there is no {program}")
        elif not RUN.fullmatch(program):
            raise Wrong(f"{place}: '{program}' is unknown; add it to RUN or NOT_RUN, or put "
                        "<!-- not run: REASON --> above its block")
    return runnable


def run(shell: Shell, place: str, command: str) -> str:
    expected = re.search(r"# exits with (\d+)", command)
    # A fixed port may be taken.
    status, output = shell.run(re.sub(r"--gdb \d+", "--gdb 0", command))
    lacks_window = not HAS_WINDOW and "this build has no window" in output
    if status != (int(expected[1]) if expected else 0) and not lacks_window:
        raise Wrong(f"{place}: exit status {status} from\n{command}\n{output}")
    return output


def shows(output: str, line: str) -> bool:
    """The line may be a part of one, and ... in it stands for any text."""
    pattern = ".*".join(map(re.escape, " ".join(line.split()).removesuffix(" ...").split("...")))
    return any(re.search(rf"(?<!\w){pattern}(?!\w)", " ".join(each.split()))
               for each in output.splitlines())


def follow(name: str, text: str) -> None:
    if hidden := re.search(r"(?:\n\n {4,}|\n *```|\n~~~)\S.*", prose_of(text)):
        raise Wrong(f"{name}: put this in a fence at the margin: {hidden[0].strip()}")
    with tempfile.TemporaryDirectory() as scratch:
        # The README has to say how the command gets on the PATH.
        shell = Shell(Path(scratch), on_path=name != "README.md")
        output = ""
        for block in blocks_of(text):
            place = f"{name}:{block.line}"
            for command in block.notes("given"):
                run(shell, place, command)
            if block.notes("not run"):
                output = ""
            elif block.language == "sh":
                output = "".join(run(shell, f"{name}:{line}", command)
                                 for line, command in block.commands()
                                 if is_runnable(f"{name}:{line}", command))
            elif block.language == "output":
                for line in filter(str.strip, block.text.splitlines()):
                    if not shows(output, line):
                        raise Wrong(f"{place}: the page shows\n{line}\nbut the output is\n{output}")
            elif block.language in OTHER_LANGUAGES:
                block.save_in(shell.folder)
            else:
                raise Wrong(f"{place}: mark this block as sh, output or {sorted(OTHER_LANGUAGES)}")


class Pages(unittest.TestCase):
    pass


for each in PAGES:
    setattr(Pages, f"test_{each.stem}", lambda self, page=each: follow(page.name, read(page)))


class BrokenPages(unittest.TestCase):
    GOOD = """
```yaml
# a.yaml
firmware: demo
for: 10ms
expect: {underruns: 0}
```

```sh
tonebench test \\
    a.yaml
tonebench test b.yaml    # exits with 2
```

```output
tonebench: 1 passed, ... 0 skipped
```
"""

    def test_each_kind_of_mistake_is_found(self) -> None:
        follow("a.md", self.GOOD)
        for right, wrong, message in (
                ("test \\", "test --fast \\", "a.md:10: exit status 2"),
                ("underruns: 0", "underruns: 1", "a.md:10: exit status 1"),
                ("# a.yaml", "# c.yaml", "a.md:10: exit status 2"),
                ("test b.yaml", "test a.yaml", "a.md:12: exit status 0"),
                ("test \\", "tset | cat \\", "a.md:10: exit status 2"),
                ("1 passed", "11 passed", "a.md:16: the page shows"),
                ("tonebench test b", "tonebnech test b", "'tonebnech' is unknown"),
                ("tonebench test b", "scripts/tset b", "there is no scripts/tset"),
                ("```sh", "```", "mark this block"),
                ("```sh", "    tonebench list\n\n```sh", "put this in a fence")):
            with self.subTest(wrong), self.assertRaisesRegex(Wrong, message):
                follow("a.md", self.GOOD.replace(right, wrong))

    @unittest.skipUnless(HAS_WINDOW, "this build has no window")
    def test_a_window_plays_and_is_closed(self) -> None:
        follow("a.md", "```sh\ntonebench run demo --report a.json\ncat a.json\n```\n"
                       '```output\n"reason": "user"\n```')


if __name__ == "__main__":
    unittest.main()
