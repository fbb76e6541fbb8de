"""Text of any length in a place of fixed height."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from kiosk_ui.kiosk.colours import INK
from kiosk_ui.kiosk.look import Look
from kiosk_ui.kiosk.texts import typeset
from kiosk_ui.kiosk.widgets.icons import smooth_painter


class Excerpt(QWidget):
    """Ends in an ellipsis where its `lines` do not hold it all."""

    def __init__(
        self,
        look: Look,
        words: str,
        size: int,
        colour: QColor = INK,
        *,
        lines: int,
        bold: bool = False,
    ) -> None:
        super().__init__()
        self._words, self._colour = typeset(words.replace("\n", " ")).split(" "), colour
        self._lines = lines if words else 0
        self.setAccessibleName(words)
        self.setFont(look.font(size, bold))
        self.setFixedHeight(self.fontMetrics().height() * self._lines)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def paintEvent(self, event: QPaintEvent) -> None:
        metrics, left = self.fontMetrics(), self._words
        with smooth_painter(self) as painter:
            painter.setPen(self._colour)
            for number in range(self._lines):
                count = len(left) if number == self._lines - 1 else self._fitting(left)
                line, left = " ".join(left[:count]), left[count:]
                line = metrics.elidedText(line, Qt.TextElideMode.ElideRight, self.width())
                painter.drawText(0, number * metrics.height() + metrics.ascent(), line)

    def _fitting(self, words: list[str]) -> int:
        width_of, count = self.fontMetrics().horizontalAdvance, 1
        while count < len(words) and width_of(" ".join(words[: count + 1])) <= self.width():
            count += 1
        return count
