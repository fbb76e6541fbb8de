"""Finds a campaign's words in the name of goods."""

import re
import unicodedata
from collections.abc import Iterable

_WORD = re.compile(r"[^\W\d_]+\*?|\d+")


def _words(text: str) -> list[str]:
    return _WORD.findall(unicodedata.normalize("NFKC", text).casefold().replace("ё", "е"))


class NamePatterns:
    """Whole words in a row, in any case. A word that ends in `*` matches any ending."""

    def __init__(self, patterns: Iterable[str]) -> None:
        spelled = []
        for pattern in patterns:
            words = _words(pattern)
            if not words:
                raise ValueError(f"{pattern!r} holds no word; write one, such as 'сигарет*'")
            spelled.append(" ".join(word.replace("*", r"\S*") for word in words))
        self._expression = re.compile(rf"(?<!\S)(?:{'|'.join(spelled)})(?!\S)")

    def found_in(self, name: str) -> bool:
        return self._expression.search(" ".join(_words(name.replace("*", " ")))) is not None
