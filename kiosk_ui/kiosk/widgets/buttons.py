"""Things to press, none smaller than a fingertip."""

from collections.abc import Callable
from typing import Literal

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPaintEvent, QPen
from PySide6.QtWidgets import QAbstractButton, QLayout, QSizePolicy

from kiosk_ui.kiosk.colours import INK, LINE, MUTED, WHITE, mix, text_on
from kiosk_ui.kiosk.look import Look
from kiosk_ui.kiosk.widgets.boxes import column, text
from kiosk_ui.kiosk.widgets.icons import draw_icon, inset, smooth_painter

MIN_TARGET = 48
Kind = Literal["main", "accent", "plain", "quiet", "glass"]
Action = Callable[[], object]


class Pressable(QAbstractButton):
    """Never takes the focus, so that a scanner's stray Enter presses nothing."""

    def __init__(self, look: Look, name: str, action: Action | None) -> None:
        super().__init__()
        self.look = look
        self._action = action
        self.setObjectName(name)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.clicked.connect(self._act)

    def _act(self) -> None:
        if self._action:
            self._action()


class Button(Pressable):
    def __init__(
        self,
        look: Look,
        name: str,
        words: str,
        action: Action,
        kind: Kind = "plain",
        icon: str = "",
        height: int = 64,
        size: int = 22,
    ) -> None:
        super().__init__(look, name, action)
        self.words, self.kind, self._icon = words, kind, icon
        self.setAccessibleName(words or name)
        self.setFont(look.font(size, bold=True))
        self.setMinimumSize(look.px(MIN_TARGET), look.px(height))
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)

    def sizeHint(self) -> QSize:
        padding = self.look.px(44 if self.words else 28)
        return QSize(self.content_width() + padding, self.minimumHeight())

    def content_width(self) -> int:
        icon = (38 if self.words else 28) if self._icon else 0
        return self.fontMetrics().horizontalAdvance(self.words) + self.look.px(icon)

    def _colours(self) -> tuple[QColor, QColor]:
        colours = self.look.colours
        if not self.isEnabled():
            return LINE, MUTED
        return {
            "main": (colours.deep, WHITE),
            "accent": (colours.accent, text_on(colours.accent)),
            "plain": (WHITE, colours.deep),
            "quiet": (mix(WHITE, colours.deep, 0.16), colours.deep),
            "glass": (colours.glass, text_on(colours.brand)),
        }[self.kind]

    def paintEvent(self, event: QPaintEvent) -> None:
        px, (ground, ink) = self.look.px, self._colours()
        area = QRectF(self.rect()).adjusted(1, 1, -1, -1)
        with smooth_painter(self) as painter:
            if self.kind == "plain":
                painter.setPen(QPen(LINE, px(1.5)))
            painter.setBrush(mix(ground, ink, 0.25) if self.isDown() else ground)
            painter.drawRoundedRect(area, px(14), px(14))
            left = max(px(6), (self.width() - self.content_width()) / 2)
            if self._icon:
                place = QRectF(left, area.center().y() - px(14), px(28), px(28))
                draw_icon(painter, self._icon, place, ink)
                left += px(38)
            area.setLeft(left)
            words = self.fontMetrics().elidedText(
                self.words, Qt.TextElideMode.ElideRight, round(area.width())
            )
            painter.setPen(ink)
            painter.drawText(area, Qt.AlignmentFlag.AlignVCenter, words)


class Tile(Pressable):
    """A panel that is one big button."""

    def __init__(self, look: Look, name: str, layout: QLayout, action: Action | None) -> None:
        super().__init__(look, name, action)
        self.setLayout(layout)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Preferred)

    def paintEvent(self, event: QPaintEvent) -> None:
        px, deep = self.look.px, self.look.colours.deep
        with smooth_painter(self) as painter:
            if self.isChecked():
                painter.setPen(QPen(deep, px(3)))
            painter.setBrush(mix(WHITE, deep, 0.12) if self.isDown() else WHITE)
            edge = px(1.5)
            area = QRectF(self.rect()).adjusted(edge, edge, -edge, -edge)
            painter.drawRoundedRect(area, px(18), px(18))


class Tick(Tile):
    """A consent. It always starts unticked."""

    def __init__(self, look: Look, name: str, title: str, detail: str, action: Action) -> None:
        heading = text(look, title, 21, INK, bold=True)
        words = column(look, heading, text(look, detail, 17, MUTED), gap=2)
        words.setAlignment(Qt.AlignmentFlag.AlignVCenter)
        words.setContentsMargins(look.px(80), look.px(14), look.px(18), look.px(14))
        super().__init__(look, name, words, action)
        self.setCheckable(True)
        self.setAccessibleName(title)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        px, deep = self.look.px, self.look.colours.deep
        box = QRectF(px(20), self.height() / 2 - px(21), px(42), px(42))
        with smooth_painter(self) as painter:
            painter.setPen(QPen(deep if self.isChecked() else MUTED, px(2.5)))
            painter.setBrush(deep if self.isChecked() else WHITE)
            painter.drawRoundedRect(box, px(10), px(10))
            if self.isChecked():
                draw_icon(painter, "check", inset(box, 0.12), WHITE)
