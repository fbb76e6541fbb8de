"""A sale from the export: booked if it is new, and given its fiscal numbers either way."""

import time
from dataclasses import replace
from sqlite3 import Connection
from typing import Literal

from agent.checkout import sales
from agent.checkout.records import find_sale, sale_with_receipt
from agent.frontol.booking import PaidReceipt, book_sale
from agent.frontol.calls import Client
from agent.frontol.documents import DocumentRecord, document_with_id
from agent.frontol.matching import find_twin, find_unnumbered_sale
from agent.frontol.shown import Shown, read_shown
from agent.members.directory import find_member
from agent.store import Store
from promo.frontol.export import Document
from promo.frontol.positions import Position
from promo.money import KOPECKS_PER_BONUS, KOPECKS_PER_ROUBLE

MAX_REST_S = 0.05


def take_sale(
    store: Store, document: Document, new: DocumentRecord
) -> Literal["new", "known", "completed"]:
    shown, receipt = _buyer(store, document), document.receipt
    with store.database.read() as db:
        record = _find_sale(store, db, document, new, shown)
        sale = find_sale(db, record.id)
    is_known = sale is not None and sale.status == "confirmed"
    brings_receipt = receipt is not None and (sale is None or sale.receipt != receipt.key)
    if not is_known or brings_receipt or not record.exported_till:
        began = time.monotonic()
        with store.change(f"sale:{record.id}") as change:
            # Looked for again: the till's own call may have come in between.
            record = _find_sale(store, change.db, document, new, shown)
            record.exported_till = document.till
            book_sale(store, change, record, _paid(change.db, document, record, shown))
        sales.confirm(store, record.id, receipt.text() if receipt else None, prints=False)
        # SQLite keeps no queue of writers: without a rest, a till could wait for the whole file.
        time.sleep(min(MAX_REST_S, (time.monotonic() - began) / 2))
    if not is_known:
        return "new"
    return "completed" if brings_receipt else "known"


def _find_sale(
    store: Store, db: Connection, document: Document, new: DocumentRecord, shown: Shown
) -> DocumentRecord:
    sale = sale_with_receipt(db, document.receipt.key) if document.receipt else None
    if sale is None and (twin := find_twin(db, new, shown)):
        return twin
    sale = sale or find_unnumbered_sale(db, store.id, new, shown) or new.id
    return document_with_id(db, sale, is_refund=False) or replace(new, id=sale)


def _paid(db: Connection, document: Document, record: DocumentRecord, shown: Shown) -> PaidReceipt:
    """Bonuses that we never approved were another system's, and are not taken from our card."""
    memory = record.memory
    told = {line.position.sku for line in memory.lines}
    positions = [_under_known_sku(db, position, told) for position in document.positions]
    is_as_told = abs(document.total - record.total) < KOPECKS_PER_ROUBLE
    bonuses = min(max(0, document.paid_by_bonuses), memory.approved * KOPECKS_PER_BONUS)
    return PaidReceipt(
        positions,
        shown,
        document.cashier,
        bonuses=None if is_as_told else bonuses,
        money=document.total,
        buyer_has_left=True,
    )


def _under_known_sku(db: Connection, position: Position, told: set[str]) -> Position:
    """A shop's catalogue may go by the goods' code, their article or their barcode."""
    names = [name for name in (position.sku, position.article, position.barcode) if name]
    query = "SELECT 1 FROM catalogue WHERE sku = ?"
    known = next((name for name in names if name in told), None) or next(
        (name for name in names if db.execute(query, (name,)).fetchone()), position.sku
    )
    return replace(position, sku=known)


def _buyer(store: Store, document: Document) -> Shown:
    """Of several cards, the first that we know, or else the first that can be read."""
    cards = [read_shown(store, Client(card=card)) for card in document.cards]
    readable = [shown for shown in cards if shown.names_buyer]
    with store.database.read() as db:
        known = [shown for shown in readable if find_member(db, shown.card, shown.phone)]
    return next(iter(known + readable), Shown())
