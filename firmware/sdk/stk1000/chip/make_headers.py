#!/usr/bin/env python3
"""Usage: make_headers.py FOLDER

Writes the AP7000's C headers into FOLDER, from registers.txt and chip.txt beside this script.
"""

import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

Constants = dict[str, str]


@dataclass
class Field:
    name: str
    bit: int
    width: int

    @property
    def mask(self) -> int:
        return ((1 << self.width) - 1) << self.bit


@dataclass
class Register:
    name: str
    offset: int
    count: int  # 0 unless it is an array
    read_only: bool
    reset: int
    views: dict[str, list[Field]]  # A register with one layout has the one view "".


@dataclass
class Repeat:
    name: str
    count: int
    offset: int
    stride: int
    registers: list[Register] = field(default_factory=list)


@dataclass
class Block:
    name: str
    header: str
    registers: list[Register] = field(default_factory=list)
    repeats: list[Repeat] = field(default_factory=list)
    values: dict[str, dict[str, int]] = field(default_factory=dict)


def expand(word: str) -> list[str]:
    braces = re.search(r"\{(.*?)\}", word)
    if not braces:
        return [word]
    first, dots, last = braces[1].partition("..")
    parts = [str(i) for i in range(int(first), int(last) + 1)] if dots else braces[1].split(",")
    return [whole for part in parts for whole in expand(word.replace(braces[0], part, 1))]


def read_lines(name: str) -> Iterator[list[str]]:
    for line in Path(__file__).with_name(name).read_text().replace("\\\n", "").splitlines():
        if line and not line.startswith("#"):
            yield [whole for word in line.split() for whole in expand(word)]


def parse_number(text: str) -> int:
    """A number, or a pin such as PB20."""
    return 32 * "ABCDE".index(text[1]) + int(text[2:]) if text[0] == "P" else int(text, 0)


def enumeration(words: list[str]) -> dict[str, int]:
    numbers, number = {}, -1
    for word in words:
        name, _, given = word.partition("=")
        numbers[name] = number = parse_number(given) if given else number + 1
    return numbers


def parts_of(pattern: str, word: str) -> tuple[str, ...]:
    match = re.fullmatch(pattern, word)
    if not match:
        sys.exit(f"registers.txt: cannot read '{word}'")
    return match.groups("")


def parse_fields(words: list[str]) -> list[Field]:
    fields, free = [], 0
    for word in words:
        name, bit, width = parts_of(r"(\w+)(?:@(\d+))?(?:\+(\d+))?", word)
        fields.append(Field(name, int(bit or free), int(width or 1)))
        free = fields[-1].bit + fields[-1].width
    return fields


def add_registers(registers: list[Register], offset: int, names: list[str],
                  fields: list[Field]) -> None:
    for word in names:
        name, view, count, star, reset = parts_of(
            r"(\w+)(?:\.(\w+))?(?:\[(\d+)\])?(\*)?(?:=(\w+))?", word)
        if not registers or registers[-1].name != name:
            registers.append(
                Register(name, offset, int(count or 0), bool(star), int(reset or "0", 0), {}))
        registers[-1].views[view] = fields
        offset += 4 * int(count or 1)


def read_blocks() -> dict[str, Block]:
    blocks: dict[str, Block] = {}
    for keyword, *words in read_lines("registers.txt"):
        if keyword == "block":
            block = blocks[words[0]] = Block(words[0].strip("-"), words[1])
            registers = block.registers
        elif keyword == "repeat":
            count, offset, stride = map(parse_number, words[1:])
            block.repeats.append(Repeat(words[0], count, offset, stride))
            registers = block.repeats[-1].registers
        elif keyword == "end":
            registers = block.registers
        elif keyword == "embed":
            registers += [replace(each, name=words[1].strip("-") + each.name,
                                  offset=each.offset + parse_number(words[2]))
                          for each in blocks[words[0]].registers]
        else:
            colon = words.index(":")
            names, rest = words[:colon], words[colon + 1:]
            if keyword == "values":
                block.values |= dict.fromkeys(names, enumeration(rest))
            else:
                add_registers(registers, parse_number(keyword), names, parse_fields(rest))
    return blocks


