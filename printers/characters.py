"""Any Unicode text, reduced to what a code page can print and a printer cannot obey."""

import re
import unicodedata
from functools import lru_cache

NO_BREAK_SPACE = "\u00a0"

_SUBSTITUTES = {
    character: substitute
    for characters, substitute in {
        "«»„“”‟″": '"',
        "‘’‚‛′ʼ‹›": "'",
        "−": "-",
        "•◦▪●‣": "·",
        "×✕✖": "x",
        "⁄∕÷": "/",
        "★☆": "*",
        "✓✔": "+",
        "→": "->",
        "←": "<-",
        "≤": "<=",
        "≥": ">=",
        "≈": "~",
        "±": "+/-",
        "©": "(c)",
        "®": "(R)",
        "€": "EUR",
        "§": "п.",
        "ß": "ss",
        "і": "i",
        "І": "I",
        "ґ": "г",
        "Ґ": "Г",
    }.items()
    for character in characters
}


def clean(text: str) -> str:
    """Composes letters, drops invisible characters, and leaves two kinds of space and `\\n`."""
    lines = ("".join(map(_clean_character, line)) for line in text.splitlines())
    return unicodedata.normalize("NFC", "\n".join(lines))


def fit_code_page(text: str, code_page: str) -> str:
    """Cleans `text` and spells out whatever the code page lacks."""
    text = re.sub(r"(?<=\d)₽", f"{NO_BREAK_SPACE}₽", clean(text))
    text = re.sub(r"₽\.?", "руб.", text)
    return "".join(_fit_character(character, code_page) for character in text)


def _clean_character(character: str) -> str:
    if character in "\u00a0\u2007\u2009\u202f":  # The thin space groups digits too.
        return NO_BREAK_SPACE
    category = unicodedata.category(character)
    if category == "Zs" or character == "\t":
        return " "
    return "" if category.startswith("C") else character


@lru_cache(maxsize=1024)
def _fit_character(character: str, code_page: str) -> str:
    if character.encode(code_page, "ignore"):
        return character
    if character in _SUBSTITUTES:
        return _SUBSTITUTES[character]
    category = unicodedata.category(character)
    if category == "Pd":
        return "-"
    parts = unicodedata.normalize("NFKD", character)
    if parts != character:
        # Keeps 1½ from reading as 11/2.
        gap = NO_BREAK_SPACE if "⁄" in parts else ""
        return gap + "".join(_fit_character(part, code_page) for part in parts)
    # An accent or an emoji can go unsaid; a missing letter must show.
    return "" if category in ("Mn", "Me", "Sk", "So") else "?"
