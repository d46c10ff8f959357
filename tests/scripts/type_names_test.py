"""No two types of one namespace share a name.

The linker would silently give both the constructors and the destructor of one of them.
"""

import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
FOLDERS = ["boards", "cli", "firmware/toolchain", "gui", "sim", "tests/support"]
OPENING = re.compile(r"namespace ?([\w:]*) \{$")
DEFINITION = re.compile(r"(?:struct|class|enum class|enum) (\w+)(?: final)? (?::|\{)")


def types_in(file: Path) -> Iterator[str]:
    """Those that other files can see, with their namespaces. It relies on clang-format."""
    namespaces: list[str] = []
    for line in file.read_text(encoding="utf-8").splitlines():
        if opening := OPENING.match(line):
            namespaces.append(opening[1])
        elif line.startswith("} // namespace") and namespaces:
            namespaces.pop()
        elif (definition := DEFINITION.match(line)) and all(namespaces):
            yield "::".join([*namespaces, definition[1]])


def main() -> int:
    homes: defaultdict[str, set[str]] = defaultdict(set)
    for folder in FOLDERS:
        for file in (ROOT / folder).rglob("*"):
            if file.suffix in (".h", ".cpp"):
                for name in types_in(file):
                    homes[name].add(str(file.relative_to(ROOT)))
    assert "tonebench::Simulation" in homes
    clashes = {name: files for name, files in homes.items() if len(files) > 1}
    for name, files in clashes.items():
        print(f"{name} is defined in {' and '.join(sorted(files))}; rename one")
    return 1 if clashes else 0


if __name__ == "__main__":
    sys.exit(main())
