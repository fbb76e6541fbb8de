"""Puts a window together with what stands behind it."""

from pathlib import Path

from PySide6.QtCore import QLockFile, Qt, QTimer

from kiosk_ui.cashier.counter import Counter
from kiosk_ui.cashier.journal import Journal
from kiosk_ui.cashier.mirror import Mirror
from kiosk_ui.cashier.settings import CashierSettings
from kiosk_ui.cashier.window import CashierWindow
from kiosk_ui.common.client import AgentClient
from promo.errors import ConflictError, InputError

TIDY_EVERY_MS = 3_600_000


def open_cashier(settings: CashierSettings, settings_path: Path) -> CashierWindow:
    """The journal lies beside the settings, and one window at a time may use it."""
    lock = QLockFile(str(settings_path.with_suffix(".lock")))
    lock.setStaleLockTime(0)
    if not lock.tryLock(0):
        if lock.error() == QLockFile.LockError.LockFailedError:
            raise ConflictError(f"a window is open already with {settings_path}")
        raise InputError(f"{settings_path.parent}: the window must be able to write here")
    journal = Journal(settings_path.with_suffix(".journal"))
    counter = Counter(AgentClient(settings), settings, journal)
    window = CashierWindow(settings, counter.view)
    counter.changed.connect(window.redraw)
    window.pressed.connect(counter.press)
    window.entered.connect(counter.enter)
    window.closed.connect(counter.stop)
    window.closed.connect(lambda: lock.unlock())
    journal.forget_old_buyers()
    tidying = QTimer(window, interval=TIDY_EVERY_MS)
    tidying.timeout.connect(journal.forget_old_buyers)
    tidying.start()
    counter.start()
    window.show()
    return window


def open_mirror(settings: CashierSettings) -> CashierWindow:
    """It never takes the keyboard or the scanner from the till."""
    client = AgentClient(settings)
    mirror = Mirror(client, settings)
    window = CashierWindow(settings, mirror.view)
    window.setWindowFlag(Qt.WindowType.WindowDoesNotAcceptFocus)
    window.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)
    mirror.changed.connect(window.redraw)
    window.closed.connect(client.close)
    mirror.poll()
    window.show()
    return window
