"""Reads the manual's Markdown. docs/testing.md says how a page marks its examples.

Usage, to save the files that a page shows: manual.py PAGE FOLDER
"""

import re
import sys
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]

FENCE = re.compile(r"((?:^<!--[^\n]*-->\n)*)^```([^\n]*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
FILE_NAME = re.compile(r"(?:#|//|/\*|<!--) ((?:[\w-]+/)*[\w-]+(?:\.\w+)+)(?::| -->| \*/|\n)")


@dataclass
class Block:
    line: int  # Of its first line of text.
    language: str
    text: str
    comments: str  # Those right above it.

    def notes(self, kind: str) -> list[str]:
        return re.findall(rf"<!-- {kind}: (.+) -->", self.comments)

    def commands(self) -> list[tuple[int, str]]:
        """Each with its line. A backslash continues one."""
        return [(self.line + self.text.count("\n", 0, found.start()), found[0])
                for found in re.finditer(r"^ *[^\s#](?:.*\\\n)*.*", self.text, re.MULTILINE)]

    def save_in(self, folder: Path) -> None:
        """Does nothing unless its first line is a comment that names a file."""
        if name := FILE_NAME.match(self.text):
            path = folder / name[1]
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(self.text, encoding="utf-8")


def read(page: Path) -> str:
    return page.read_text(encoding="utf-8")


def blocks_of(text: str) -> list[Block]:
    return [Block(text.count("\n", 0, found.start(3)) + 1, found[2], found[3], found[1])
            for found in FENCE.finditer(text)]


def prose_of(text: str) -> str:
    return FENCE.sub("", text)


if __name__ == "__main__":
    for block in blocks_of(read(Path(sys.argv[1]))):
        block.save_in(Path(sys.argv[2]))
