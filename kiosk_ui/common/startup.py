"""Starts Qt, or says what is missing. Importing this needs no Qt."""

import os
import signal
import subprocess
import sys
from importlib.util import find_spec
from typing import TYPE_CHECKING

from promo.errors import UnavailableError

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication

_PROBE = "from PySide6.QtWidgets import QApplication; QApplication([])"
_PROBE_TIMEOUT_S = 60
_SIGNAL_POLL_MS = 200


def window_problem() -> str | None:
    """Why no window can open here, if none can."""
    if find_spec("PySide6") is None:
        return "Qt is not installed; add it with: pip install 'fishka[kiosk]'"
    if sys.platform in ("win32", "darwin"):
        return None
    if not any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")):
        return "there is no display (neither DISPLAY nor WAYLAND_DISPLAY is set)"
    # Qt aborts the process when it cannot reach the display, so another process tries first.
    try:
        probe = subprocess.run(
            [sys.executable, "-c", _PROBE], capture_output=True, timeout=_PROBE_TIMEOUT_S
        )
    except subprocess.TimeoutExpired:
        return "the display does not answer"
    if probe.returncode == 0:
        return None
    lines = probe.stderr.decode(errors="replace").strip().splitlines() or ["no reason given"]
    cause = lines[-1] if lines[0].startswith("Traceback") else lines[0]
    return f"Qt cannot open the display ({cause})"


def start_application() -> "QApplication":
    """Raises an InputError that names what is missing."""
    if problem := window_problem():
        raise UnavailableError(f"cannot open a window: {problem}", "no_window")
    from PySide6.QtWidgets import QApplication

    application = QApplication(["fishka"])
    application.setStyle("Fusion")
    return application


def run_application(application: "QApplication", greeting: str = "") -> None:
    """Prints `greeting`, and runs until the last window closes, or until Ctrl+C or SIGTERM."""
    from PySide6.QtCore import QTimer

    stop_signals = (signal.SIGINT, signal.SIGTERM)
    heard: list[int] = []
    before = [signal.signal(one, lambda number, _: heard.append(number)) for one in stop_signals]
    # Python sees a signal only while it runs, so it is woken now and then.
    waker = QTimer(interval=_SIGNAL_POLL_MS)
    waker.timeout.connect(lambda: application.exit() if heard else None)
    waker.start()
    if greeting:
        print(greeting, flush=True)
    try:
        application.exec()
    finally:
        waker.stop()
        for number, handler in zip(stop_signals, before, strict=True):
            signal.signal(number, handler)
