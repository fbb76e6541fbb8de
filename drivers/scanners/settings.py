"""The scanners' part of a store's settings."""

import re
from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, field_validator, model_validator

USB_PORT = re.compile(r"usb:([0-9a-f]{4}):([0-9a-f]{4})(?::(.+))?", re.IGNORECASE)
CARD_LENGTHS = range(6, 25)
EAN13_LENGTH = 13

_Digits = Annotated[str, Field(pattern=r"^[0-9]{1,23}$")]
_CardLength = Annotated[int, Field(ge=CARD_LENGTHS[0], le=CARD_LENGTHS[-1])]


class _Settings(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, coerce_numbers_to_str=True, defer_build=True
    )


class ScannerSettings(_Settings):
    """One scanner on a serial or USB-COM port."""

    port: str = Field(min_length=1)
    baud_rate: int = Field(default=9600, ge=300, le=4_000_000)
    data_bits: Literal[7, 8] = 8
    parity: Literal["N", "E", "O"] = "N"
    stop_bits: Literal[1, 2] = 1
    terminator: str | None = Field(default=None, min_length=1, max_length=8)
    silence_ms: int = Field(default=80, ge=10, le=1000)
    reconnect_ms: int = Field(default=1000, ge=10, le=60_000)

    @field_validator("port")
    @classmethod
    def _check_usb_name(cls, port: str) -> str:
        if port.lower().startswith("usb:") and not USB_PORT.fullmatch(port):
            raise ValueError("write a USB port as usb:VENDOR:PRODUCT, such as usb:0c2e:0b6a")
        return port


class WeighedLayout(_Settings):
    """An EAN-13 from the shop's scales: prefix, item code, value, check digit.

    Digits left between the item code and the value (some scales put a check there) are skipped.
    """

    prefix: str = Field(pattern=r"^(2[0-9]{0,2}|02[0-9]?)$")
    item_digits: int = Field(default=5, ge=1)
    value_digits: int = Field(default=5, ge=1)
    value: Literal["grams", "kopecks", "pieces"] = "grams"

    @model_validator(mode="after")
    def _check_width(self) -> Self:
        width = len(self.prefix) + self.item_digits + self.value_digits + 1
        if width > EAN13_LENGTH:
            raise ValueError(
                f"the prefix, item_digits, value_digits and the check digit make {width} digits, "
                f"but the barcode has {EAN13_LENGTH}"
            )
        return self


class ScanRules(_Settings):
    """Which numbers are the chain's cards, and which come from its scales."""

    card_prefixes: tuple[_Digits, ...] = ("780000",)
    card_lengths: tuple[_CardLength, ...] = Field(default=tuple(CARD_LENGTHS), min_length=1)
    other_numbers_are_cards: bool = True
    weighed: tuple[WeighedLayout, ...] = (WeighedLayout(prefix="22"), WeighedLayout(prefix="23"))

    @model_validator(mode="after")
    def _check_overlaps(self) -> Self:
        taken = dict.fromkeys(self.card_prefixes, "card")
        if EAN13_LENGTH not in self.card_lengths:
            taken.clear()
        for layout in self.weighed:
            for prefix, owner in taken.items():
                if prefix.startswith(layout.prefix) or layout.prefix.startswith(prefix):
                    raise ValueError(
                        f"the weighed prefix {layout.prefix} overlaps the {owner} prefix {prefix}; "
                        "change one of them, or list the scales' layouts under `weighed`"
                    )
            taken[layout.prefix] = "weighed"
        return self