def word_of(number: int) -> str:
    return f"0x{number:08x}"


def placed_registers(block: Block) -> Iterator[tuple[str, int, Register]]:
    """Each register's name and offset, with those in arrays numbered."""
    for register in block.registers:
        for i in range(register.count or 1):
            number = str(i) if register.count else ""
            yield register.name + number, register.offset + 4 * i, register
    for repeat in block.repeats:
        for i in range(repeat.count):
            start = repeat.offset + i * repeat.stride
            for register in repeat.registers:
                yield f"{register.name}{i}", start + register.offset, register


def field_constants(each: Field, values: dict[str, int]) -> Constants:
    name = each.name
    return {name: str(each.bit), f"{name}_MASK": word_of(each.mask),
            f"{name}_OFFSET": str(each.bit), f"{name}_SIZE": str(each.width),
            **{f"{name}_{value}": word_of(number) for value, number in values.items()}}


def block_constants(block: Block) -> Constants:
    full: Constants = {}
    short: defaultdict[str, set[str]] = defaultdict(set)
    for name, offset, register in placed_registers(block):
        fields = [each for view in register.views.values() for each in view]
        mask = 0
        for each in fields:
            mask |= each.mask
        full |= {name: word_of(offset), f"{name}_MASK": word_of(mask),
                 f"{name}_RESETVALUE": word_of(register.reset)}
        for each in fields:
            values = block.values.get(each.name, {})
            for suffix, value in field_constants(each, values).items():
                full[f"{name}_{suffix}"] = value
                short[suffix.upper()].add(value)
            for suffix, number in values.items():
                short[suffix].add(word_of(number))
    # A name may go without its register's, or its field's, wherever it has one meaning.
    unambiguous = {name: min(values) for name, values in short.items() if len(values) == 1}
    full = {name.upper(): value for name, value in full.items()}
    if not block.name:
        return full
    return {f"{block.name.upper()}_{name}": value for name, value in (unambiguous | full).items()}


def bit_fields(fields: list[Field]) -> list[str]:
    """The members, from the top bit down as on any big-endian machine."""
    members, top = [], 32
    for each in [*reversed(fields), Field("", 0, 0)]:
        if gap := top - each.bit - each.width:
            members.append(f"unsigned int : {gap};")
        if each.name:
            members.append(f"unsigned int {each.name} : {each.width};")
        top = each.bit
    return members


def braced(start: str, members: list[str], end: str = "") -> list[str]:
    return [start + " {", *("    " + member for member in members), f"}} {end}".strip() + ";"]


def typedef(kind: str, name: str, members: list[str]) -> list[str]:
    return [*braced(f"typedef {kind} avr32_{name}_t", members, f"avr32_{name}_t"), ""]


def has_bit_fields(register: Register) -> bool:
    return any(each.width < 32 for view in register.views.values() for each in view)


def register_type(block: Block, register: Register) -> list[str]:
    name = f"{block.name}_{register.name}".lstrip("_")
    if "" in register.views:
        return typedef("struct", name, bit_fields(register.views[""]))
    return typedef("union", name, [line for view, fields in register.views.items()
                                   for line in braced("struct", bit_fields(fields), view)])


def register_member(block: Block, register: Register) -> list[str]:
    const = "const " if register.read_only else ""
    declarator = register.name + (f"[{register.count}]" if register.count else "")
    word = [f"{const}unsigned long {declarator};"]
    if not has_bit_fields(register):
        return word
    fields = f"{const}avr32_{block.name}_{register.name}_t {declarator.upper()};"
    return braced("__extension__ union", [*word, fields])


