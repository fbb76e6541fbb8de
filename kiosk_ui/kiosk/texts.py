"""The kiosk's words. They stand in texts.toml, each as [Russian, English]."""

import re
import tomllib
from datetime import UTC, date, datetime
from functools import cache
from importlib.resources import files

from promo.language import Language, format_day, format_number, plural

NEAR_DAYS = 180

_LAST_SHORT_WORD = re.compile(r" (?=\S{1,6}\Z)")
_SHORT_WORD = re.compile(r"(?<!\S)([вксоуиая]|на|по|до|за|из|от|не) ", re.IGNORECASE)


@cache
def all_texts() -> dict[str, list[str]]:
    source = (files("kiosk_ui.kiosk") / "texts.toml").read_text(encoding="utf-8")
    return {
        f"{screen}.{key}": pair
        for screen, texts in tomllib.loads(source).items()
        for key, pair in texts.items()
    }


def say(key: str, language: Language, **values: object) -> str:
    """A text with forms, `{n} балл|{n} балла|{n} баллов`, takes the one that goes with `n`."""
    text = all_texts()[key][language == "en"]
    if isinstance(count := values.get("n"), int):
        if len(forms := text.split("|")) > 1:
            text = plural(count, *forms) if language == "ru" else forms[count != 1]
        values["n"] = format_number(count)
    return text.format(**values)


def typeset(text: str) -> str:
    """No line ends in a Russian preposition, begins with a dash, or holds one short word."""
    text = _LAST_SHORT_WORD.sub("\u00a0", text)
    return re.sub(" (?=[—₽])", "\u00a0", _SHORT_WORD.sub("\\1\u00a0", text))


def day_of(moment: str, language: Language, today: str | None = None) -> str:
    """`26 августа`, from the agent's ISO time. Only a day far from `today` gets its year."""
    day = date.fromisoformat(moment[:10])
    near = date.fromisoformat(today[:10]) if today else datetime.now(UTC).date()
    words = format_day(day, language).split()
    return "\u00a0".join(words if abs((day - near).days) > NEAR_DAYS else words[:2])
