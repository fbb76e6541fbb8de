"""One printer's table in the store's settings."""

import codecs
from contextlib import suppress
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field, field_validator

from printers.address import Address, parse_address
from printers.slip import CodePage

CHARACTER_WIDTH_DOTS = 12
PAPER_COLUMNS = {58: 32, 80: 48}
EPSON_SLOTS: dict[CodePage, int] = {"cp866": 17, "cp1251": 46}


class PrinterSettings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", str_strip_whitespace=True)

    url: str = Field(max_length=500)
    paper_mm: Literal[58, 80] = 80
    columns: int | None = Field(default=None, ge=30, le=48)
    code_page: CodePage = "cp866"
    code_page_slot: int | None = Field(default=None, ge=0, le=255)
    qr: Literal["native", "image"] = "native"
    logo: Path | None = None
    cut: bool = True
    require_status: bool = False
    connect_timeout_s: float = Field(default=2, gt=0, le=60)
    status_timeout_s: float = Field(default=1, gt=0, le=60)
    print_timeout_s: float = Field(default=10, gt=0, le=300)

    @field_validator("url")
    @classmethod
    def _check_url(cls, url: str) -> str:
        parse_address(url)
        return url

    @field_validator("code_page", mode="before")
    @classmethod
    def _accept_other_spellings(cls, name: object) -> object:
        """Manuals and self-test pages say PC866, WPC1251 or Windows-1251."""
        with suppress(LookupError):
            return codecs.lookup(str(name).lower().removeprefix("wpc").removeprefix("pc")).name
        return name

    @field_validator("logo", mode="before")
    @classmethod
    def _take_empty_as_none(cls, logo: object) -> object:
        return None if logo == "" else logo

    @property
    def address(self) -> Address:
        return parse_address(self.url)

    @property
    def line_columns(self) -> int:
        return self.columns or PAPER_COLUMNS[self.paper_mm]

    @property
    def width_dots(self) -> int:
        return self.line_columns * CHARACTER_WIDTH_DOTS

    @property
    def slot(self) -> int:
        return EPSON_SLOTS[self.code_page] if self.code_page_slot is None else self.code_page_slot
