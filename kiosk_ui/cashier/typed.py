"""What a cashier types. A refusal is an InputError whose message is ready to show."""

import re
from contextlib import suppress

from kiosk_ui.cashier.texts import Texts
from promo.errors import InputError
from promo.identity import parse_card, parse_phone
from promo.money import ONE_UNIT, parse_scaled

MAX_KOPECKS = 10**9 - 1  # so that a card or a barcode typed in the wrong place is no sum
MAX_QUANTITY = 9999 * ONE_UNIT

# Under the Russian layout, the keys for a comma and a point give these letters.
_POINTS = str.maketrans("бюБЮ", "....")


def _number(text: str, places: int, allowed: range, refusal: str) -> int:
    with suppress(ValueError):
        if (number := parse_scaled(text.translate(_POINTS), places)) in allowed:
            return number
    raise InputError(refusal)


def read_money(text: str, say: Texts, least: int = 1) -> int:
    if re.search(r"[.,][0-9]{3}", text):  # 1,500 is not a rouble and a half
        raise InputError(say("bad_money"))
    return _number(text, 2, range(least, MAX_KOPECKS + 1), say("bad_money"))


def read_count(text: str, say: Texts, most: int) -> int:
    return _number(text, 0, range(most + 1), say("bad_count", most=most))


def read_quantity(text: str, say: Texts, is_weighed: bool, most: int = MAX_QUANTITY) -> int:
    step = 1 if is_weighed else ONE_UNIT
    refusal = say("bad_quantity" if is_weighed else "bad_count", most=say.quantity(most))
    return _number(text, 6, range(step, most + 1, step), refusal)


def read_buyer(text: str, say: Texts) -> tuple[str | None, str | None]:
    """A card and a phone, one of them None. What has a mobile number's shape is a phone."""
    digits = re.sub(r"[\s()-]", "", text)
    try:
        if re.fullmatch(r"\+.*|[78]?9[0-9]{9}", digits):
            return None, parse_phone(text)
        return parse_card(text), None
    except ValueError:
        raise InputError(say("bad_card")) from None
