"""A panel for good news."""

import random

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPaintEvent
from PySide6.QtWidgets import QLayout

from kiosk_ui.kiosk.colours import WHITE, mix
from kiosk_ui.kiosk.look import Look
from kiosk_ui.kiosk.widgets.boxes import Panel
from kiosk_ui.kiosk.widgets.icons import draw_icon, smooth_painter

CELL = 50


class Celebration(Panel):
    """Confetti on the chain's colour, clear of the words and the emblem. Its text is white."""

    def __init__(self, look: Look, layout: QLayout) -> None:
        super().__init__(look, layout, look.colours.deep)
        self._look = look

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        px, colours, scatter = self._look.px, self._look.colours, random.Random(11)
        inks = colours.accent, colours.accent, WHITE, mix(colours.deep, WHITE, 0.45)
        taken = self.childrenRect().adjusted(-px(8), -px(14), px(8), px(14))
        across, down = max(1, self.width() // px(CELL)), max(1, self.height() // px(CELL))
        with smooth_painter(self) as painter:
            for cell in range(across * down):
                x = (cell % across + scatter.uniform(0.3, 0.7)) * self.width() / across
                y = (cell // across + scatter.uniform(0.25, 0.75)) * self.height() / down
                ink, shape, size = (
                    scatter.choice(inks),
                    scatter.random(),
                    px(scatter.uniform(7, 11)),
                )
                if taken.contains(round(x), round(y)) or shape > 0.8:
                    continue
                painter.save()
                painter.translate(x, y)
                painter.rotate(scatter.uniform(0, 180))
                painter.setBrush(ink)
                if shape < 0.2:
                    draw_icon(painter, "star", QRectF(-size, -size, 2 * size, 2 * size), ink, True)
                else:
                    length = size * (1.6 if shape < 0.55 else 0.7)
                    painter.drawRoundedRect(
                        QRectF(-length / 2, 0, length, size * 0.7), px(3), px(3)
                    )
                painter.restore()
