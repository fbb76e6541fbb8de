"""What a slip says, apart from how any one printer is told to print it."""

from dataclasses import dataclass
from typing import Literal

from promo.errors import InputError

CodePage = Literal["cp866", "cp1251"]

BLOCKS_MAX = 1000
SLIP_CHARACTERS_MAX = 50_000
# What still fits 58 mm paper at three dots a module.
QR_BYTES_MAX = 512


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
    """`as_image` sends a picture even to a printer that draws QR codes itself."""

    data: str
    as_image: bool = False

    def __post_init__(self) -> None:
        try:
            size_bytes = len(self.data.encode())
        except UnicodeEncodeError:
            raise InputError("the text of a QR code is not valid Unicode") from None
        if not 1 <= size_bytes <= QR_BYTES_MAX:
            raise InputError(f"a QR code holds 1 to {QR_BYTES_MAX} bytes, not {size_bytes}")


@dataclass(frozen=True, slots=True)
class CodePageSample:
    """A line of Russian in a code page and slot of its own, whatever the settings say."""

    code_page: CodePage
    slot: int


Block = Text | Pair | Rule | Gap | QrCode | CodePageSample


@dataclass(frozen=True, slots=True)
class Slip:
    blocks: tuple[Block, ...]

    def __post_init__(self) -> None:
        if len(self.blocks) > BLOCKS_MAX:
            raise InputError(f"a slip holds at most {BLOCKS_MAX} blocks, not {len(self.blocks)}")
        characters = sum(map(_count_characters, self.blocks))
        if characters > SLIP_CHARACTERS_MAX:
            raise InputError(
                f"a slip holds at most {SLIP_CHARACTERS_MAX} characters, not {characters}"
            )


def _count_characters(block: Block) -> int:
    match block:
        case Text(text) | QrCode(text):
            return len(text)
        case Pair(left, right):
            return len(left) + len(right)
        case _:
            return 0
