"""Card and phone numbers, as people type them."""

import re

import phonenumbers

_CARD = re.compile(r"[0-9]{6,24}")
_SEPARATORS = re.compile(r"[\s\-‐‑‒–—]")
_PHONE = re.compile(r"\+?[0-9().]{10,25}")


def parse_card(text: str) -> str:
    card = _SEPARATORS.sub("", text)
    if not _CARD.fullmatch(card):
        raise ValueError("a card number is 6 to 24 digits")
    return card


def parse_phone(text: str) -> str:
    """Any spelling to +79161234567. A number with no country code is Russian."""
    bare = _SEPARATORS.sub("", text)
    try:
        number = phonenumbers.parse(bare, "RU") if _PHONE.fullmatch(bare) else None
    except phonenumbers.NumberParseException:
        number = None
    # Length alone is checked: operators open new ranges faster than any table is updated.
    if (
        number is None
        or not phonenumbers.is_possible_number(number)
        or (number.country_code == 7 and len(str(number.national_number)) != 10)
    ):
        raise ValueError("not a phone number; write it as +7 916 123-45-67 or 89161234567")
    return phonenumbers.format_number(number, phonenumbers.PhoneNumberFormat.E164)


def mask_card(card: str) -> str:
    """Safe for paper, screens and logs."""
    return f"*{card[-4:]}"
