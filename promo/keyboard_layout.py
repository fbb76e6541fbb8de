"""Undoes the Russian keyboard layout, which garbles what a keyboard-wedge scanner types."""

import re

_US = "qwertyuiop[]asdfghjkl;'zxcvbnm,./`" + 'QWERTYUIOP{}ASDFGHJKL:"ZXCVBNM<>?~@#$^&|'
_RU = "йцукенгшщзхъфывапролджэячсмитьбю.ё" + 'ЙЦУКЕНГШЩЗХЪФЫВАПРОЛДЖЭЯЧСМИТЬБЮ,Ё"№;:?/'
_TO_US = str.maketrans(_RU, _US)
_RUSSIAN_LETTER = re.compile("[а-яА-ЯёЁ]")


def to_us_layout(text: str) -> str:
    """What the same keys give under the US layout.

    Both layouts have `. , ? " ; : /`, on different keys, so text with no Russian letter stays.
    """
    return text.translate(_TO_US) if _RUSSIAN_LETTER.search(text) else text


def to_us_lower_case(text: str) -> str:
    """The same, for codes in which case means nothing.

    Case goes first: Caps Lock turns ю (the full stop's key) into Ю, which would come back as `>`.
    """
    return to_us_layout(text.lower())
