"""A list longer than its place: dragged by a finger, or paged by two large buttons."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QLayout, QScrollArea, QScroller, QWidget

from kiosk_ui.kiosk.look import Look
from kiosk_ui.kiosk.widgets.boxes import STRETCH, column, holding, row
from kiosk_ui.kiosk.widgets.buttons import Button


class Scrolling(QWidget):
    def __init__(self, look: Look, content: QLayout) -> None:
        super().__init__()
        self._area = area = QScrollArea()
        area.setFrameShape(QFrame.Shape.NoFrame)
        area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        area.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        area.setWidgetResizable(True)
        inner = holding(content)
        area.setWidget(inner)
        inner.setAutoFillBackground(False)
        area.viewport().setAutoFillBackground(False)
        QScroller.grabGesture(area.viewport(), QScroller.ScrollerGestureType.TouchGesture)
        self._up = Button(look, "up", "", lambda: self._turn(-1), "quiet", "up")
        self._down = Button(look, "down", "", lambda: self._turn(1), "quiet", "down")
        self._arrows = holding(column(look, self._up, STRETCH, self._down))
        self.setLayout(row(look, (area, 1), self._arrows, gap=10))
        self._arrows.hide()
        area.verticalScrollBar().rangeChanged.connect(self._show_place)
        area.verticalScrollBar().valueChanged.connect(self._show_place)

    def _turn(self, direction: int) -> None:
        bar = self._area.verticalScrollBar()
        bar.setValue(bar.value() + direction * bar.pageStep() * 4 // 5)

    def _show_place(self) -> None:
        bar = self._area.verticalScrollBar()
        self._arrows.setVisible(bar.maximum() > 0)
        self._up.setEnabled(bar.value() > 0)
        self._down.setEnabled(bar.value() < bar.maximum())
