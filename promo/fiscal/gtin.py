"""Trade item numbers, as barcodes, marking codes and receipts carry them."""

import re

_DIGITS = re.compile(r"[0-9]{7,14}")


def checked_gtin(digits: str) -> str | None:
    """The number padded to 14 digits, the form to compare; None if its check digit is wrong."""
    if not _DIGITS.fullmatch(digits) or not int(digits):
        return None
    gtin = digits.zfill(14)
    weighted = 3 * sum(map(int, gtin[::2])) + sum(map(int, gtin[1::2]))
    return gtin if weighted % 10 == 0 else None


def printed_barcode(gtin: str) -> str:
    """A 14-digit number as it stands under the bars: EAN-8, EAN-13 or ITF-14."""
    return gtin[6:] if gtin.startswith("000000") else gtin.removeprefix("0")
