"""A refund from the export. It names its sale by a document number alone."""

from dataclasses import replace
from sqlite3 import Connection
from typing import NamedTuple

from agent.checkout.records import get_sale
from agent.frontol.documents import DocumentRecord, Memory, save_document, select_documents
from agent.frontol.matching import find_twin, find_unnumbered_refund
from agent.frontol.returns import NO_REFERENCE, lines_coming_back, refund_made, take_back
from agent.frontol.shown import Shown
from agent.store import Store
from promo.frontol.export import Document
from promo.frontol.positions import Position


class Taken(NamedTuple):
    is_new: bool
    is_booked: bool


def take_refund(store: Store, document: Document, new: DocumentRecord) -> Taken:
    """One whose sale is not known is remembered, and booked when it is next read."""
    positions = [replace(position, index=NO_REFERENCE) for position in document.positions]
    with store.database.write() as db:
        twin = find_twin(db, new, Shown())
        record = twin or new
        is_booked = refund_made(db, record.id) is not None
        original = None if is_booked else _base_of(db, document, new, positions)
        if original and (native := find_unnumbered_refund(db, new, original.id)):
            db.execute("DELETE FROM frontol_documents WHERE id = ? AND is_refund", (record.id,))
            record.id, record.waits_for, is_booked = native, None, True
        elif original:
            fiscal = document.receipt.text() if document.receipt else None
            record.waits_for = original.id
            record.memory = Memory(coming_back=positions, cashier=document.cashier, fiscal=fiscal)
        if original or not record.exported_till:
            record.exported_till = document.till
            save_document(db, record)
    if is_booked:
        return Taken(is_new=False, is_booked=True)
    is_booked = take_back(store, record) is not None
    return Taken(is_new=is_booked or twin is None, is_booked=is_booked)


def _base_of(
    db: Connection, document: Document, refund: DocumentRecord, positions: list[Position]
) -> DocumentRecord | None:
    """Another till may have used the number too, so the goods must agree."""
    where = "number = ? AND NOT is_refund AND at <= ? ORDER BY at DESC"
    with_the_goods = [
        record
        for record in select_documents(db, where, document.base_number, refund.at)
        if lines_coming_back(replace(get_sale(db, record.id), returned=None), [], positions)
    ]
    return min(with_the_goods, key=lambda sold: sold.exported_till != document.till, default=None)
