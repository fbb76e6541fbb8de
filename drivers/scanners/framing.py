"""Cuts the bytes from a serial scanner into scans, whatever ends them."""

import re

from drivers.scanners.classifier import MAX_SCAN_CHARS

_USUAL_TERMINATORS = re.compile(rb"[\r\n\t\x00\x03\x04]")
_FNC1 = b"\xe8"
# Enough to leave an over-long scan over-long in any encoding, so the classifier refuses it.
_MAX_KEPT_BYTES = 4 * (MAX_SCAN_CHARS + 1)
_TERMINATOR_WAIT_MS = 1000


class ScanFramer:
    """A terminator or a silence ends a scan.

    A scanner known to send terminators is given longer, so a stalled line does not halve a scan.
    """

    def __init__(self, terminator: str | None, silence_ms: int) -> None:
        self._terminators = (
            re.compile(re.escape(terminator.encode())) if terminator else _USUAL_TERMINATORS
        )
        self._terminator_is_set = terminator is not None
        self._expects_terminator = self._terminator_is_set
        self._silence_ms = silence_ms
        self._silent_for_ms = 0
        self._pending = b""

    def feed(self, data: bytes) -> list[str]:
        """Takes one read. An empty one means that `silence_ms` passed with nothing on the line."""
        frames = self._split(data) if data else self._end_by_silence()
        return [text for frame in frames if (text := _decode(frame)).strip()]

    def _split(self, data: bytes) -> list[bytes]:
        self._silent_for_ms = 0
        *frames, self._pending = self._terminators.split(self._pending + data)
        if len(self._pending) > 2 * _MAX_KEPT_BYTES:
            # The end stays too, for it may hold the first half of a terminator.
            self._pending = self._pending[:_MAX_KEPT_BYTES] + self._pending[-_MAX_KEPT_BYTES:]
        self._expects_terminator |= bool(frames)
        return frames

    def _end_by_silence(self) -> list[bytes]:
        if not self._pending:
            return []
        self._silent_for_ms += self._silence_ms
        if self._expects_terminator and self._silent_for_ms < _TERMINATOR_WAIT_MS:
            return []
        self._expects_terminator = self._terminator_is_set
        frame, self._pending = self._pending, b""
        return [frame]


def _decode(frame: bytes) -> str:
    # Every code we use is ASCII. Other bytes must not become Russian letters by a guess,
    # or the scan would be taken for one typed under the Russian layout.
    return frame[:_MAX_KEPT_BYTES].removeprefix(_FNC1).decode("utf-8", "replace")
