"""The kiosk's window: it shows one screen at a time, and does not let go of the display."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import QEvent, QObject, QSize, Qt, QTimer, Signal
from PySide6.QtGui import (
    QCloseEvent,
    QColor,
    QGuiApplication,
    QImage,
    QPaintEvent,
    QResizeEvent,
    QShowEvent,
)
from PySide6.QtWidgets import QLayout, QVBoxLayout, QWidget

from kiosk_ui.kiosk.colours import Palette
from kiosk_ui.kiosk.header import Header, Mark, Notice
from kiosk_ui.kiosk.look import LONG_SIDE, SHORT_SIDE, Look
from kiosk_ui.kiosk.settings import KioskSettings
from kiosk_ui.kiosk.widgets.boxes import CENTRE
from kiosk_ui.kiosk.widgets.icons import smooth_painter
from promo.language import Language

WAIT_SHOWN_AFTER_MS = 400
RECLAIM_MS = 1000

Screen = Callable[[Look], QWidget]
Shown = TypeVar("Shown", bound=QWidget)


class _Veil(QWidget):
    look: Look

    def paintEvent(self, event: QPaintEvent) -> None:
        with smooth_painter(self) as painter:
            painter.fillRect(self.rect(), QColor(255, 255, 255, 232))
            painter.setPen(self.look.colours.deep)
            painter.setFont(self.look.font(40, bold=True))
            painter.drawText(self.rect(), CENTRE, self.look.say("common.wait"))


class KioskWindow(QWidget):
    touched = Signal()
    screen_changed = Signal()
    finish_asked = Signal()
    staff_asked = Signal()

    def __init__(self, settings: KioskSettings, logo: QImage | None) -> None:
        super().__init__()
        self._settings, self._logo = settings, logo
        colours = Palette.of(settings.colour, settings.accent)
        self.look = Look(QSize(LONG_SIDE, SHORT_SIDE), colours, settings.language)
        self.builder: Screen = lambda _: QWidget()
        self.body, self.is_locked = QWidget(), False
        self._header = self._new_header()
        self._state: tuple[Notice | None, str, bool] = (None, "", False)
        self._box = QVBoxLayout(self)
        self._box.setContentsMargins(0, 0, 0, 0)
        self._box.setSpacing(0)
        self._box.setSizeConstraint(QLayout.SizeConstraint.SetNoConstraint)
        self._box.addWidget(self._header)
        self._box.addWidget(self.body, 1)
        self._veil = _Veil(self)
        self._veil.hide()
        self._veil_timer = QTimer(self, singleShot=True, interval=WAIT_SHOWN_AFTER_MS)
        self._veil_timer.timeout.connect(self._show_veil)
        self._reclaimer = QTimer(self, interval=RECLAIM_MS)
        self._reclaimer.timeout.connect(self._reclaim)
        self.setWindowTitle("Fishka")
        self.resize(LONG_SIDE, SHORT_SIDE)

    def show_screen(self, builder: Screen) -> None:
        """The last screen is destroyed, with all that it showed."""
        self.builder = builder
        self.set_busy(False)
        self.body = self._replace(self.body, builder(self.look))
        self.body.setFocus()
        self.update()
        self.screen_changed.emit()

    def rebuild(self) -> None:
        was_busy = self.is_busy
        self.show_screen(self.builder)
        self.set_busy(was_busy)

    def show_state(self, notice: Notice | None, card_tail: str, is_visit: bool) -> None:
        self._state = (notice, card_tail, is_visit)
        self._header.show_state(*self._state)

    def set_busy(self, is_busy: bool) -> None:
        """The screen takes no touches meanwhile, and says so if it lasts."""
        self.body.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents, is_busy)
        if is_busy:
            self._veil_timer.start()
        else:
            self._veil_timer.stop()
            self._veil.hide()

    @property
    def is_busy(self) -> bool:
        return self.body.testAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)

    def set_language(self, language: Language) -> None:
        self._restyle(Look(self.look.size, self.look.colours, language))

    def lock(self) -> None:
        """Fills the display, and stays there until `unlock`."""
        self.is_locked = True
        self.setWindowFlags(Qt.WindowType.FramelessWindowHint | Qt.WindowType.WindowStaysOnTopHint)
        self.setGeometry(self.screen().geometry())  # a bare X server has nobody to do it for us
        self._reclaim()
        self._reclaimer.start()

    def unlock(self) -> None:
        self.is_locked = False
        self._reclaimer.stop()

    def _reclaim(self) -> None:
        if self.isMinimized() or not (self.isFullScreen() and self.isVisible()):
            self.showFullScreen()
        if self.geometry() != self.screen().geometry():  # the display has been turned
            self.setGeometry(self.screen().geometry())
        if not self.isActiveWindow():
            self.raise_()
            self.activateWindow()
        # Under X11 this keeps Alt+Tab and its like from the window manager.
        if QGuiApplication.platformName() == "xcb":
            self.windowHandle().setKeyboardGrabEnabled(True)

    def _new_header(self) -> Header:
        look, name = self.look, self._settings.name
        title = name.say(look.language) if name else look.say("common.name")
        mark = Mark(look, title, self._logo, self.staff_asked.emit)
        other: Language = "en" if look.language == "ru" else "ru"
        return Header(look, mark, lambda: self.set_language(other), self.finish_asked.emit)

    def _restyle(self, look: Look) -> None:
        if look == self.look:
            return
        self.look = look
        self._header = self._replace(self._header, self._new_header())
        self._header.show_state(*self._state)
        self.rebuild()

    def _replace(self, old: QWidget, new: Shown) -> Shown:
        place = self._box.indexOf(old)
        old.hide()
        old.deleteLater()
        self._box.removeWidget(old)
        self._box.insertWidget(place, new, place)
        new.show()
        return new

    def _show_veil(self) -> None:
        self._veil.look = self.look
        self._veil.setGeometry(self.body.geometry())
        self._veil.raise_()
        self._veil.show()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = self.look.colours
        with smooth_painter(self) as painter:
            painter.fillRect(self.rect(), colours.brand)
            if self.body.objectName() != "idle":
                painter.fillRect(self.body.geometry(), colours.page)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._restyle(Look(self.size(), self.look.colours, self.look.language))

    def showEvent(self, event: QShowEvent) -> None:
        self.window().windowHandle().installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.MouseButtonPress, QEvent.Type.TouchBegin):
            self.touched.emit()
        return False

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(not self.is_locked)
