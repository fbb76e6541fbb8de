"""What a cell of an export may hold. Text is always text, however like a number it looks."""

from datetime import date
from decimal import Decimal

Cell = str | int | Decimal | date | None  # a datetime goes out as its wall clock


def roubles(kopecks: int) -> Decimal:
    return Decimal(kopecks).scaleb(-2)
