"""Breaks a slip's blocks into lines of a given width."""

import textwrap
from collections.abc import Callable

from printers.characters import NO_BREAK_SPACE
from printers.slip import CodePageSample, Gap, Pair, Rule, Text

SAMPLE_WORDS = "Съешь ещё ёлку №5"


def lay_out(
    block: Text | Pair | Rule | Gap, columns: int, spell: Callable[[str], str]
) -> list[Text]:
    """One `Text` a printed line. `spell` comes first, because it changes lengths."""
    match block:
        case Text(text, align, bold, large):
            text = spell(text)
            # A code or a sum reads better small than broken in two.
            large = large and all(len(word) <= columns // 2 for word in _split_words(text))
            lines = _wrap(text, columns // 2 if large else columns)
            return [Text(line, align, bold, large) for line in lines]
        case Pair(left, right, bold):
            return [Text(line, bold=bold) for line in _pair(spell(left), spell(right), columns)]
        case Rule():
            return [Text("-" * columns)]
        case Gap():
            return [Text("")]


def sample_line(sample: CodePageSample) -> str:
    return f"{sample.code_page:<6} {sample.slot:>3}: {SAMPLE_WORDS}"


def _split_words(text: str) -> list[str]:
    return text.replace("\n", " ").split(" ")


def _wrap(text: str, columns: int) -> list[str]:
    return [
        line.replace(NO_BREAK_SPACE, " ")
        for paragraph in text.split("\n")
        for line in textwrap.wrap(paragraph, columns, break_on_hyphens=False) or [""]
    ]


def _pair(left: str, right: str, columns: int) -> list[str]:
    labels, values = _wrap(left, columns), _wrap(right, columns)
    if len(labels[-1]) + 1 + len(values[0]) <= columns:
        label = labels.pop()
        values[0] = label + values[0].rjust(columns - len(label))
    return labels + [value.rjust(columns) for value in values]
