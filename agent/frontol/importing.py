"""Brings a sales export into the store: each receipt once, whichever road it came by first."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from sqlite3 import Connection

from agent.checkout import sales
from agent.checkout.records import find_sale, get_sale, sale_with_receipt
from agent.frontol.booking import PaidReceipt, book_sale
from agent.frontol.calls import Client
from agent.frontol.documents import (
    DocumentRecord,
    Memory,
    document_with_id,
    save_document,
    select_documents,
)
from agent.frontol.matching import find_twin, find_unnumbered_refund, find_unnumbered_sale
from agent.frontol.returns import NO_REFERENCE, lines_coming_back, refund_made, take_back
from agent.frontol.shown import Shown, read_shown
from agent.link.state import may_spend
from agent.members.directory import find_member
from agent.store import Store
from promo.errors import InputError, UnavailableError
from promo.frontol.export import Document, Skipped, read_export
from promo.frontol.export_rows import Problem
from promo.frontol.positions import Position
from promo.money import KOPECKS_PER_ROUBLE

MAX_EXPORT_BYTES = 4_000_000_000
MAX_LISTED_PROBLEMS = 100
MAX_WAITING_REFUNDS = 2000


@dataclass(slots=True)
class Report:
    sales: int = 0
    refunds: int = 0
    already_known: int = 0
    receipts_added: int = 0  # to sales that were known without their fiscal numbers
    unmatched_refunds: int = 0
    cancelled: int = 0
    unfinished: int = 0
    fiscal_total: int = 0  # of all the sales in the file
    till_total: int = 0
    problem_count: int = 0
    problems: list[Problem] = field(default_factory=list)

    def complain(self, problem: Problem) -> None:
        self.problem_count += 1
        if len(self.problems) < MAX_LISTED_PROBLEMS:
            self.problems.append(problem)


def import_export(
    store: Store, path: Path, goes_on: Callable[[int], bool] = lambda _: True
) -> Report:
    """`goes_on` is told the bytes read after each receipt, and may stop the import there."""
    with store.database.read() as db:
        if not may_spend(db):
            # Head office may be about to hand back the very sales that look new here.
            raise UnavailableError("the store is catching up from head office; import afterwards")
    report = Report()
    waiting: list[Document] = []
    try:
        if path.stat().st_size > MAX_EXPORT_BYTES:
            raise InputError(f"is over the limit of {MAX_EXPORT_BYTES} bytes", "too_large")
        with path.open("rb") as stream:
            for found in read_export(stream):
                if isinstance(found, Problem):
                    report.complain(found)
                elif isinstance(found, Skipped):
                    report.cancelled += found.why == "cancelled"
                    report.unfinished += found.why == "unfinished"
                elif not _take(store, found, report):
                    # Its sale may come later, among the rows of another till.
                    if len(waiting) < MAX_WAITING_REFUNDS:
                        waiting.append(found)
                    else:
                        report.unmatched_refunds += 1
                if not goes_on(stream.tell()):
                    return report
    except OSError as error:
        raise UnavailableError(f"{path}: cannot be read: {error.strerror}") from None
    except UnavailableError:
        raise
    except InputError as error:
        raise InputError(f"{path}: {error.message}", error.code) from None
    report.unmatched_refunds += sum(not _take(store, refund, report) for refund in waiting)
    return report


def _take(store: Store, document: Document, report: Report) -> bool:
    """False for a refund whose sale is not known."""
    at = store.moment(document.at)
    name = f"frontol-{document.at:%Y%m%d}-{document.till}-{document.shift}-{document.number}"
    record = DocumentRecord(
        name.replace("/", "-"),
        document.is_refund,
        document.till,
        document.shift,
        document.number,
        at,
        document.total,
    )
    try:
        if document.is_refund:
            return _take_refund(store, document, record, report)
        report.fiscal_total += document.receipt.total if document.receipt else document.total
        report.till_total += document.till_total
        _take_sale(store, document, record, report)
    except UnavailableError:
        raise
    except (InputError, ValueError) as error:
        cause = error.message if isinstance(error, InputError) else "a figure is over our limits"
        where = f"document {document.number} of till {document.till}"
        report.complain(Problem(document.line, f"{where} is left out: {cause}"))
    return True


def _take_sale(store: Store, document: Document, new: DocumentRecord, report: Report) -> None:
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
        time.sleep(min(0.05, (time.monotonic() - began) / 2))
    report.sales += not is_known
    report.already_known += is_known
    report.receipts_added += is_known and brings_receipt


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
    bonuses = min(max(0, document.paid_by_bonuses), memory.approved * KOPECKS_PER_ROUBLE)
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


def _take_refund(store: Store, document: Document, new: DocumentRecord, report: Report) -> bool:
    positions = [replace(position, index=NO_REFERENCE) for position in document.positions]
    with store.database.write() as db:
        twin = find_twin(db, new, Shown())
        original = _base_of(db, document, new, positions)
        record = twin or new
        if twin is None and original:
            record.id = find_unnumbered_refund(db, new, original.id) or new.id
        is_known = refund_made(db, record.id) is not None
        if original and not is_known:
            fiscal = document.receipt.text() if document.receipt else None
            record.waits_for = original.id
            record.memory = Memory(coming_back=positions, cashier=document.cashier, fiscal=fiscal)
        if (original and not is_known) or ((twin or original) and not record.exported_till):
            record.exported_till = document.till
            save_document(db, record)
    if is_known:
        report.already_known += 1
        return True
    if original and take_back(store, record):
        report.refunds += 1
        return True
    return False


def _base_of(
    db: Connection, document: Document, refund: DocumentRecord, positions: list[Position]
) -> DocumentRecord | None:
    """A refund gives only its sale's number, which another till may have used too."""
    where = "number = ? AND NOT is_refund AND at <= ? ORDER BY at DESC"
    with_the_goods = [
        record
        for record in select_documents(db, where, document.base_number, refund.at)
        if lines_coming_back(replace(get_sale(db, record.id), returned=None), [], positions)
    ]
    return min(with_the_goods, key=lambda sold: sold.exported_till != document.till, default=None)
