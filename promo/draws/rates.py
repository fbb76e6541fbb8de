"""The Central Bank's daily rates, read from its XML."""

import re
from calendar import SATURDAY
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from xml.etree.ElementTree import Element, ParseError
from zoneinfo import ZoneInfo

from defusedxml import DefusedXmlException, ElementTree

from promo.errors import InputError
from promo.money import parse_scaled
from promo.text_files import decode_text

MAX_RATES_BYTES = 200_000
MAX_HOLIDAY_DAYS = 14  # the New Year's break, with room to spare
MOSCOW = ZoneInfo("Europe/Moscow")

_PLACES = 4
_SCALE: int = 10**_PLACES
_EARLIEST_PUBLICATION = time(11, 30)  # the hour has moved over the years, and is later now
_DECLARATION = re.compile(r"\A\s*<\?xml[^>]*>")
_DATE = re.compile(r"([0-9]{1,2})[./]([0-9]{1,2})[./]([0-9]{4})")


@dataclass(frozen=True)
class Rate:
    currency: str
    name: str
    nominal: int
    ten_thousandths: int  # of a rouble, for `nominal` units

    @property
    def value(self) -> Fraction:
        return Fraction(self.ten_thousandths, _SCALE)

    @property
    def text(self) -> str:
        """As the Bank prints it: 72,2135."""
        return "{},{:04}".format(*divmod(self.ten_thousandths, _SCALE))


@dataclass(frozen=True)
class Rates:
    day: date  # the first day they are in force
    by_currency: Mapping[str, Rate]
    source: bytes

    def of(self, currency: str) -> Rate:
        if currency not in self.by_currency:
            raise InputError(f"the rates of {self.day} have no {currency}", "no_such_currency")
        return self.by_currency[currency]

    @property
    def known_from(self) -> int:
        return _eve_of(self.day)

    def doubt_for(self, day: date) -> str | None:
        """Why these may not be the rates of `day`. Saturday's hold through Monday."""
        age_days = (day - self.day).days
        if age_days == 0 or (self.day.weekday() == SATURDAY and age_days in (1, 2)):
            return None
        return f"the rates are of {self.day}, but the draw is held on {day}"

    def require_for(self, day: date, *, over_holidays: bool = False) -> None:
        """`over_holidays` is the word of the Bank, or of an operator, that none were set since."""
        doubt = self.doubt_for(day)
        if doubt and not (over_holidays and 0 < (day - self.day).days <= MAX_HOLIDAY_DAYS):
            raise InputError(doubt, "wrong_rates_date")


def _eve_of(day: date) -> int:
    """The earliest moment at which anyone could know rates dated `day`: they are set on the eve."""
    return int(datetime.combine(day - timedelta(days=1), _EARLIEST_PUBLICATION, MOSCOW).timestamp())


def earliest_known(day: date) -> int:
    """Of the rates in force on `day`, holidays aside. Saturday's hold through Monday."""
    since_saturday = (day.weekday() - SATURDAY) % 7
    return _eve_of(day - timedelta(days=since_saturday if since_saturday <= 2 else 0))


def parse_rates(data: bytes) -> Rates:
    if len(data) > MAX_RATES_BYTES:
        raise InputError(f"the rates are over the limit of {MAX_RATES_BYTES} bytes", "too_large")
    root = _parse_xml(data)
    if root.tag != "ValCurs":
        raise _bad(f"its root is <{root.tag[:40]}>, not <ValCurs>")
    if "Date" not in root.attrib:
        said = " ".join((root.text or "").split())[:100]
        raise _bad(f"the Bank answered {said!r}" if said else "it has no Date")
    day = _read_day(root.attrib["Date"])
    rates: dict[str, Rate] = {}
    for rate in map(_read_rate, root.iterfind("Valute")):
        if rates.setdefault(rate.currency, rate) != rate:
            raise _bad(f"it has two different rates of {rate.currency}")
    if not rates:
        raise _bad(f"it lists no currency for {day}")
    return Rates(day, rates, data)


def _parse_xml(data: bytes) -> Element:
    # A file saved again by an editor keeps a declaration that no longer tells its encoding.
    text = _DECLARATION.sub("", decode_text(data))
    try:
        return ElementTree.fromstring(text, forbid_dtd=True)
    except ParseError as error:
        raise _bad(f"it is not XML ({error})") from None
    except DefusedXmlException:
        raise _bad("it has a DOCTYPE, as a web page does") from None


def _read_day(text: str) -> date:
    match = _DATE.fullmatch(text.strip())
    try:
        if match and 1992 <= int(match[3]) < 2200:
            return date(int(match[3]), int(match[2]), int(match[1]))
    except ValueError:
        pass
    raise _bad(f"its Date {text[:20]!r} is not a day written as 31.01.2025")


def _read_rate(valute: Element) -> Rate:
    currency, name, nominal, value = (
        (valute.findtext(tag) or "").strip() for tag in ("CharCode", "Name", "Nominal", "Value")
    )
    if not re.fullmatch("[A-Za-z]{3}", currency):
        raise _bad(f"the CharCode {currency[:20]!r} is not three Latin letters")
    try:
        rate = Rate(currency.upper(), name, parse_scaled(nominal, 0), parse_scaled(value, _PLACES))
    except ValueError as error:
        raise _bad(f"the Nominal or Value of {currency}: {error}") from None
    if not rate.nominal or not rate.ten_thousandths:
        raise _bad(f"the Nominal or Value of {currency} is zero")
    return rate


def _bad(cause: str) -> InputError:
    return InputError(f"not the Central Bank's daily rates: {cause}", "bad_rates")
