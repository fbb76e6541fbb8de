"""Questions to a printer, and the meaning of its one-byte answers."""

import time
from collections.abc import Callable

from printers.status import PrinterStatus
from printers.transports import Transport

# DLE EOT is answered at once, even by a stopped printer.
_ASK_ONLINE = b"\x10\x04\x01"
_ASK_STOP_CAUSE = b"\x10\x04\x02"
_ASK_PAPER = b"\x10\x04\x04"
# GS r waits its turn behind the print data, so its answer confirms that data.
ASK_CONFIRMATION = b"\x1dr\x01"

_SETTLE_S = 0.03


class Dialogue:
    def __init__(self, transport: Transport, timeout_s: float) -> None:
        self._transport = transport
        self._timeout_s = timeout_s
        self._answer: int | None = None
        self._unasked_bytes_left = 0
        self.answered = False
        self.confirmation: PrinterStatus | None = None

    def ask_status(self, patience_s: float) -> PrinterStatus:
        """Waits `patience_s` for the first answer, and notes in `answered` whether it came."""
        self.answered = self._transport.can_read and self._ask(_ASK_ONLINE, patience_s) is not None
        if not self.answered:
            return PrinterStatus.UNKNOWN
        # Answers do not name their question. If late ones come first, ours is the last.
        self.listen(_SETTLE_S)
        online = self._answer or 0
        paper = self._ask(_ASK_PAPER, self._timeout_s)
        cause = None if paper is None else self._ask(_ASK_STOP_CAUSE, self._timeout_s)
        return _interpret(online, paper, cause or 0)

    def await_confirmation(self, timeout_s: float) -> PrinterStatus | None:
        self.listen(timeout_s, until=lambda: self.confirmation is not None)
        return self.confirmation

    def listen(self, timeout_s: float, until: Callable[[], bool] = lambda: False) -> None:
        deadline = time.monotonic() + timeout_s
        while not until() and (left_s := deadline - time.monotonic()) > 0:
            self._take(self._transport.read(left_s))

    def _ask(self, question: bytes, timeout_s: float) -> int | None:
        deadline = time.monotonic() + self._timeout_s
        while (waiting := self._transport.read(0)) and time.monotonic() < deadline:
            self._take(waiting)
        self._answer = None
        self._transport.write(question, timeout_s)
        self.listen(timeout_s, until=lambda: self._answer is not None)
        return self._answer

    def _take(self, data: bytes) -> None:
        """Sorts bytes by their fixed bits. XON, XOFF and most noise fit no pattern."""
        for byte in data:
            if byte & 0x93 == 0x12:
                self._answer, self._unasked_bytes_left = byte, 0
            elif byte & 0x93 == 0x10:  # Automatic Status Back, left on by another program.
                self._unasked_bytes_left = 3
            elif byte & 0x90 == 0 and self._unasked_bytes_left:
                self._unasked_bytes_left -= 1
            elif byte & 0x90 == 0:
                self.confirmation = _interpret_confirmation(byte)


def _interpret(online: int, paper: int | None, cause: int) -> PrinterStatus:
    # An open cover lifts the paper off its sensor, so the cover is named first.
    if cause & 0x04:
        return PrinterStatus.COVER_OPEN
    if cause & 0x20 or (paper or 0) & 0x60:
        return PrinterStatus.PAPER_OUT
    if online & 0x08 or cause & 0x40:
        return PrinterStatus.OFFLINE
    if paper is None:
        return PrinterStatus.UNKNOWN
    return PrinterStatus.PAPER_LOW if paper & 0x0C else PrinterStatus.READY


def _interpret_confirmation(sensors: int) -> PrinterStatus:
    if sensors & 0x0C:
        return PrinterStatus.PAPER_OUT
    return PrinterStatus.PAPER_LOW if sensors & 0x03 else PrinterStatus.READY
