"""How one text of a campaign differs from another, line by line."""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from typing import Literal, NamedTuple

CONTEXT_LINES = 2
# Matching is quadratic at worst. Past this, the middle is shown as replaced whole.
MAX_MATCHED_LINES = 2000
MAX_COMPARISONS = 100_000  # past this, lines that recur often are not matched by themselves


class Difference(NamedTuple):
    kind: Literal["place", "same", "removed", "added"]
    text: str  # of a place, its table's heading
    number: int  # in the new text, from 1


def _common(first: Sequence[str], second: Sequence[str]) -> int:
    pairs = enumerate(zip(first, second, strict=False))
    return next((n for n, (a, b) in pairs if a != b), min(len(first), len(second)))


def _changes(old: list[str], new: list[str]) -> list[tuple[int, int, int, int]]:
    head = _common(old, new)
    tail = _common(old[head:][::-1], new[head:][::-1])
    before, after = old[head : len(old) - tail], new[head : len(new) - tail]
    if max(len(before), len(after)) > MAX_MATCHED_LINES:
        return [(head, head + len(before), head, head + len(after))]
    is_large = len(before) * len(after) > MAX_COMPARISONS
    steps = SequenceMatcher(None, before, after, autojunk=is_large).get_opcodes()
    return [(head + a, head + b, head + c, head + d) for tag, a, b, c, d in steps if tag != "equal"]


def differences(old_text: str, new_text: str) -> Iterator[Difference]:
    old, new = old_text.splitlines(), new_text.splitlines()
    changes, shown, table, seen = _changes(old, new), 0, "", 0
    for index, (old_start, old_end, start, end) in enumerate(changes):
        table = next((x for x in reversed(new[seen:start]) if x.startswith("[")), table)
        seen, first = start, max(shown, start - CONTEXT_LINES)
        if first > shown or not index:
            yield Difference("place", table, start + 1)
        following = changes[index + 1][2] if index + 1 < len(changes) else len(new)
        shown = min(following, end + CONTEXT_LINES)
        yield from (Difference("same", new[n], n + 1) for n in range(first, start))
        yield from (Difference("removed", line, start + 1) for line in old[old_start:old_end])
        yield from (Difference("added", new[n], n + 1) for n in range(start, end))
        yield from (Difference("same", new[n], n + 1) for n in range(end, shown))
