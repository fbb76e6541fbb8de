"""The band across the top: the chain's mark, a notice, the language, and the way to finish."""

from dataclasses import dataclass

from PySide6.QtCore import QRectF, QSize, Qt, QTimer
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from kiosk_ui.kiosk.colours import WHITE, text_on
from kiosk_ui.kiosk.look import Look
from kiosk_ui.kiosk.widgets.art import draw_chip
from kiosk_ui.kiosk.widgets.boxes import STRETCH, Panel, column, holding, row, text
from kiosk_ui.kiosk.widgets.buttons import Action, Button, Pressable
from kiosk_ui.kiosk.widgets.icons import Icon, smooth_painter

HEIGHT = 72
STAFF_HOLD_MS = 3000


@dataclass(frozen=True)
class Notice:
    key: str
    icon: str
    colour: QColor
    count: int = 0


class Mark(Pressable):
    """The logo, or else a chip and the name. Held for three seconds, it calls `held`."""

    def __init__(self, look: Look, name: str, logo: QImage | None, held: Action) -> None:
        super().__init__(look, "mark", None)
        self._name, self._logo = name, logo
        self.setFont(look.font(22, bold=True))
        width = look.px(50) + self.fontMetrics().horizontalAdvance(name)
        if logo:
            room = QSize(look.px(230), look.px(52))
            width = logo.size().scaled(room, Qt.AspectRatioMode.KeepAspectRatio).width()
        self.setFixedSize(max(look.px(52), min(width, look.px(270))), look.px(52))
        hold = QTimer(self, singleShot=True, interval=STAFF_HOLD_MS)
        hold.timeout.connect(held)
        self.pressed.connect(hold.start)
        self.released.connect(hold.stop)

    def paintEvent(self, event: QPaintEvent) -> None:
        px, colours = self.look.px, self.look.colours
        with smooth_painter(self) as painter:
            if self._logo:
                size = self._logo.size().scaled(self.size(), Qt.AspectRatioMode.KeepAspectRatio)
                top = (self.height() - size.height()) / 2
                painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
                painter.drawImage(QRectF(0, top, size.width(), size.height()), self._logo)
                return
            draw_chip(painter, QRectF(0, px(7), px(38), px(38)), colours.accent)
            area = self.rect().adjusted(px(48), 0, 0, 0)
            if self.fontMetrics().horizontalAdvance(self._name) > area.width():
                painter.setFont(self.look.font(18, bold=True))
            painter.setPen(text_on(colours.brand))
            painter.drawText(
                area, Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextWordWrap, self._name
            )


class Header(QWidget):
    def __init__(self, look: Look, mark: Mark, switch_language: Action, finish: Action) -> None:
        super().__init__()
        self._look = look
        self._shown: tuple[Notice | None, str, bool] | None = None
        words = look.say("common.other_language")
        icon = "" if look.is_portrait else "globe"
        language = Button(look, "language", words, switch_language, "glass", icon, 52, 18)
        self._done = Button(look, "done", look.say("common.done"), finish, "accent", "", 52, 20)
        self._slot = row(look)
        self._middle = holding(self._slot)
        self._middle.setFixedHeight(look.px(52))
        middle = STRETCH if look.is_portrait else (self._middle, 1)
        line = holding(row(look, mark, 4, middle, language, self._done, gap=10))
        line.setFixedHeight(look.px(HEIGHT))
        layout = column(look, line, self._middle if look.is_portrait else None, gap=0)
        layout.setContentsMargins(look.px(18), 0, look.px(18), 0)
        self.setLayout(layout)

    def show_state(self, notice: Notice | None, card_tail: str, is_visit: bool) -> None:
        if self._shown == (notice, card_tail, is_visit):
            return
        self._shown, look = (notice, card_tail, is_visit), self._look
        self._done.setVisible(is_visit)
        if (item := self._slot.takeAt(0)) and (old := item.widget()):
            old.hide()
            old.deleteLater()
        brand = look.colours.brand
        if notice:
            words = look.say(notice.key, n=notice.count)
            self._slot.addWidget(_pill(look, notice.icon, words, notice.colour, WHITE))
        elif card_tail or (is_visit and look.is_portrait):
            words = look.say("common.card" if card_tail else "common.no_card", tail=card_tail)
            self._slot.addWidget(_pill(look, "card", words, text_on(brand), brand))
        if look.is_portrait:
            # The row stays for the whole visit, so that a notice moves no button under a finger.
            self._middle.setVisible(bool(self._slot.count()))
            self._slot.setContentsMargins(0, 0, 0, look.px(8))


def _pill(look: Look, icon: str, words: str, ink: QColor, ground: QColor) -> Panel:
    label = text(look, words, 19 if len(words) < 36 else 16, ink, bold=True)
    inner = row(look, Icon(look, icon, 26, ink), (label, 1), gap=10)
    inner.setContentsMargins(look.px(12 if ground is WHITE else 6), 0, look.px(8), 0)
    if ground is not WHITE and not look.is_portrait:
        label.setWordWrap(False)
        inner.setStretch(1, 0)
        inner.insertStretch(0, 1)
    return Panel(look, inner, ground, 14)
