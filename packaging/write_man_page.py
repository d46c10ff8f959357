"""Writes the man page from the program's own help. Usage: write_man_page.py TONEBENCH FILE"""

import re
import subprocess
import sys
from pathlib import Path


def escaped(text: str) -> str:
    return "\\&" + text.replace("\\", "\\e").replace("-", "\\-").replace("'", "\\(aq")


def requests_for(help_text: str) -> list[str]:
    """Rows of options become tagged paragraphs, and all else keeps its lines."""
    requests = []
    for paragraph in help_text.strip().split("\n\n"):
        heading, _, body = paragraph.partition("\n")
        if heading not in ("Positionals:", "Options:", "Subcommands:"):
            requests += [".PP", ".nf", *map(escaped, paragraph.splitlines()), ".fi"]
            continue
        for row in re.split(r"\n(?=  \S)", body):
            name, *text = re.split(r"\s{2,}", row.strip())
            if "--help" not in name:
                requests += [".TP", ".B " + escaped(name), escaped(" ".join(text))]
    return requests


def main(program: str, path: str) -> None:
    def ask(*words: str) -> str:
        return subprocess.check_output([program, *words], text=True)

    overview = ask("--help")
    lines = [f'.TH TONEBENCH 1 "" "{ask("--version").strip()}"',
             ".SH NAME", "tonebench \\- cycle-level simulator for audio firmware",
             ".SH DESCRIPTION", *requests_for(overview)]
    for command in re.findall(r"^  (\w+)", overview.partition("Subcommands:")[2], re.MULTILINE):
        lines += [f".SH TONEBENCH {command.upper()}", *requests_for(ask(command, "--help"))]
    lines += [".SH SEE ALSO", "The manual, in share/doc/tonebench/ of the installation."]
    Path(path).write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
