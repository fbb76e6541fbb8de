"""A head office with many sales: a real store's rows, copied across stores, days and cards."""

import json
import random
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

from sqlalchemy import insert, select

from headoffice.db import reward_tables, tables
from headoffice.office import Office
from promo.ledger import NEVER
from tests.support.chains import START, TENTH, Chain
from tests.support.registering import new_qr
from tests.support.rewards import TEA, Counter
from tests.support.shops import moment

NOW = moment(START)
DAY_S = 86_400
CHIPS = """
id = "chips"
name = "Фишки"
period = { from = 2025-01-01 }
chips = { per = 100 }
"""
CAMPAIGNS = (TENTH, TEA, CHIPS)


@dataclass(frozen=True)
class Size:
    sales: int = 1_000_000
    stores: int = 500
    days: int = 180

    @property
    def members(self) -> int:
        return max(2, self.sales // 10)

    @property
    def receipts(self) -> int:
        return self.sales // 20


def card_of(number: int) -> str:
    return f"78{number:011}"


def _models() -> dict[str, dict]:
    """One real row of each kind."""
    with TemporaryDirectory() as folder, closing(Chain(Path(folder), None, CAMPAIGNS)) as chain:
        counter = Counter(chain.add_store("model"))
        (card,) = counter.sign_up(1)
        counter.branch.sell(750, card=card)
        counter.enter(card)
        counter.register(new_qr(counter.branch), card)
        chain.sync()
        receipts = reward_tables.registrations
        queries = {
            "sale": select(tables.sales).where(tables.sales.c.total == 75_000),
            "lot": select(tables.lots),
            "prize": select(reward_tables.prizes),
            "accepted": select(receipts).filter_by(status="accepted"),
            "pending": select(receipts).filter_by(status="pending"),
        }
        with chain.office.database.read() as db:
            return {name: dict(db.execute(q).first()._mapping) for name, q in queries.items()}


def _rows(size: Size) -> Iterator[tuple[object, dict]]:
    models, chance = _models(), random.Random(1)
    status = {"clock": NOW, "pending": 0, "devices": {"printer main": "ready"}}
    for store in map(str, range(size.stores)):
        yield tables.stores, {"id": store, "secret_hash": store}
        contact = {"at": NOW - int(store), "clock_ahead_s": 0, "status": json.dumps(status)}
        yield tables.contacts, {"store": store, **contact}
        for sku in ("chips:chips", *map(str, range(30))):
            yield tables.stock, {"store": store, "sku": sku, "on_hand": chance.randrange(200)}
    for card in map(card_of, range(size.members)):
        yield tables.members, {"id": card, "name": "Анна", "phone": f"+79{card[-9:]}"}
        yield tables.cards, {"card": card, "member": card}
    for number in range(size.sales):
        at = NOW - size.days * DAY_S * (size.sales - number) // size.sales
        # The first card is on one sale in 500.
        card = card_of(chance.randrange(size.members) if number % 500 else 0)
        store, name = str(chance.randrange(size.stores)), f"{number:08}"
        where, lot = {"store": store, "at": at}, f"{store}/{name}"
        priced = models["sale"]["priced"].replace(f'"at":{NOW}', f'"at":{at}')
        sale = {"id": lot, "name": name, "member": card, "keeper": store, "priced": priced}
        yield tables.sales, models["sale"] | where | sale
        expiry = (at // DAY_S + 90) * DAY_S if number % 2 else NEVER
        own = {"id": lot, "origin": lot, "owner": card, "keeper": store, "expires_at": expiry}
        yield tables.lots, models["lot"] | own
        entry = {"lot": lot, "amount": 75, "reason": "grant", "operation": f"sale:{name}"}
        yield tables.entries, where | entry
        if number % 20 == 0:
            kind = "accepted" if number % 200 else "pending"
            receipt = {"id": number + 1, "key": name, "receipt": name, "member": card}
            yield reward_tables.registrations, models[kind] | where | receipt
            prize = {"id": name, "source": name, "member": card, "at": at}
            yield reward_tables.prizes, models["prize"] | prize


def make_large_office(root: Path, size: Size, database: str | None = None) -> Office:
    """Nothing is rolled up yet."""
    office, rows = Chain(root, database, CAMPAIGNS).office, _rows(size)
    while batch := list(islice(rows, 60_000)):
        with office.database.transaction("BEGIN", "SELECT 1") as db:
            if not office.database.is_postgres:
                db.exec_driver_sql("PRAGMA cache_size = -300000")
            for table in dict.fromkeys(table for table, _ in batch):
                db.execute(insert(table), [row for its, row in batch if its is table])
    return office
