"""Goods as rules see them: every spelling of a category, brand or code folded to one."""

import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

MAX_CATEGORY_DEPTH = 10

_FOLDED_LETTERS = str.maketrans("ё‐‑‒–—−", "е------")


class Goods(NamedTuple):
    sku: str
    barcodes: tuple[str, ...]
    categories: tuple[str, ...]  # the narrowest first
    brand: str
    name: str


def fold(text: str) -> str:
    """Drops what people vary without meaning to: case, spacing, ё and the kind of dash."""
    if text.isascii():
        return "".join(text.lower().split())
    plain = unicodedata.normalize("NFKC", text).casefold().translate(_FOLDED_LETTERS)
    return "".join(plain.split())


def fold_barcode(barcode: str) -> str:
    """An EAN-13 and the GTIN-14 of a marking code differ only in leading zeros."""
    return barcode.strip().lstrip("0")


def category_keys(path: str) -> tuple[str, ...]:
    """Every name that `Техника/Часы` answers to. A name may itself hold a slash: `Соки/воды`."""
    parts = [part for part in fold(path).split("/") if part][-MAX_CATEGORY_DEPTH:]
    return tuple(
        "/".join(parts[start:end]) for end in range(len(parts), 0, -1) for start in range(end)
    )


def describe(
    sku: str = "", barcodes: Iterable[str] = (), category: str = "", brand: str = "", name: str = ""
) -> Goods:
    return Goods(
        fold(sku), tuple(map(fold_barcode, barcodes)), category_keys(category), fold(brand), name
    )
