"""Tells a keyboard-wedge scanner from a person typing, by speed alone.

A window hands over every key press, and calls `poll` when `deadline_s` comes. It gets back scans,
and the keys that proved to be typing.
"""

from dataclasses import dataclass, field

from drivers.scanners.classifier import MAX_SCAN_CHARS

ENTER = "\r"
F8 = "F8"
GS = "\x1d"

_TERMINATORS = (ENTER, "\n", "\t")
_WITH_CTRL = {"]": GS, "ъ": GS, "j": ENTER, "о": ENTER, "m": ENTER, "ь": ENTER}
_MIN_SCAN_CHARS = 6
_LATE_TERMINATOR_S = 0.3


@dataclass(frozen=True)
class Key:
    """One press: the character that it gave (ENTER for either Enter key), or F8.

    `at_s` is best the event's own time stamp, which stays true while the window is busy.
    """

    text: str = field(repr=False)
    at_s: float
    alt: bool = False
    ctrl: bool = False


@dataclass(frozen=True)
class Scanned:
    text: str = field(repr=False)


@dataclass(frozen=True)
class Typed:
    keys: tuple[Key, ...]

    @property
    def text(self) -> str:
        """The keys' characters, without F8 and shortcuts."""
        return "".join(k.text for k in self.keys if not (k.alt or k.ctrl or k.text == F8))


class WedgeAssembler:
    """Holds keys until a terminator or a silence shows what they were."""

    def __init__(self, silence_s: float = 0.08, max_mean_gap_s: float = 0.04) -> None:
        self._silence_s = silence_s
        self._max_mean_gap_s = max_mean_gap_s
        self._last_scan_s: float | None = None
        self._burst: _Burst | None = None

    @property
    def deadline_s(self) -> float | None:
        """When the keys now held are due, if no other comes."""
        return self._burst.last_s + self._silence_s if self._burst else None

    def press(self, key: Key) -> list[Scanned | Typed]:
        if not key.text:  # Shift and its like
            return []
        results = self.poll(key.at_s)
        burst = self._burst = self._burst or _Burst(key.at_s)
        burst.add(key)
        return results + self.flush() if burst.is_terminated else results

    def poll(self, now_s: float) -> list[Scanned | Typed]:
        deadline_s = self.deadline_s
        return self.flush() if deadline_s is not None and now_s >= deadline_s else []

    def flush(self) -> list[Scanned | Typed]:
        """Decides at once; for a window that times the silence on a clock of its own."""
        burst, self._burst = self._burst, None
        if burst is None:
            return []
        text = burst.finish()
        # A key held down repeats as fast as a scanner types.
        is_code = len(text) >= _MIN_SCAN_CHARS and len(set(text)) > 1
        if is_code and burst.mean_gap_s <= self._max_mean_gap_s:
            self._last_scan_s = burst.last_s
            return [Scanned(text)]
        # The LF of a CR LF, or an Enter that came late, must not press the button in focus.
        follows_scan = (
            self._last_scan_s is not None
            and 0 <= burst.last_s - self._last_scan_s <= _LATE_TERMINATOR_S
        )
        return [] if follows_scan and not text else [Typed(tuple(burst.keys))]


class _Burst:
    """Keys with no silence between them, and the characters that they spell."""

    def __init__(self, first_s: float) -> None:
        self.keys: list[Key] = []
        self.last_s = first_s
        self.is_terminated = False
        self._first_s = first_s
        self._presses = 0
        self._characters: list[str] = []
        self._alt_digits = ""
        self._composed = ""

    @property
    def mean_gap_s(self) -> float:
        return (self.last_s - self._first_s) / max(self._presses - 1, 1)

    def add(self, key: Key) -> None:
        self.last_s = key.at_s
        self._presses += 1
        if len(self.keys) <= MAX_SCAN_CHARS:
            self.keys.append(key)
        if key.alt and key.text.isascii() and key.text.isdigit():
            self._add_alt_digit(key.text)
            return
        self._compose()
        character = GS if key.text == F8 else key.text
        if key.ctrl:
            character = _WITH_CTRL.get(character.lower(), character)
        # Windows follows the digits of an Alt code with the character itself.
        if character != self._composed:
            self._append(character)
        self._composed = ""

    def finish(self) -> str:
        self._compose()
        return "".join(self._characters)

    def _add_alt_digit(self, digit: str) -> None:
        self._alt_digits += digit
        # Codes have three digits or four. Under 029, three may be the start of 0029 or 0116.
        length = len(self._alt_digits)
        if length >= 4 or (length == 3 and int(self._alt_digits) >= ord(GS)):
            self._compose()

    def _compose(self) -> None:
        if self._alt_digits:
            self._composed = chr(int(self._alt_digits) % 256)
            self._alt_digits = ""
            self._append(self._composed)

    def _append(self, character: str) -> None:
        if character in _TERMINATORS:
            self.is_terminated = True
        elif len(self._characters) <= MAX_SCAN_CHARS:
            self._characters.append(character)
