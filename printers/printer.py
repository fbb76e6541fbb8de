"""One printer: its status, and printing a slip with an honest account of how it went."""

import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress

from printers.dialogue import ASK_CONFIRMATION, Dialogue
from printers.settings import PrinterSettings
from printers.slip import Slip
from printers.status import PrinterStatus
from printers.transports import Transport, open_transport

_GLANCE_S = 0.25
_REASONS = {
    PrinterStatus.PAPER_OUT: "the printer is out of paper",
    PrinterStatus.COVER_OPEN: "the printer's cover is open",
    PrinterStatus.OFFLINE: "the printer is offline",
}


class PrinterError(Exception):
    """The slip is not known to be printed. With `maybe_printed`, some or all of it may be."""

    def __init__(self, status: PrinterStatus, maybe_printed: bool, detail: str = "") -> None:
        super().__init__(f"{_REASONS[status]}: {detail}" if detail else _REASONS[status])
        self.status = status
        self.maybe_printed = maybe_printed


class Printer:
    """Holds no connection between calls. Threads may share it: their calls take turns."""

    def __init__(self, settings: PrinterSettings) -> None:
        self.settings = settings
        self._turn = threading.Lock()

    def status(self) -> PrinterStatus:
        try:
            with self._connect() as (_, dialogue):
                return self._check(dialogue)
        except PrinterError as error:
            return error.status

    def print_slip(self, slip: Slip) -> PrinterStatus:
        """Returns ready, paper_low or unknown; raises PrinterError otherwise."""
        from printers.encoder import encode_slip  # Pillow and python-escpos load on first use.

        job = encode_slip(slip, self.settings)
        with self._connect() as (transport, dialogue):
            before = self._check(dialogue)
            confirms = dialogue.answered and self._can_confirm(transport, dialogue)
            try:
                transport.write(job + ASK_CONFIRMATION * confirms, self.settings.print_timeout_s)
                after = self._follow_job(transport, dialogue, confirms)
            except (OSError, EOFError) as error:
                raise _offline(error, maybe_printed=True) from error
        if after.stops_printing:
            raise PrinterError(after, maybe_printed=True)
        return before if after is PrinterStatus.READY else after

    @contextmanager
    def _connect(self) -> Iterator[tuple[Transport, Dialogue]]:
        settings = self.settings
        if not self._turn.acquire(timeout=settings.print_timeout_s):
            raise PrinterError(PrinterStatus.OFFLINE, False, "an earlier call has not ended")
        try:
            with closing(open_transport(settings.address, settings.connect_timeout_s)) as transport:
                yield transport, Dialogue(transport, settings.status_timeout_s)
        except (OSError, EOFError) as error:
            raise _offline(error, maybe_printed=False) from error
        finally:
            self._turn.release()

    def _check(self, dialogue: Dialogue) -> PrinterStatus:
        status = dialogue.ask_status(self.settings.status_timeout_s)
        if status.stops_printing:
            raise PrinterError(status, maybe_printed=False)
        if self.settings.require_status and not dialogue.answered:
            raise PrinterError(PrinterStatus.OFFLINE, False, "it does not answer")
        return status

    def _can_confirm(self, transport: Transport, dialogue: Dialogue) -> bool:
        dialogue.confirmation = None
        transport.write(ASK_CONFIRMATION, self.settings.status_timeout_s)
        confirms = dialogue.await_confirmation(_GLANCE_S) is not None
        dialogue.confirmation = None
        return confirms

    def _follow_job(
        self, transport: Transport, dialogue: Dialogue, confirms: bool
    ) -> PrinterStatus:
        """A write that succeeds is no proof of print, so this takes the best proof on offer."""
        if not dialogue.answered:
            if transport.can_read:
                with suppress(EOFError):  # A reset, unlike a polite close, means lost bytes.
                    dialogue.listen(_GLANCE_S)
            return PrinterStatus.UNKNOWN
        deadline = time.monotonic() + self.settings.print_timeout_s
        while time.monotonic() < deadline:
            if confirms and (confirmed := dialogue.await_confirmation(_GLANCE_S)):
                return confirmed
            status = dialogue.ask_status(max(deadline - time.monotonic(), _GLANCE_S))
            if confirms and dialogue.confirmation:
                return dialogue.confirmation
            if dialogue.answered and (status.stops_printing or not confirms):
                return status
        raise TimeoutError("it did not finish the slip in time")


def _offline(error: Exception, maybe_printed: bool) -> PrinterError:
    return PrinterError(PrinterStatus.OFFLINE, maybe_printed, str(error) or "timed out")
