"""What must outlive the window: the sale in hand, and all that the agent has yet to hear."""

import logging
from pathlib import Path
from typing import Any, Literal
from uuid import uuid4

from pydantic import BaseModel, Field, ValidationError

from promo.errors import InputError
from serving.files import read_bytes, write_private

MAX_JOURNAL_BYTES = 50_000_000

log = logging.getLogger(__name__)


def new_id() -> str:
    return f"cashier-{uuid4().hex}"


class DraftLine(BaseModel):
    sku: str
    name: str = ""
    barcode: str | None = None
    quantity: int  # millionths
    price: int
    discount: int = 0
    weighed: bool = False


class Draft(BaseModel):
    id: str = Field(default_factory=new_id)
    lines: list[DraftLine] = []
    card: str | None = None
    phone: str | None = None
    booklet: dict[str, int] | None = None
    spend: int | Literal["max"] = 0
    vouchers: list[str] = []
    priced: dict[str, Any] | None = None  # the agent's last answer,
    is_reserved: bool = False  # and whether that was for the basket as it stands


class Delivery(BaseModel):
    """A request that is safe to repeat, kept until the agent answers it."""

    kind: Literal["confirm", "cancel", "refund"]
    id: str
    body: dict[str, Any] = {}
    basket: dict[str, Any] | None = None  # to reserve first, if the agent does not have it
    is_reserved: bool = True


class _Contents(BaseModel):
    draft: Draft = Field(default_factory=Draft)
    deliveries: list[Delivery] = []
    last_receipt: str | None = None


class Journal:
    def __init__(self, path: Path) -> None:
        self._path = path
        self.is_failing = False
        try:
            data = read_bytes(path, MAX_JOURNAL_BYTES) if path.exists() else b"{}"
            contents = _Contents.model_validate_json(data)
        except ValidationError:
            raise InputError(
                f"{path} is damaged, and may hold paid sales; move it aside to start afresh"
            ) from None
        self.draft, self.deliveries = contents.draft, contents.deliveries
        self.last_receipt = contents.last_receipt

    def save(self) -> None:
        """A full disk does not stop the queue: the window warns, and works from memory."""
        contents = _Contents(
            draft=self.draft, deliveries=self.deliveries, last_receipt=self.last_receipt
        )
        try:
            write_private(self._path, contents.model_dump_json())
            self.is_failing = False
        except OSError as error:
            log.error("%s cannot be written: %s", self._path, error.strerror)
            self.is_failing = True

    def keep_refused(self, delivery: Delivery, reason: str) -> None:
        path = self._path.with_name(f"refused-{delivery.id}.json")
        log.error("the agent refused %s (%s); it is kept in %s", delivery.id, reason, path)
        try:
            write_private(path, delivery.model_dump_json(indent=2))
        except OSError:
            self.is_failing = True
