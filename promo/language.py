"""Russian and English wording of numbers, money and dates."""

from datetime import date
from typing import Literal

Language = Literal["ru", "en"]

_MONTHS: dict[Language, str] = {
    "ru": "января февраля марта апреля мая июня июля августа сентября октября ноября декабря",
    "en": "January February March April May June July August September October November December",
}


def plural(count: int, one: str, few: str, many: str) -> str:
    """The Russian form that goes with `count`: 1 фишка, 2 фишки, 5 фишек."""
    if count % 10 == 1 and count % 100 != 11:
        return one
    if 2 <= count % 10 <= 4 and not 12 <= count % 100 <= 14:
        return few
    return many


def format_number(number: int) -> str:
    """Groups digits by no-break spaces from five digits up: 5000, 19 990."""
    return f"{number:,}".replace(",", "\u00a0") if abs(number) >= 10_000 else str(number)


def format_money(kopecks: int, language: Language) -> str:
    roubles, rest = divmod(abs(kopecks), 100)
    fraction = f"{',' if language == 'ru' else '.'}{rest:02}" if rest else ""
    return f"{'-' if kopecks < 0 else ''}{format_number(roubles)}{fraction}\u00a0₽"


def format_day(day: date, language: Language) -> str:
    return f"{day.day} {_MONTHS[language].split()[day.month - 1]} {day.year}"


def format_chips(count: int, language: Language) -> str:
    if language == "ru":
        return f"{format_number(count)} {plural(count, 'фишка', 'фишки', 'фишек')}"
    return f"{format_number(count)} {'chip' if count == 1 else 'chips'}"


def format_bonuses(count: int, language: Language) -> str:
    if language == "ru":
        return f"{format_number(count)} {plural(count, 'бонус', 'бонуса', 'бонусов')}"
    return f"{format_number(count)} {'bonus' if count == 1 else 'bonuses'}"
