"""Text of any length in a place of limited height."""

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
        self._lines = lines
        self.setAccessibleName(words)
        self.setFont(look.font(size, bold))
        policy = QSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)

    def heightForWidth(self, width: int) -> int:
        return self.fontMetrics().height() * len(self._broken(width))

    def paintEvent(self, event: QPaintEvent) -> None:
        metrics = self.fontMetrics()
        with smooth_painter(self) as painter:
            painter.setPen(self._colour)
            for number, line in enumerate(self._broken(self.width())):
                shown = metrics.elidedText(line, Qt.TextElideMode.ElideRight, self.width())
                painter.drawText(0, number * metrics.height() + metrics.ascent(), shown)

    def _broken(self, width: int) -> list[str]:
        lines: list[str] = []
        width_of = self.fontMetrics().horizontalAdvance
        for word in filter(None, self._words):
            if lines and (len(lines) == self._lines or width_of(f"{lines[-1]} {word}") < width):
                lines[-1] += f" {word}"
            else:
                lines.append(word)
        return lines
