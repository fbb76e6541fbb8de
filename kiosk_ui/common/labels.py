"""Widgets whose text stays text: Qt would take `<b>` for markup, and `&` for a shortcut."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QWidget


class PlainLabel(QLabel):
    """`role` is for style sheets: `QLabel[role="title"]`."""

    def __init__(
        self, text: str = "", role: str = "", parent: QWidget | None = None, *, wrap: bool = True
    ) -> None:
        super().__init__(parent)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(wrap)
        self.setProperty("role", role)
        self.setText(text)


def button_text(text: str) -> str:
    return text.replace("&", "&&")
