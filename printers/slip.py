"""What a slip says, apart from how any one printer is told to print it."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, slots=True)
class Text:
    """A paragraph, wrapped by words. `large` doubles the width and the height."""

    text: str
    align: Literal["left", "center", "right"] = "left"
    bold: bool = False
    large: bool = False


@dataclass(frozen=True, slots=True)
class Pair:
    """A label on the left and its value on the right."""

    left: str
    right: str
    bold: bool = False


@dataclass(frozen=True, slots=True)
class Rule:
    """A line across the paper."""


@dataclass(frozen=True, slots=True)
class Gap:
    """An empty line."""


@dataclass(frozen=True, slots=True)
class QrCode:
    data: str


Block = Text | Pair | Rule | Gap | QrCode


@dataclass(frozen=True, slots=True)
class Slip:
    blocks: tuple[Block, ...]
