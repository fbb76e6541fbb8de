"""The chain's two colours, and the rest derived so that text stays readable on any pair."""

from dataclasses import dataclass
from functools import cache

from PySide6.QtGui import QColor

WHITE = QColor("#ffffff")
INK = QColor("#151a26")
MUTED = QColor("#505869")
LINE = QColor("#d5dae4")
GOOD = QColor("#0f7338")
WAITING = QColor("#8f5200")
BAD = QColor("#b3261e")
MIN_CONTRAST = 4.5


def mix(base: QColor, other: QColor, share: float) -> QColor:
    pairs = zip(_channels(base), _channels(other), strict=True)
    return QColor(*(round(one + (two - one) * share) for one, two in pairs))


def tint(colour: QColor) -> QColor:
    return mix(WHITE, colour, 0.11)


def contrast(one: QColor, other: QColor) -> float:
    """The WCAG ratio, from 1 to 21."""
    dark, light = sorted((_luminance(one), _luminance(other)))
    return (light + 0.05) / (dark + 0.05)


def text_on(background: QColor) -> QColor:
    return _text_on(background.rgb())


@cache
def _text_on(rgb: int) -> QColor:
    background = QColor.fromRgb(rgb)
    best = max((WHITE, INK), key=lambda text: contrast(text, background))
    return best if contrast(best, background) >= MIN_CONTRAST else QColor("black")


def _channels(colour: QColor) -> tuple[int, int, int]:
    return colour.red(), colour.green(), colour.blue()


def _luminance(colour: QColor) -> float:
    shares = (channel / 255 for channel in _channels(colour))
    red, green, blue = (c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in shares)
    return float(0.2126 * red + 0.7152 * green + 0.0722 * blue)


@dataclass(frozen=True)
class Palette:
    brand: QColor
    accent: QColor
    deep: QColor  # the brand's colour, darkened until it reads on a light ground
    page: QColor

    @property
    def glass(self) -> QColor:
        """A button on the brand's colour, set off towards its text where contrast allows."""
        ink = text_on(self.brand)
        nearer = mix(self.brand, ink, 0.16)
        if contrast(nearer, ink) >= MIN_CONTRAST:
            return nearer
        return mix(self.brand, QColor("black") if ink == WHITE else WHITE, 0.25)

    @classmethod
    def of(cls, brand: str, accent: str) -> "Palette":
        # A yellow darkens only to mud, so a colour that light is paired with ink.
        deep = QColor(brand if contrast(QColor(brand), WHITE) > 2 else INK)
        while contrast(deep, WHITE) < 6:
            deep = mix(deep, INK, 0.1)
        return cls(QColor(brand), QColor(accent), deep, mix(WHITE, deep, 0.06))
