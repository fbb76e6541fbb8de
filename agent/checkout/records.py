"""Sales as rows."""

import json
from dataclasses import dataclass
from sqlite3 import Connection
from typing import Literal

from pydantic import TypeAdapter

from promo.errors import NotFoundError
from promo.language import Language
from promo.pricing.priced import Priced

_PRICED = TypeAdapter(Priced)


@dataclass(slots=True)
class Sale:
    id: str
    status: Literal["open", "confirmed", "cancelled"]
    member: str | None
    till: str
    cashier: str
    language: Language
    digest: str
    held_until: int
    priced: Priced
    receipt: str | None = None
    fiscal: str | None = None
    returned: list[int] | None = None

    @property
    def is_refunded_whole(self) -> bool:
        return self.returned == [priced.line.quantity for priced in self.priced.lines]


def find_sale(db: Connection, sale_id: str) -> Sale | None:
    row = db.execute(
        "SELECT id, status, member, till, cashier, language, digest, held_until,"
        " priced, receipt, fiscal, returned FROM sales WHERE id = ?",
        (sale_id,),
    ).fetchone()
    if row is None:
        return None
    sale = Sale(*row)
    sale.priced = _PRICED.validate_json(row[8])
    sale.returned = json.loads(row[11]) if row[11] else None
    return sale


def get_sale(db: Connection, sale_id: str) -> Sale:
    sale = find_sale(db, sale_id)
    if sale is None:
        raise NotFoundError(f"there is no sale {sale_id!r} in this store", "no_such_sale")
    return sale


def sale_with_receipt(db: Connection, receipt: str) -> str | None:
    row = db.execute("SELECT id FROM sales WHERE receipt = ?", (receipt,)).fetchone()
    return row[0] if row else None


def save_sale(db: Connection, sale: Sale) -> str:
    """Returns the priced basket as the JSON that was stored."""
    priced = _PRICED.dump_json(sale.priced, exclude_defaults=True).decode()
    row = {
        "id": sale.id,
        "status": sale.status,
        "member": sale.member,
        "till": sale.till,
        "cashier": sale.cashier,
        "language": sale.language,
        "at": sale.priced.at,
        "total": sale.priced.total,
        "digest": sale.digest,
        "held_until": sale.held_until,
        "receipt": sale.receipt,
        "fiscal": sale.fiscal,
        "returned": json.dumps(sale.returned) if sale.returned else None,
        "priced": priced,
    }
    db.execute(
        f"INSERT INTO sales ({', '.join(row)}) VALUES (:{', :'.join(row)}) ON CONFLICT (id)"
        f" DO UPDATE SET {', '.join(f'{name} = :{name}' for name in row if name != 'id')}",
        row,
    )
    return priced
