"""A scanner on a serial or USB-COM port, read on a thread of its own."""

import errno
import logging
import threading
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import serial

from drivers.scanners.framing import ScanFramer
from drivers.scanners.ports import find_device
from drivers.scanners.settings import ScannerSettings

MAX_SCANS_PER_S = 50

log = logging.getLogger(__name__)
_STOP_TIMEOUT_S = 3
_BUSY = "another program has the port open"
_PROBLEMS = {
    errno.ENOENT: "the scanner is not plugged in, or the port has another name",
    errno.EACCES: "no permission to open the port; on Linux, add this user to the group dialout",
    errno.EBUSY: _BUSY,
    errno.EAGAIN: _BUSY,
}


@dataclass(frozen=True)
class ScannerState:
    """`ready` says that the port is open; a plain RS-232 port opens with no scanner on it too."""

    port: str
    status: Literal["stopped", "connecting", "ready", "offline"] = "stopped"
    problem: str | None = None
    scans: int = 0
    dropped: int = 0


class SerialScanner:
    """Calls `on_scan` with the text of each scan, on its own thread, and outlives any unplugging.

    `state` may be read from any thread.
    """

    def __init__(self, settings: ScannerSettings, on_scan: Callable[[str], object]) -> None:
        self.state = ScannerState(settings.port)
        self._settings = settings
        self._on_scan = on_scan
        self._recent_scans_s: deque[float] = deque(maxlen=MAX_SCANS_PER_S)
        self._stopping = threading.Event()
        self._thread: threading.Thread | None = None

    def start(self) -> None:
        """Returns at once, whether or not the scanner is there."""
        if self._thread and self._thread.is_alive():
            return
        self._stopping.clear()
        self.state = replace(self.state, status="connecting")
        self._thread = threading.Thread(target=self._run, name="scanner", daemon=True)
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        if self._thread and self._thread is not threading.current_thread():
            self._thread.join(_STOP_TIMEOUT_S)

    def _run(self) -> None:
        while not self._stopping.is_set():
            try:
                with self._open() as port:
                    self._read(port)
            # A lost device shows as SerialException, OSError or termios.error, by the call.
            except Exception as error:
                self._report_offline(error)
                self._stopping.wait(self._settings.reconnect_ms / 1000)
        self.state = replace(self.state, status="stopped", problem=None)

    def _open(self) -> serial.Serial:
        return serial.Serial(
            find_device(self._settings.port),
            baudrate=self._settings.baud_rate,
            bytesize=self._settings.data_bits,
            parity=self._settings.parity,
            stopbits=self._settings.stop_bits,
            timeout=self._settings.silence_ms / 1000,
            exclusive=True,  # two readers would each get half of every scan
        )

    def _read(self, port: serial.Serial) -> None:
        # A scan cut short by unplugging goes with its framer: half a card is another card.
        framer = ScanFramer(self._settings.terminator, self._settings.silence_ms)
        self.state = replace(self.state, status="ready", problem=None)
        log.info("Scanner %s is ready", self._settings.port)
        while not self._stopping.is_set():
            for text in framer.feed(port.read(port.in_waiting or 1)):
                self._deliver(text)

    def _deliver(self, text: str) -> None:
        now_s = time.monotonic()
        if len(self._recent_scans_s) == MAX_SCANS_PER_S and now_s - self._recent_scans_s[0] < 1:
            self.state = replace(self.state, dropped=self.state.dropped + 1)
            return
        self._recent_scans_s.append(now_s)
        self.state = replace(self.state, scans=self.state.scans + 1)
        try:
            self._on_scan(text)
        except Exception as error:
            # Only the type: the error's own words may quote a card number.
            log.error("A scan from %s failed with %s", self._settings.port, type(error).__name__)

    def _report_offline(self, error: Exception) -> None:
        if self.state.status == "ready":
            problem = "the scanner was unplugged"
        else:
            problem = _PROBLEMS.get(getattr(error, "errno", None) or 0, str(error))
        if problem != self.state.problem:
            log.warning("Scanner %s is offline: %s", self._settings.port, problem)
        self.state = replace(self.state, status="offline", problem=problem)
