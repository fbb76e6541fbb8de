"""Text, rows, columns and panels. Sizes are in the units of `Look`."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPaintEvent, QPalette
from PySide6.QtWidgets import QBoxLayout, QLayout, QSizePolicy, QWidget

from kiosk_ui.common.labels import PlainLabel
from kiosk_ui.kiosk.colours import INK, WHITE, tint
from kiosk_ui.kiosk.look import Look
from kiosk_ui.kiosk.texts import typeset
from kiosk_ui.kiosk.widgets.icons import Icon, smooth_painter

STRETCH = "stretch"
CENTRE = Qt.AlignmentFlag.AlignCenter

# A number is a gap, a pair gives its part a share of the spare room, and None is left out.
Part = QWidget | QLayout
Item = Part | tuple[Part, int] | int | str | None


def text(
    look: Look,
    words: str,
    size: float = 20,
    colour: QColor = INK,
    *,
    bold: bool = False,
    centred: bool = False,
    wrap: bool = True,
) -> PlainLabel:
    label = PlainLabel(typeset(words), wrap=wrap)
    label.setFont(look.font(size, bold))
    recolour(label, colour)
    if wrap:
        label.setMinimumWidth(1)  # one endless word must not widen the screen
    if centred:
        label.setAlignment(CENTRE)
    return label


def recolour(label: QWidget, colour: QColor) -> None:
    palette = label.palette()
    palette.setColor(QPalette.ColorRole.WindowText, colour)
    label.setPalette(palette)
    label.setForegroundRole(QPalette.ColorRole.WindowText)  # also inside a button


def column(look: Look, *items: Item, gap: int = 12, margin: int = 0) -> QBoxLayout:
    return _box(look, QBoxLayout.Direction.TopToBottom, items, gap, margin)


def row(look: Look, *items: Item, gap: int = 12, margin: int = 0) -> QBoxLayout:
    return _box(look, QBoxLayout.Direction.LeftToRight, items, gap, margin)


def along(look: Look, *items: Item, gap: int = 12, margin: int = 0) -> QBoxLayout:
    """Along the display's longer side."""
    return (column if look.is_portrait else row)(look, *items, gap=gap, margin=margin)


def centred(look: Look, part: Part) -> QBoxLayout:
    return row(look, STRETCH, part, STRETCH, gap=0)


def _box(
    look: Look, direction: QBoxLayout.Direction, items: tuple[Item, ...], gap: int, margin: int
) -> QBoxLayout:
    box = QBoxLayout(direction)
    box.setSpacing(look.px(gap))
    box.setContentsMargins(*[look.px(margin)] * 4)
    for item in items:
        part, share = item if isinstance(item, tuple) else (item, 0)
        if isinstance(part, QWidget):
            box.addWidget(part, share)
        elif isinstance(part, QLayout):
            box.addLayout(part, share)
        elif isinstance(part, int):
            box.addSpacing(look.px(part))
        elif part == STRETCH:
            box.addStretch(1)
    return box


def holding(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


class Panel(QWidget):
    def __init__(
        self, look: Look, layout: QLayout, colour: QColor = WHITE, radius: int = 20
    ) -> None:
        super().__init__()
        self._colour, self._radius_px = colour, look.px(radius)
        self.setLayout(layout)

    def paintEvent(self, event: QPaintEvent) -> None:
        with smooth_painter(self) as painter:
            painter.setBrush(self._colour)
            painter.drawRoundedRect(QRectF(self.rect()), self._radius_px, self._radius_px)


def tag(look: Look, words: str, colour: QColor) -> Panel:
    layout = row(look, text(look, words, 16, colour, bold=True, wrap=False))
    layout.setContentsMargins(look.px(10), look.px(4), look.px(10), look.px(4))
    panel = Panel(look, layout, tint(colour), 9)
    panel.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
    return panel


def note(look: Look, icon: str, words: str, colour: QColor) -> Panel:
    parts = Icon(look, icon, 28, colour), (text(look, words, 19, colour, bold=True), 1)
    return Panel(look, row(look, *parts, margin=12), tint(colour), 14)
