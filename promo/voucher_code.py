"""Voucher codes: FV, 15 random characters (75 bits) and a check character.

Crockford's base 32 survives any letter case and keyboard layout, and the letters in front keep
a code from being taken for a card or a barcode.
"""

import re

from promo.keyboard_layout import to_us_lower_case

PREFIX = "FV"
ENTROPY_BYTES = 16

_ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"
_RANDOM_CHARS = 15
_MAX_TYPED_CHARS = 100
_LOOK_ALIKES = str.maketrans("OIL", "011")
_SEPARATORS = re.compile(r"[\s_\-\u2010-\u2015\u2212]")
_CODE = re.compile(f"{PREFIX}([{_ALPHABET}]{{{_RANDOM_CHARS}}})(.)")
_FIELD_POLYNOMIAL = 0b100101


def new_voucher_code(entropy: bytes) -> str:
    """Makes a code from `secrets.token_bytes(ENTROPY_BYTES)`."""
    if len(entropy) < ENTROPY_BYTES:
        raise ValueError(f"a voucher code needs {ENTROPY_BYTES} random bytes")
    number = int.from_bytes(entropy) % 32**_RANDOM_CHARS
    body = "".join(_ALPHABET[number >> 5 * place & 31] for place in range(_RANDOM_CHARS))
    return PREFIX + body + _check_character(body)


def parse_voucher_code(text: str) -> str | None:
    """The canonical code, or None if the text is not one or has a typing mistake."""
    if len(text) > _MAX_TYPED_CHARS:
        return None
    typed = _SEPARATORS.sub("", to_us_lower_case(text)).upper().translate(_LOOK_ALIKES)
    match = _CODE.fullmatch(typed)
    return typed if match and match[2] == _check_character(match[1]) else None


def spell_voucher_code(code: str) -> str:
    """Groups a canonical code for printing: FV-XXXX-XXXX-XXXX-XXXX."""
    groups = [code[start : start + 4] for start in range(len(PREFIX), len(code), 4)]
    return "-".join([PREFIX, *groups])


def _check_character(body: str) -> str:
    # A polynomial over GF(32) catches any one wrong character and any two that changed places.
    check = 0
    for char in body:
        check = (check ^ _ALPHABET.index(char)) << 1
        if check >= 32:
            check ^= _FIELD_POLYNOMIAL
    return _ALPHABET[check]
