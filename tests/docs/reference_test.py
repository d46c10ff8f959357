"""The manual's links lead somewhere, and its reference pages agree with the program."""

import json
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

from manual import PAGES, ROOT, prose_of, read
from shell import BIN

DOCS = ROOT / "docs"
OPTION = re.compile(r"(?<![\w-])--?[a-z][a-z-]*")


def ask(*words: str | Path) -> str:
    return subprocess.run([BIN / "tonebench", *words], check=True, capture_output=True,
                          stdin=subprocess.DEVNULL, encoding="utf-8").stdout


def links_of(page: Path) -> list[str]:
    text = re.sub(r"`[^`\n]*`", "", prose_of(read(page)))
    return [link for link in re.findall(r"\]\(([^)\s]+)\)", text) if "://" not in link]


def anchors_of(page: Path) -> set[str]:
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
            for heading in re.findall(r"^#+ (.*)", prose_of(read(page)), re.MULTILINE)}


def code_in(text: str) -> list[str]:
    return re.findall(r"`([^`]+)`", prose_of(text))


def options_of(command: str) -> set[str]:
    rows = re.findall(r"^  (-\S+)", ask(command, "--help"), re.MULTILINE)
    return set(OPTION.findall(" ".join(rows))) - {"-h", "--help"}


def commands() -> list[str]:
    return re.findall(r"^  (\w+)", ask("--help").partition("Subcommands:")[2], re.MULTILINE)


class Links(unittest.TestCase):
    maxDiff = None

    def test_every_link_and_anchor_exists(self) -> None:
        broken = []
        for page in PAGES:
            for link in links_of(page):
                name, _, anchor = link.partition("#")
                target = page.parent / name if name else page
                if not target.exists() or anchor and anchor not in anchors_of(target):
                    broken.append(f"{page.name}: {link}")
        self.assertEqual(broken, [])

    def test_the_readme_lists_every_page(self) -> None:
        listed = {ROOT / link for link in links_of(PAGES[0])}
        self.assertEqual([page.name for page in PAGES[1:] if page not in listed], [])

    def test_every_picture_is_shown(self) -> None:
        shown = {page.parent / link for page in PAGES for link in links_of(page)}
        self.assertEqual([file.name for file in DOCS.glob("*.png") if file not in shown], [])

    def test_every_source_file_that_is_named_exists(self) -> None:
        source = re.compile(r"(boards|cli|cmake|firmware|gui|packaging|scripts|sim|tests)/[\w./-]*")
        missing = [f"{page.name}: {code}" for page in PAGES for code in code_in(read(page))
                   if source.fullmatch(code) and not re.search("BOARD|NAME", code)
                   and not (ROOT / code).exists()]
        self.assertEqual(missing, [])


class Reference(unittest.TestCase):
    def test_each_command_has_a_row_for_each_option_and_no_other(self) -> None:
        parts = re.split(r"^## (.*)", read(DOCS / "command.md"), flags=re.MULTILINE)
        sections = dict(zip(parts[1::2], parts[2::2]))
        self.assertEqual(list(sections), commands())
        for command, text in sections.items():
            rows = re.findall(r"^\| (`-.*?) \| ", text, re.MULTILINE)
            self.assertEqual(set(OPTION.findall(" ".join(rows))), options_of(command), command)

    def test_commands_within_sentences_use_options_that_exist(self) -> None:
        known = {command: options_of(command) | {"--help"} for command in commands()}
        for page in PAGES:
            for code in code_in(read(page)):
                if command := re.match(r"tonebench (\w+)", code):
                    if command[1].islower():
                        self.assertLessEqual(set(OPTION.findall(code)), known[command[1]], code)

    def test_every_board_has_its_page_with_its_settings(self) -> None:
        for board in (folder.parent.name for folder in ROOT.glob("boards/*/CMakeLists.txt")):
            page = DOCS / f"{board}.md"
            self.assertLessEqual({"modelled", "not-modelled", "estimated"}, anchors_of(page), board)
            table = read(page).partition("## Settings")[2].partition("\n## ")[0]
            listed = ask("list", board).partition("Settings")[2].partition("\n\n")[0]
            self.assertEqual(re.findall(r"^\| `(\w+)` \| `(\w+)`", table, re.MULTILINE),
                             re.findall(r"^  (\w+) .*default: (\w+)", listed, re.MULTILINE))

    def test_all_bundled_firmware_is_described(self) -> None:
        names = {image.stem for image in BIN.parent.glob("share/tonebench/firmware/*/*.elf")}
        self.assertIn("jukebox", names)
        self.assertEqual(names - set(code_in(read(DOCS / "firmware.md"))), set())

    def test_every_field_of_a_report_is_described(self) -> None:
        fields: set[str] = set()
        with tempfile.TemporaryDirectory() as scratch:
            report = Path(scratch) / "report.json"
            for run in ("piano-O0 --press SW2@100ms+1s --scope PB2", "wavetable", "polysynth"):
                ask("run", *run.split(), "--headless", "--for", "300ms", "--report", report)
                json.loads(read(report), object_hook=fields.update)
        self.assertIn("advice", fields)
        described = set(re.findall(r"\w+", " ".join(code_in(read(DOCS / "reports.md")))))
        # Indicators and pins are named in capitals.
        self.assertEqual(set(filter(str.islower, fields)) - described, set())


if __name__ == "__main__":
    unittest.main()
