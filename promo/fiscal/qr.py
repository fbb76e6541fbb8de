"""The text of a fiscal receipt's QR code, in every spelling that tills and scanners give it."""

import re
from dataclasses import dataclass
from datetime import datetime
from urllib.parse import unquote

from promo.errors import InputError
from promo.keyboard_layout import to_us_lower_case

MAX_QR_CHARS = 2000
MAX_FISCAL_NUMBER = 2**32 - 1
YEARS = range(2000, 2100)
SALE_OPERATION, REFUND_OPERATION = 1, 2
OPERATIONS = {1: "sale", 2: "refund of a sale", 3: "payout", 4: "refund of a payout"}

_FIELDS = {
    "t": "time",
    "s": "total",
    "fn": "fiscal drive",
    "i": "document number",
    "fp": "fiscal sign",
    "n": "operation",
}
# A slash stands for the question mark of a link, and 7 for the ampersand, when Shift is lost.
_FIELD = re.compile(r"(?:^|[&?/#]|(?<=\]q\d))\s*(t|s|fn|i|fp|n)\s*=([^&#]*)")
_UNSHIFTED_AMPERSAND = re.compile(r"7(?=[a-z][a-z_-]{0,30}=)")
_TIME = re.compile(r"(\d{4})-?(\d\d)-?(\d\d)[t ](\d\d):?(\d\d)(?::?(\d\d))?", re.ASCII)
_TOTAL = re.compile(r"0*(\d{1,12})(?:[.,](\d{1,2})0*)?", re.ASCII)
_DRIVE = re.compile(r"0*(\d{16})", re.ASCII)
_NUMBER = re.compile(r"0*(\d{1,10})", re.ASCII)


@dataclass(frozen=True)
class FiscalQr:
    """`total` is in kopecks; `at` is the shop's wall clock, with no zone."""

    fn: str
    fd: int
    fp: int
    total: int
    operation: int
    at: datetime

    @property
    def key(self) -> str:
        """Names the receipt, however its numbers were padded."""
        return f"{int(self.fn)}-{self.fd}"

    def text(self) -> str:
        """The usual spelling, with seconds only where there are some."""
        time = self.at.strftime("%Y%m%dT%H%M%S" if self.at.second else "%Y%m%dT%H%M")
        total = f"{self.total // 100}.{self.total % 100:02}"
        return f"t={time}&s={total}&fn={self.fn}&i={self.fd}&fp={self.fp}&n={self.operation}"


class NotAReceiptError(InputError):
    """A code that people mistake for the receipt's. `reason` is `alcohol` or `foreign`."""

    def __init__(self, message: str, reason: str) -> None:
        super().__init__(message, "malformed")
        self.reason = reason


def parse_fiscal_qr(text: str) -> FiscalQr:
    """Reads the QR text, or raises InputError with the code `malformed`."""
    if len(text) > MAX_QR_CHARS:
        raise _malformed(f"it is longer than {MAX_QR_CHARS} characters")
    plain = _plain(text)
    fields = _read_fields(plain)
    missing = [f"{name} ({key}=)" for key, name in _FIELDS.items() if key not in fields]
    if missing:
        _refuse_look_alike(plain, fields)
        if not fields:
            raise _malformed("it should read t=...&s=...&fn=...&i=...&fp=...&n=...")
        raise _malformed(f"it has no {', '.join(missing)}")
    drive = _DRIVE.fullmatch(fields["fn"])
    if not drive:
        raise _bad_field("fn", fields["fn"], "16 digits")
    return FiscalQr(
        fn=drive[1],
        fd=_number("i", fields["i"], MAX_FISCAL_NUMBER),
        fp=_number("fp", fields["fp"], MAX_FISCAL_NUMBER),
        total=_total(fields["s"]),
        operation=_number("n", fields["n"], max(OPERATIONS)),
        at=_time(fields["t"]),
    )


def resembles_fiscal_qr(text: str) -> bool:
    """Whether text that failed to parse was meant as a receipt's QR: it has two of the fields."""
    plain = _UNSHIFTED_AMPERSAND.sub("&", _plain(text[:MAX_QR_CHARS]))
    return len({key for key, _ in _FIELD.findall(plain)}) >= 2


def _plain(text: str) -> str:
    visible = "".join(char for char in text if char.isprintable()).strip()
    return unquote(to_us_lower_case(visible)).lower().replace("&amp;", "&")


def _read_fields(plain: str) -> dict[str, str]:
    pairs = _FIELD.findall(plain)
    if len(dict(pairs)) < len(_FIELDS):
        pairs = _FIELD.findall(_UNSHIFTED_AMPERSAND.sub("&", plain))
    fields: dict[str, str] = {}
    for key, value in pairs:
        if fields.setdefault(key, value.strip()) != value.strip():
            raise _malformed(f"it gives the {_FIELDS[key]} ({key}=) twice")
    return fields


def _refuse_look_alike(plain: str, fields: dict[str, str]) -> None:
    if "egais.ru" in plain:
        raise NotAReceiptError(
            "This is the code of an alcohol (EGAIS) slip; scan the other QR code on the receipt",
            "alcohol",
        )
    if "fn" not in fields and "i" in fields and re.search(r"(?:^|[&?/7])f=\d", plain):
        raise NotAReceiptError(
            "This receipt has f= in place of fn=, as in Kazakhstan; only Russian receipts are read",
            "foreign",
        )


def _number(key: str, value: str, most: int) -> int:
    match = _NUMBER.fullmatch(value)
    if not match or not 1 <= int(match[1]) <= most:
        raise _bad_field(key, value, f"a number from 1 to {most}")
    return int(match[1])


def _total(value: str) -> int:
    match = _TOTAL.fullmatch(value)
    if not match:
        raise _bad_field("s", value, "roubles and kopecks, such as 349.90")
    return int(match[1]) * 100 + int((match[2] or "").ljust(2, "0"))


def _time(value: str) -> datetime:
    error = _bad_field("t", value, "a date and time of this century, such as 20240131T0930")
    match = _TIME.fullmatch(value)
    if not match or int(match[1]) not in YEARS:
        raise error
    try:
        return datetime.fromisoformat("{}-{}-{}T{}:{}:{}".format(*match.groups("00")))
    except ValueError:
        raise error from None


def _bad_field(key: str, value: str, expected: str) -> InputError:
    return _malformed(f"the {_FIELDS[key]} ({key}=) is {value[:40]!r}, but must be {expected}")


def _malformed(cause: str) -> InputError:
    return InputError(f"Not a fiscal receipt's QR text: {cause}", "malformed")
