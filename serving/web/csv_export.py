"""CSV as Russian Excel opens it: UTF-8 with a BOM, semicolons and decimal commas."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal

from serving.web.cells import Cell

CHUNK_CHARACTERS = 32_000

_FORMULA = re.compile(r"[\t\r\n]|\s*[-=+@＝＋－＠]")
# What Excel would round, strip of its zeros or take for a date. Short whole numbers are safe.
_NUMBER_LIKE = re.compile(r"(?![1-9][0-9]{0,8}\Z)\s*[.,(]?[0-9][-+0-9\s.,:/%eEеЕ)]*")


def _text(cell: Cell) -> str:
    if isinstance(cell, str):
        if _FORMULA.match(cell):
            return f"'{cell}"
        # A tab after it is not seen, and makes the cell text. The usual ="…" is a formula.
        return f"{cell}\t" if _NUMBER_LIKE.fullmatch(cell) else cell
    if isinstance(cell, Decimal):
        return f"{cell:f}".replace(".", ",")
    if isinstance(cell, date):
        return f"{cell:%d.%m.%Y %H:%M:%S}" if isinstance(cell, datetime) else f"{cell:%d.%m.%Y}"
    return "" if cell is None else str(cell)


def csv_chunks(headings: Sequence[str], rows: Iterable[Sequence[Cell]]) -> Iterator[bytes]:
    text = io.StringIO()
    text.write("\ufeff")
    # All is quoted, so that a program which splits at commas or tabs starts no cell inside a text.
    writer = csv.writer(text, delimiter=";", quoting=csv.QUOTE_ALL)
    writer.writerow(map(_text, headings))
    for row in rows:
        writer.writerow(map(_text, row))
        if text.tell() >= CHUNK_CHARACTERS:
            yield text.getvalue().encode(errors="replace")
            text.seek(0)
            text.truncate()
    yield text.getvalue().encode(errors="replace")
