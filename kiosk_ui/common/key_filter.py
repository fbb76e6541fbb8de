"""Takes a keyboard scanner's bursts out of the application's key presses."""

import time
from dataclasses import dataclass

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication

from drivers.scanners.wedge import ENTER, F8, Key, Scanned, Typed, WedgeAssembler

SILENCE_MS = 80

_NAMED: dict[int, str] = {
    Qt.Key.Key_Return: ENTER,
    Qt.Key.Key_Enter: ENTER,
    Qt.Key.Key_Tab: "\t",
    Qt.Key.Key_F8: F8,
}
_EDITING = (Qt.Key.Key_Backspace, Qt.Key.Key_Delete, Qt.Key.Key_Escape)
_MODIFIERS = (
    Qt.Key.Key_Shift,
    Qt.Key.Key_Control,
    Qt.Key.Key_Alt,
    Qt.Key.Key_AltGr,
    Qt.Key.Key_CapsLock,
    Qt.Key.Key_NumLock,
    Qt.Key.Key_Mode_switch,
)
_WATCHED = (QEvent.Type.KeyPress, QEvent.Type.ShortcutOverride)


@dataclass(frozen=True, repr=False)
class _Press(Key):
    """Keeps what is needed to give the press back."""

    code: int = 0
    modifiers: Qt.KeyboardModifier = Qt.KeyboardModifier.NoModifier
    event_text: str = ""


class KeyFilter(QObject):
    """Typing reaches the widget in focus, a moment late. Scans reach only `scanned`."""

    scanned = Signal(str)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._assembler = WedgeAssembler(SILENCE_MS / 1000)
        self._is_replaying = False
        self._silence = QTimer(self, singleShot=True, interval=SILENCE_MS)
        self._silence.timeout.connect(self._wait_for_queued_keys)
        self._last_call = QTimer(self, singleShot=True, interval=5)
        self._last_call.timeout.connect(self._flush)

    def start(self) -> None:
        if application := QApplication.instance():
            application.installEventFilter(self)

    def stop(self) -> None:
        if application := QApplication.instance():
            application.removeEventFilter(self)
        self._silence.stop()
        self._last_call.stop()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent) or event.type() not in _WATCHED or self._is_replaying:
            return False
        text = _text_of(event)
        if event.type() == QEvent.Type.ShortcutOverride:
            # In the middle of a burst, F8 or Enter is the scanner's, and no shortcut.
            is_held = bool(text) and self._assembler.deadline_s is not None
            if is_held:
                event.accept()
            return is_held
        if not text:
            if event.key() not in _MODIFIERS:
                self._flush()  # Backspace must come after the letters before it
            return False
        modifiers = event.modifiers()
        press = _Press(
            text,
            event.timestamp() / 1000 or time.monotonic(),
            alt=Qt.KeyboardModifier.AltModifier in modifiers,
            ctrl=Qt.KeyboardModifier.ControlModifier in modifiers,
            code=event.key(),
            modifiers=modifiers,
            event_text=event.text(),
        )
        self._last_call.stop()
        self._silence.start()
        self._hand_on(self._assembler.press(press))
        return True

    def _wait_for_queued_keys(self) -> None:
        """After a busy moment the timer is due, though the burst's other keys are in the queue."""
        self._last_call.start()

    def _flush(self) -> None:
        self._hand_on(self._assembler.flush())

    def _hand_on(self, results: list[Scanned | Typed]) -> None:
        for result in results:
            if isinstance(result, Scanned):
                self.scanned.emit(result.text)
                continue
            for press in result.keys:
                target = QApplication.focusWidget() or QApplication.activeWindow()
                if target and isinstance(press, _Press):
                    self._replay(target, press)

    def _replay(self, target: QObject, press: _Press) -> None:
        event = QKeyEvent(QEvent.Type.KeyPress, press.code, press.modifiers, press.event_text)
        # Enter may open a dialogue with a loop of its own, in which scans must still be caught.
        self._is_replaying = True
        QTimer.singleShot(0, self, self._end_replay)
        try:
            QApplication.sendEvent(target, event)
        finally:
            self._end_replay()

    def _end_replay(self) -> None:
        self._is_replaying = False


def _text_of(event: QKeyEvent) -> str:
    code = event.key()
    if code in _EDITING:
        return ""
    if code in _NAMED:
        return _NAMED[code]
    # With Alt or Ctrl, some systems give no text.
    return event.text() or (chr(code).lower() if 0x20 <= code <= 0x4FF else "")