def structure(block: Block, registers: list[Register], repeats: list[Repeat],
              size: int = 0) -> list[str]:
    pieces = [(each.offset, 4 * (each.count or 1), register_member(block, each))
              for each in registers]
    pieces += [(each.offset, each.count * each.stride,
                [f"avr32_{block.name}_{each.name}_t {each.name}[{each.count}];"])
               for each in repeats]
    pieces.sort()
    pieces.append((size, 0, []))
    members, free = [], 0
    for offset, length, lines in pieces:
        members += ["unsigned int : 32;"] * ((offset - free) // 4) + lines
        free = offset + length
    return members


def block_types(block: Block) -> list[str]:
    lines = []
    for register in block.registers + [each for it in block.repeats for each in it.registers]:
        if has_bit_fields(register):
            lines += register_type(block, register)
    for repeat in block.repeats:
        lines += typedef("struct", f"{block.name}_{repeat.name}",
                         structure(block, repeat.registers, [], repeat.stride))
    if block.name:
        lines += typedef("struct", block.name, structure(block, block.registers, block.repeats))
    return ["", "#ifndef __ASSEMBLER__", "", *lines, "#endif"]


def device_constants(name: str, block: str, address: str, *interrupts: str) -> Constants:
    constants = {f"{name}_ADDRESS": address}
    if block != "-":
        constants[name] = f"(*((volatile avr32_{block}_t*)AVR32_{name}_ADDRESS))"
    for interrupt in interrupts:
        suffix, group, line = (*re.split("[=.]", interrupt), "0")[:3]
        constants[f"{name}_{suffix}"] = str(32 * int(group) + int(line))
    return constants


def request_constants(chip: Constants) -> Constants:
    """The fields of the interrupt controller's request registers: a bit for each line."""
    constants: Constants = {}
    for group in range(int(chip["INTC_NUM_INT_GRPS"])):
        count = int(chip[f"INTC_NUM_IRQS_PER_GRP{group}"])
        constants[f"INTC_IRR{group}_MASK"] = word_of((1 << count) - 1)
        for line in range(count):
            request = Field(f"INTC_IRR{group}_IREQUEST{32 * group + line}", line, 1)
            constants |= field_constants(request, {})
    return constants


def chip_constants() -> Constants:
    constants: Constants = {}
    for keyword, name, *words in read_lines("chip.txt"):
        if keyword == "memory":
            constants |= {f"{name}_ADDRESS": words[0], f"{name}_SIZE": words[1],
                          name: f"((unsigned char*)AVR32_{name}_ADDRESS)"}
        elif keyword == "device":
            constants |= device_constants(name, *words)
        elif keyword == "groups":
            constants["INTC_NUM_INT_GRPS"] = str(len(words) + 1)
            for group, count in enumerate([name, *words]):
                constants[f"INTC_NUM_IRQS_PER_GRP{group}"] = count
        elif keyword == "pins":
            for signal, pin in enumeration(words[1:]).items():
                constants[f"{name}_{signal}_PIN"] = str(pin)
                if words[0] != "-":
                    constants[f"{name}_{signal}_FUNCTION"] = str("AB".index(words[0]))
        else:
            for suffix, number in enumeration(words).items():
                constants[f"{name}_{suffix}".removeprefix("-_")] = str(number)
    return constants


def write_header(folder: Path, name: str, includes: list[str], constants: Constants,
                 types: list[str]) -> None:
    # The guards are Atmel's, so a project's own copy of a header can stand in for ours.
    guard = f"AVR32_{name.upper()}_H_INCLUDED"
    lines = ["/* Generated by Tonebench from its description of the AP7000. */", "",
             f"#ifndef {guard}", f"#define {guard}", "",
             *(f"#include <avr32/{include}.h>" for include in includes), "",
             *(f"#define AVR32_{key} {value}" for key, value in sorted(constants.items())),
             *types, "", "#endif", ""]
    (folder / f"{name}.h").write_text("\n".join(lines))


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    blocks, chip = read_blocks().values(), chip_constants()
    for block in blocks:
        constants = block_constants(block)
        if block.name == "intc":
            constants |= request_constants(chip)
        write_header(folder, block.header, ["abi"], constants, block_types(block))
    write_header(folder, "ap7000", [block.header for block in blocks], chip, [])


if __name__ == "__main__":
    main()
