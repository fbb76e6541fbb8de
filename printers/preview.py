"""Reads a job's bytes back, as the text or the picture that the paper would show."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from importlib.resources import files
from io import BytesIO

from PIL import Image, ImageDraw, ImageFont, ImageOps

from printers import commands
from printers.pictures import enlarge, qr_modules
from printers.settings import CHARACTER_WIDTH_DOTS, EPSON_SLOTS, PAPER_COLUMNS

_EPSON_CODE_PAGES: Mapping[int, str] = {slot: name for name, slot in EPSON_SLOTS.items()}
_CHARACTER_HEIGHT_DOTS = 24
_LINE_HEIGHT_DOTS = 30
_MARGIN_DOTS = 32


@dataclass(frozen=True, slots=True)
class _Style:
    slot: int = 0
    align: int = 0  # Left, centre and right are 0, 1 and 2.
    bold: bool = False
    across: int = 1
    down: int = 1
    qr_module_dots: int = 3


@dataclass(frozen=True, slots=True)
class _Row:
    style: _Style
    text: str
    picture: Image.Image | None = None


def printed_text(job: bytes, code_pages: Mapping[int, str] = _EPSON_CODE_PAGES) -> str:
    """The lines without their alignment. A QR code reads `[QR data]`, a picture `[image]`.

    `code_pages` says what the printer keeps in each slot. Any other slot holds CP437.
    """
    return "\n".join(row.text for row in _read_rows(job, code_pages)).rstrip("\n")


def render(
    job: bytes, paper_mm: int = 80, code_pages: Mapping[int, str] = _EPSON_CODE_PAGES
) -> Image.Image:
    """The slip at one pixel a dot, in the style that each of its lines ends with."""
    width_dots = PAPER_COLUMNS[paper_mm] * CHARACTER_WIDTH_DOTS
    rows = list(_read_rows(job, code_pages))
    while rows and not rows[-1].text:
        rows.pop()
    strips = [(row.style.align, strip) for row in rows for strip in _draw(row, width_dots)]
    paper = Image.new("L", (width_dots, sum(strip.height for _, strip in strips)), 255)
    top = 0
    for align, strip in strips:
        paper.paste(strip, (max(0, width_dots - strip.width) * align // 2, top))
        top += strip.height
    return ImageOps.expand(paper, _MARGIN_DOTS, 255)


def _read_rows(job: bytes, code_pages: Mapping[int, str]) -> Iterator[_Row]:
    style, line, qr_data = _Style(), "", b""
    for command in commands.split_commands(job):
        name, arguments = command.name, command.arguments
        if name == commands.TEXT:
            line += arguments.decode(code_pages.get(style.slot, "cp437"), "replace")
        elif name in (commands.NEW_LINE, commands.FEED):
            for _ in range(arguments[0] if arguments else 1):
                yield _Row(style, line)
                line = ""
        elif name == commands.RASTER and len(arguments) > 6:
            width_bytes = int.from_bytes(arguments[2:4], "little")
            size = (width_bytes * 8, len(arguments[6:]) // width_bytes)
            yield _Row(style, "[image]", Image.frombytes("1", size, arguments[6:], "raw", "1;I"))
        elif name == commands.FUNCTION and arguments[3:6] == b"1P0":
            qr_data = arguments[6:]
        elif name == commands.FUNCTION and arguments[3:6] == b"1Q0" and qr_data:
            picture = enlarge(qr_modules(qr_data), style.qr_module_dots, style.qr_module_dots)
            yield _Row(style, f"[QR {qr_data.decode(errors='replace')}]", picture)
        else:
            style = _restyle(style, name, arguments)


def _restyle(style: _Style, name: bytes, arguments: bytes) -> _Style:
    value = arguments[-1] if arguments else 0
    match name:
        case commands.INITIALISE:
            return _Style()
        case commands.SLOT:
            return replace(style, slot=value)
        case commands.ALIGN:
            return replace(style, align=value % 3)
        case commands.BOLD:
            return replace(style, bold=bool(value & 1))
        case commands.SIZE:
            return replace(style, across=(value >> 4 & 7) + 1, down=(value & 7) + 1)
        case commands.FUNCTION if arguments[3:5] == b"1C" and 1 <= value <= 16:
            return replace(style, qr_module_dots=value)
        case _:
            return style


def _draw(row: _Row, width_dots: int) -> Iterator[Image.Image]:
    if row.picture is not None:
        yield row.picture
        return
    style = row.style
    cell_dots = CHARACTER_WIDTH_DOTS * style.across
    columns = width_dots // cell_dots
    height_dots = _LINE_HEIGHT_DOTS + _CHARACTER_HEIGHT_DOTS * (style.down - 1)
    # A printer breaks an overlong line wherever the paper ends.
    for start in range(0, len(row.text) or 1, columns):
        text = row.text[start : start + columns]
        strip = Image.new("L", (len(text) * cell_dots, height_dots), 255)
        for column, character in enumerate(text):
            strip.paste(_glyph(character, style), (column * cell_dots, 0))
        yield strip


@lru_cache(maxsize=1024)
def _glyph(character: str, style: _Style) -> Image.Image:
    # Drawn large and then shrunk, so that double-size letters are not blocks.
    cell = Image.new("L", (CHARACTER_WIDTH_DOTS * 4, _CHARACTER_HEIGHT_DOTS * 4), 255)
    for shift in (-2, 2) if style.bold else (0,):
        ImageDraw.Draw(cell).text((shift, 0), character, 0, _font())
    return cell.resize((CHARACTER_WIDTH_DOTS * style.across, _CHARACTER_HEIGHT_DOTS * style.down))


@cache
def _font() -> ImageFont.FreeTypeFont:
    # python-escpos needs python-barcode, which ships this font, so no system font is needed.
    font = files("barcode").joinpath("fonts", "DejaVuSansMono.ttf").read_bytes()
    return ImageFont.truetype(BytesIO(font), 80)
