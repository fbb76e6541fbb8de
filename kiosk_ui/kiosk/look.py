"""How screens look just now: size, orientation, colours and language.

Screens are laid out in units of a 1024×600 display, or of a 600×1024 one, and scaled from there.
"""

from dataclasses import dataclass
from functools import cache, cached_property
from importlib.resources import files
from importlib.util import find_spec

from PySide6.QtCore import QSize
from PySide6.QtGui import QFont, QFontDatabase

from kiosk_ui.common.client import Json
from kiosk_ui.kiosk.colours import Palette
from kiosk_ui.kiosk.texts import say
from promo.language import Language

LONG_SIDE, SHORT_SIDE = 1024, 600


@cache
def _family() -> str:
    """Without its package, Qt takes the system's font."""
    if find_spec("font_roboto"):
        for weight in ("Regular", "Bold"):
            path = files("font_roboto") / "files" / f"Roboto-{weight}.ttf"
            QFontDatabase.addApplicationFont(str(path))
    return "Roboto"


@dataclass(frozen=True)
class Look:
    size: QSize
    colours: Palette
    language: Language

    @property
    def is_portrait(self) -> bool:
        return self.size.height() > self.size.width()

    @cached_property
    def scale(self) -> float:
        short, long = sorted((self.size.width(), self.size.height()))
        return min(long / LONG_SIDE, short / SHORT_SIDE)

    def px(self, units: float) -> int:
        return round(units * self.scale)

    def font(self, size: float, bold: bool = False) -> QFont:
        font = QFont(_family())
        font.setPixelSize(max(1, self.px(size)))
        font.setBold(bold)
        font.setHintingPreference(QFont.HintingPreference.PreferVerticalHinting)
        return font

    def say(self, key: str, **values: object) -> str:
        return say(key, self.language, **values)

    def pick(self, wording: Json | None) -> str:
        """One language of the agent's `{"ru", "en"}`."""
        return str(wording.get(self.language) or wording["ru"]) if wording else ""
