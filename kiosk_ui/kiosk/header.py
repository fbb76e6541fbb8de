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
            name = self.fontMetrics().elidedText(
                self._name, Qt.TextElideMode.ElideRight, area.width()
            )
            painter.setPen(text_on(colours.brand))
            painter.drawText(area, Qt.AlignmentFlag.AlignVCenter, name)


class Header(QWidget):
    def __init__(self, look: Look, mark: Mark, switch_language: Action, finish: Action) -> None:
        super().__init__()
        self._look = look
        self._shown: tuple[Notice | None, str] | None = None
        words = look.say("common.other_language")
        icon = "" if look.is_portrait else "globe"
        language = Button(look, "language", words, switch_language, "glass", icon, 52, 18)
        self._done = Button(look, "done", look.say("common.done"), finish, "accent", "", 52, 20)
        self._slot = row(look)
        middle = STRETCH if look.is_portrait else (self._slot, 1)
        line = holding(row(look, mark, middle, language, self._done, gap=10))
        line.setFixedHeight(look.px(HEIGHT))
        layout = column(look, line, self._slot if look.is_portrait else None, gap=0)
        layout.setContentsMargins(look.px(18), 0, look.px(18), 0)
        self.setLayout(layout)

    def show_state(self, notice: Notice | None, card_tail: str, can_finish: bool) -> None:
        self._done.setVisible(can_finish)
        if self._shown == (notice, card_tail):
            return
        self._shown, look = (notice, card_tail), self._look
        if (item := self._slot.takeAt(0)) and (old := item.widget()):
            old.hide()
            old.deleteLater()
        if notice:
            words = look.say(notice.key, n=notice.count)
            size = 17 if look.is_portrait or len(words) < 40 else 16
            label = text(look, words, size, notice.colour, bold=True)
            inner = row(look, Icon(look, notice.icon, 26, notice.colour), (label, 1), gap=10)
            inner.setContentsMargins(look.px(12), 0, look.px(8), 0)
            pill = Panel(look, inner, WHITE, 14)
            pill.setFixedHeight(look.px(52))
            self._slot.addWidget(pill)
        elif card_tail:
            words, ink = look.say("common.card", tail=card_tail), text_on(look.colours.brand)
            self._slot.addWidget(text(look, words, 20, ink, centred=not look.is_portrait))
        is_filled = look.is_portrait and (notice or card_tail)
        self._slot.setContentsMargins(0, 0, 0, look.px(12) if is_filled else 0)
