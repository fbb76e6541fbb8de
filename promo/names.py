"""Finds a campaign's words in the name of goods, as tills and receipts write it."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

# Tills mix the two alphabets in one word, so letters that look alike are one letter.
_LOOK_ALIKES = str.maketrans("авекмнорстухё", "abekmhopctyxe")
_TWINS = "авекмнорстухabekmhopctyx"
_LATIN_ACCENT = re.compile(r"(?<=[a-zA-Z])[\u0300-\u036f]+")
_WORD = re.compile(r"([^\W\d_]+|\d+)([*./]?)")
_SCRIPT_RUN = re.compile(r"[a-z]+|[^a-z]+")
_CAPITAL_INSIDE = re.compile(r"(?<=[a-zа-яё]{2})(?=[A-ZА-ЯЁ])")

MAX_PATTERN_WORDS = 12
SHORTEST_STEM = 4
SHORTEST_STEM_IN_PHRASE = 3
LONGEST_PARTICLE = 3  # such as "del" or "для", which a receipt may drop
REMEMBERED_WORDS = 20_000


class _Word(NamedTuple):
    letters: str
    mark: str  # what follows it: "." or "/" after an abbreviation, "*" in a pattern
    is_latin: bool


def _split_alphabets(word: str) -> list[str]:
    """`чайtess` is two words. `kефир` is one: its `k` is a slip for the Russian letter."""
    runs: list[str] = _SCRIPT_RUN.findall(word)
    return runs if all(run.strip(_TWINS) for run in runs) else [word]


def _words(text: str) -> list[_Word]:
    bare = _LATIN_ACCENT.sub("", unicodedata.normalize("NFKD", text))
    words = []
    for word, mark in _WORD.findall(unicodedata.normalize("NFC", bare).casefold()):
        *heads, last = _split_alphabets(word)
        words += [_Word(head.translate(_LOOK_ALIKES), "", head.isascii()) for head in heads]
        words.append(_Word(last.translate(_LOOK_ALIKES), mark, last.isascii()))
    return words


@lru_cache(maxsize=64)  # one name is put to many selectors in a row
def _readings(name: str) -> list[list[_Word]]:
    return [_words(spelling) for spelling in {name, _CAPITAL_INSIDE.sub(" ", name)}]


def _is_whole(seen: _Word, wanted: _Word) -> bool:
    if wanted.mark == "*":
        return seen.letters.startswith(wanted.letters)
    return seen.letters == wanted.letters


def _is_stem(seen: _Word, wanted: _Word) -> bool:
    return wanted.letters.isalpha() and wanted.letters.startswith(seen.letters)


def _matches_word(seen: _Word, wanted: _Word) -> bool:
    if _is_whole(seen, wanted):
        return True
    kept, full = len(seen.letters), len(wanted.letters)
    if kept < SHORTEST_STEM or not _is_stem(seen, wanted):
        return False
    if seen.mark == ".":
        return 2 * kept >= full
    # Without a point, a Russian stem is too often a word of its own: печень, печенье.
    return wanted.is_latin and kept > SHORTEST_STEM and 4 * kept >= 3 * full


def _may_be_dropped(particle: _Word, following: _Word) -> bool:
    return particle.letters.isalpha() and len(following.letters) > LONGEST_PARTICLE


def _letters_kept(seen: Sequence[_Word], wanted: Sequence[_Word]) -> list[int] | None:
    """Of each word of a phrase that begins `seen`, how many letters are there."""
    kept: list[int] = []
    for number, word in enumerate(wanted, 1):
        here = seen[len(kept)] if len(kept) < len(seen) else None
        is_particle = 1 < number < len(wanted) and len(word.letters) <= LONGEST_PARTICLE
        if here and _is_whole(here, word):
            kept.append(len(word.letters))
        elif (
            here
            and _is_stem(here, word)
            and (len(here.letters) >= SHORTEST_STEM_IN_PHRASE or here.mark or is_particle)
        ):
            kept.append(len(here.letters))
        elif not (is_particle and _may_be_dropped(word, wanted[number])):
            return None
    return kept


def _matches_phrase(seen: Sequence[_Word], wanted: Sequence[_Word]) -> bool:
    whole = "".join(word.letters for word in wanted)
    if seen[0].letters == whole and whole.isalpha():
        return True
    kept = _letters_kept(seen, wanted)
    return kept is not None and (
        sum(kept) == len(whole) or (max(kept) >= SHORTEST_STEM and 5 * sum(kept) >= 2 * len(whole))
    )


class NamePatterns:
    """Words in a row, whole or cut short, in any case. A word that ends in `*` takes any ending.

    A pattern never matches inside a longer word.
    """

    def __init__(self, patterns: Iterable[str]) -> None:
        self._by_initial: dict[str, list[list[_Word]]] = defaultdict(list)
        for pattern in patterns:
            words = _words(pattern)
            if not words:
                raise ValueError(f"{pattern!r} holds no word; write one, such as 'сигарет*'")
            if len(words) > MAX_PATTERN_WORDS:
                raise ValueError(f"{pattern!r} is over {MAX_PATTERN_WORDS} words; keep the first")
            self._by_initial[words[0].letters[0]].append(words)

    def found_in(self, name: str) -> bool:
        return any(map(self._found_among, _readings(name)))

    def _found_among(self, words: list[_Word]) -> bool:
        return any(
            _matches_word(word, pattern[0])
            if len(pattern) == 1
            else _matches_phrase(words[start : start + len(pattern)], pattern)
            for start, word in enumerate(words)
            for pattern in self._by_initial.get(word.letters[0], ())
        )

    def first_words(self) -> set[str]:
        return {words[0].letters for group in self._by_initial.values() for words in group}


class NameIndex:
    """Finds which of many lists of patterns a name matches, and tries only those that could.

    Of a pattern's first word and the word that it matches, one always begins the other.
    """

    def __init__(self, lists: Iterable[NamePatterns]) -> None:
        self._by_word: dict[str, set[NamePatterns]] = defaultdict(set)
        self._by_stem: dict[str, set[NamePatterns]] = defaultdict(set)
        for patterns in lists:
            for word in patterns.first_words():
                self._by_word[word].add(patterns)
                for length in range(1, len(word)):
                    self._by_stem[word[:length]].add(patterns)
        self._candidates = lru_cache(maxsize=REMEMBERED_WORDS)(self._find_candidates)

    def found_in(self, name: str) -> frozenset[NamePatterns]:
        candidates = {one for piece in name.split() for one in self._candidates(piece)}
        return frozenset(one for one in candidates if one.found_in(name))

    def _find_candidates(self, piece: str) -> tuple[NamePatterns, ...]:
        found: set[NamePatterns] = set()
        if piece.isdecimal() and piece.isascii():
            words = [_Word(piece, "", True)]  # codes and sizes are many, and need no reading
        else:
            words = [word for reading in _readings(piece) for word in reading]
        for letters, mark, _ in words:
            for length in range(1, len(letters) + 1):
                found.update(self._by_word.get(letters[:length], ()))
            if mark or len(letters) >= SHORTEST_STEM_IN_PHRASE:
                found.update(self._by_stem.get(letters, ()))
        return tuple(found)
