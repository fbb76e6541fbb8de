"""Splits ESC/POS bytes into commands, for the simulator and the preview."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

TEXT = b""
NEW_LINE = b"\n"
STATUS = b"\x10\x04"
INITIALISE = b"\x1b@"
BOLD = b"\x1bE"
ALIGN = b"\x1ba"
FEED = b"\x1bd"
SLOT = b"\x1bt"
SIZE = b"\x1d!"
FUNCTION = b"\x1d("
CUT = b"\x1dV"
CONFIRM = b"\x1dr"
RASTER = b"\x1dv"

_PREFIXES = b"\x10\x1b\x1c\x1d"
_WITHOUT_ARGUMENT = (INITIALISE, b"\x1b2", b"\x1c.", b"\x1c&")
_TEXT_RUN = re.compile(rb"[\x20-\xff]+")


@dataclass(frozen=True, slots=True)
class Command:
    name: bytes
    arguments: bytes

    def __bytes__(self) -> bytes:
        return self.name + self.arguments


def split_commands(data: bytes) -> Iterator[Command]:
    """Stops before an incomplete command. One it does not know is taken to have one argument."""
    start = 0
    while start < len(data):
        if text := _TEXT_RUN.match(data, start):
            name, end = TEXT, text.end()
        elif data[start] in _PREFIXES:
            name = data[start : start + 2]
            end = start + 2 + _count_arguments(name, data[start + 2 : start + 8])
        else:
            name, end = data[start : start + 1], start + 1
        if end > len(data):
            return
        yield Command(name, data[start + len(name) : end])
        start = end


def _count_arguments(name: bytes, head: bytes) -> int:
    if name == RASTER:
        return 6 + int.from_bytes(head[2:4], "little") * int.from_bytes(head[4:6], "little")
    if name == FUNCTION:
        return 3 + int.from_bytes(head[1:3], "little")
    if name == CUT and head[:1] in (b"A", b"B"):
        return 2
    return 0 if name in _WITHOUT_ARGUMENT else 1
