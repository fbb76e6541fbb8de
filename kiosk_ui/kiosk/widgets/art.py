"""Drawings in the chain's colours: a card and a receipt under the scanner, and chips."""

import math
import random
from functools import cache
from itertools import product

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QSizePolicy, QWidget

from kiosk_ui.kiosk.colours import INK, LINE, MUTED, WHITE, mix, text_on
from kiosk_ui.kiosk.look import Look
from kiosk_ui.kiosk.widgets.boxes import CENTRE
from kiosk_ui.kiosk.widgets.icons import draw_icon, inset, smooth_painter

_QR_MODULES = 17
_SHADOW = QColor(0, 0, 0, 38)


def draw_chip(painter: QPainter, area: QRectF, colour: QColor) -> None:
    rim = mix(colour, text_on(colour), 0.22)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawEllipse(area)
    painter.setBrush(WHITE)
    for sixth in range(6):
        painter.drawPie(inset(area, 0.03), (sixth * 60 + 20) * 16, 20 * 16)
    painter.setBrush(colour)
    painter.drawEllipse(inset(area, 0.13))
    painter.setPen(QPen(rim, area.width() * 0.025))
    painter.drawEllipse(inset(area, 0.19))
    draw_icon(painter, "star", inset(area, 0.3), mix(colour, text_on(colour), 0.75), filled=True)
    painter.setPen(Qt.PenStyle.NoPen)


class ScanArt(QWidget):
    """Drawn on a canvas of 400×240, and fitted to the room that it gets."""

    def __init__(self, look: Look, halo: QColor, card: bool = True, receipt: bool = True) -> None:
        super().__init__()
        self._accent, self._halo = look.colours.accent, halo
        self._has_card, self._has_receipt = card, receipt
        self.setMinimumHeight(look.px(90))
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def paintEvent(self, event: QPaintEvent) -> None:
        both = self._has_card and self._has_receipt
        with smooth_painter(self) as painter:
            painter.translate(QRectF(self.rect()).center())
            scale = min(self.width() / (400 if both else 260), self.height() / 240)
            painter.scale(scale, scale)
            painter.setBrush(self._halo)
            painter.drawEllipse(QPointF(0, 0), 118, 118)
            if self._has_receipt:
                self._receipt(painter, 68 if both else 0)
            if self._has_card:
                self._card(painter, QPointF(-62, 26) if both else QPointF(0, 0))
            if both:
                for x, y, size in ((-150, -104, 52), (-82, -100, 30), (148, 44, 44)):
                    draw_chip(painter, QRectF(x, y, size, size), self._accent)

    def _card(self, painter: QPainter, centre: QPointF) -> None:
        painter.save()
        painter.translate(centre)
        painter.rotate(-8)
        face, ink = QRectF(-98, -61, 196, 122), text_on(self._accent)
        for area, colour in ((face.translated(3, 5), _SHADOW), (face, self._accent)):
            painter.setBrush(colour)
            painter.drawRoundedRect(area, 14, 14)
        draw_icon(painter, "star", QRectF(-82, -47, 28, 28), ink, filled=True)
        painter.setBrush(ink)
        painter.drawRoundedRect(QRectF(-46, -42, 70, 8), 4, 4)
        painter.drawRoundedRect(QRectF(-46, -29, 42, 6), 3, 3)
        painter.setBrush(WHITE)
        painter.drawRoundedRect(QRectF(-82, -4, 164, 50), 7, 7)
        left, pattern = -71.0, random.Random(3)
        while left < 68:
            width = pattern.choice((1.8, 1.8, 3.4, 5.0))
            painter.fillRect(QRectF(left, 4, width, 34), INK)
            left += width + pattern.choice((2.0, 3.4))
        painter.restore()

    def _receipt(self, painter: QPainter, x: float) -> None:
        painter.save()
        painter.translate(x, -2)
        painter.rotate(7)
        teeth = [QPointF(66 - step * 11, 104 - step % 2 * 8) for step in range(13)]
        paper = QPolygonF([QPointF(-66, -104), QPointF(66, -104), *teeth])
        for shape, colour in ((paper.translated(3, 5), _SHADOW), (paper, WHITE)):
            painter.setBrush(colour)
            painter.drawPolygon(shape)
        painter.setBrush(MUTED)
        painter.drawRoundedRect(QRectF(-28, -88, 56, 7), 3, 3)
        painter.setBrush(LINE)
        for line, width in enumerate((58, 44, 66, 36)):
            painter.drawRoundedRect(QRectF(-50, -66 + line * 15, width, 6), 3, 3)
            painter.drawRoundedRect(QRectF(28, -66 + line * 15, 22, 6), 3, 3)
        _draw_qr(painter, QRectF(-27, 8, 72, 72) if x else QRectF(-36, 8, 72, 72))
        painter.restore()


def _draw_qr(painter: QPainter, area: QRectF) -> None:
    """Only a likeness: a real code on the screen would be read by the kiosk's own camera."""
    painter.translate(area.topLeft())
    painter.scale(area.width() / _QR_MODULES, area.height() / _QR_MODULES)
    painter.fillPath(_qr_modules(), INK)


@cache
def _qr_modules() -> QPainterPath:
    path, pattern, far = QPainterPath(), random.Random(5), _QR_MODULES - 4
    for y, x in product(range(_QR_MODULES), repeat=2):
        ring = min(max(abs(x - left), abs(y - top)) for left, top in ((3, 3), (far, 3), (3, far)))
        if ring in (0, 1, 3) or (ring > 4 and pattern.random() < 0.55):
            path.addRect(x, y, 1, 1)
    return path


class BookletPage(QWidget):
    """Numbered places, the first of them filled; a gift stands where something can be bought."""

    MAX_PLACES = 40

    def __init__(self, look: Look, chips: int, goals: set[int], columns: int) -> None:
        super().__init__()
        self._look, self.chips, self._goals = look, chips, goals
        last = max(goals, default=10)
        # In a booklet of hundreds, a place stands for several chips.
        self._worth = math.ceil(last / self.MAX_PLACES)
        self.places = math.ceil(last / self._worth)
        self._columns = columns if self.places <= 20 else 10
        policy = QSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)

    def heightForWidth(self, width: int) -> int:
        return math.ceil(width / self._columns * math.ceil(self.places / self._columns))

    def sizeHint(self) -> QSize:
        return QSize(self._look.px(200), self.heightForWidth(self._look.px(200)))

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, step = self._look.colours, self.width() / self._columns
        gifts = {math.ceil(goal / self._worth) for goal in self._goals}
        with smooth_painter(self) as painter:
            painter.setFont(self._look.font(step / self._look.scale * 0.32, bold=True))
            for place in range(1, self.places + 1):
                down, across = divmod(place - 1, self._columns)
                area = inset(QRectF(across * step, down * step, step, step), 0.06)
                if place * self._worth <= self.chips:
                    draw_chip(painter, area, colours.accent)
                elif place in gifts:
                    painter.setPen(Qt.PenStyle.NoPen)
                    painter.setBrush(colours.deep)
                    painter.drawEllipse(area)
                    draw_icon(painter, "gift", inset(area, 0.22), WHITE)
                else:
                    painter.setPen(QPen(mix(LINE, MUTED, 0.3), step / 32, Qt.PenStyle.DashLine))
                    painter.setBrush(colours.page)
                    painter.drawEllipse(inset(area, 0.02))
                    painter.setPen(MUTED)
                    painter.drawText(area, CENTRE, str(place * self._worth))
