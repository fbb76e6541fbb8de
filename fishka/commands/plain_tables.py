"""Tables in a terminal."""

from collections.abc import Iterable, Sequence


def printable(value: object) -> str:
    """A till's or a file's text must not steer the terminal."""
    return "".join(c if c.isprintable() else " " for c in ("-" if value is None else str(value)))


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]], words: int = 1) -> None:
    """The first `words` columns stand to the left, and the figures after them to the right."""
    lines = [list(map(printable, row)) for row in (headings, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        cells = (
            cell.ljust(width) if place < words else cell.rjust(width)
            for place, (cell, width) in enumerate(zip(line, widths, strict=True))
        )
        print("  ".join(cells).rstrip())
