"""Registrations, actions and prizes as rows."""

from dataclasses import asdict, dataclass, fields
from sqlite3 import Connection
from typing import ClassVar, Self

from promo.fiscal.qr import FiscalQr, parse_fiscal_qr
from promo.receipts.verdict import Prize, Status


@dataclass(slots=True)
class Row:
    table: ClassVar[str]

    id: str
    member: str
    campaign: str
    version: str
    at: int

    @classmethod
    def where(cls, db: Connection, condition: str, **values: object) -> list[Self]:
        columns = ", ".join(field.name for field in fields(cls))
        rows = db.execute(f"SELECT {columns} FROM {cls.table} WHERE {condition}", values)
        return [cls(*row) for row in rows]

    @classmethod
    def find(cls, db: Connection, row_id: str) -> Self | None:
        return next(iter(cls.where(db, "id = :id", id=row_id)), None)

    def save(self, db: Connection) -> None:
        row = asdict(self)
        db.execute(
            f"INSERT INTO {self.table} ({', '.join(row)}) VALUES (:{', :'.join(row)})"
            f" ON CONFLICT (id) DO UPDATE SET {', '.join(f'{name} = :{name}' for name in row)}",
            row,
        )


@dataclass(slots=True)
class Registration(Row):
    table = "registrations"

    key: str
    digest: str
    batch: str | None
    receipt: str | None
    fiscal: str | None
    status: Status = "pending"
    cause: str | None = None
    entries: int = 0
    points: int = 0
    groups: str = ""
    decided_at: int | None = None

    @property
    def source(self) -> str:
        return f"registration:{self.id}"

    @property
    def qr(self) -> FiscalQr | None:
        return parse_fiscal_qr(self.fiscal) if self.fiscal else None


@dataclass(slots=True)
class ActionRow(Row):
    table = "actions"

    key: str
    digest: str
    action: str
    friend: str | None
    status: Status = "pending"
    cause: str | None = None
    points: int = 0

    @property
    def source(self) -> str:
        return f"action:{self.id}"


@dataclass(slots=True)
class PrizeRow(Row):
    table = "prizes"

    source: str
    rule: str
    number: int
    option: str | None
    value: int
    withdrawn: int = 0
    stage: str | None = None
    ran_out: str = ""

    @property
    def prize(self) -> Prize:
        return Prize(self.rule, self.number, self.option, self.value)


def live_registrations(db: Connection, receipt: str) -> list[Registration]:
    """The accepted and the pending ones of a receipt, in their order."""
    condition = "receipt = :receipt AND status != 'rejected' ORDER BY number"
    return Registration.where(db, condition, receipt=receipt)


def batch_of(db: Connection, batch: str) -> list[Registration]:
    return Registration.where(db, "batch = :batch ORDER BY number", batch=batch)


def prizes_from(db: Connection, source: str) -> list[PrizeRow]:
    return PrizeRow.where(db, "source = :source ORDER BY rowid", source=source)
