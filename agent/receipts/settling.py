"""Settles registrations when a receipt's contents arrive, or when its goods come back."""

from collections import Counter
from collections.abc import Sequence

from agent.change import Change
from agent.checkout.records import Sale
from agent.link.state import has_joined
from agent.receipts.deciding import campaign_of, conclude_registration, decide
from agent.receipts.facts import CONTENTS, find_contents, sale_contents
from agent.receipts.records import Registration, live_registrations, prizes_from
from agent.receipts.views import Settled
from agent.store import Store
from promo.fiscal.receipt import FiscalReceipt
from promo.receipts.contents import Contents, contents_of_receipt
from promo.receipts.judge import judge_refund

RECEIPTS_PER_TRANSACTION = 50  # so that a long import never keeps a till waiting


def review_sale(store: Store, change: Change, sale: Sale) -> None:
    """For a sale that was confirmed, given its receipt or refunded, once its event is recorded."""
    registrations = live_registrations(change.db, sale.receipt) if sale.receipt else []
    if registrations and (contents := sale_contents(store, change.db, sale)):
        _review(store, change, registrations, contents)


def add_receipts(store: Store, receipts: Sequence[FiscalReceipt]) -> Settled:
    """Keeps the contents of outside receipts, for registrations made before or after."""
    counts: Counter[str] = Counter()
    for start in range(0, len(receipts), RECEIPTS_PER_TRANSACTION):
        with store.change("receipts") as change:
            for receipt in receipts[start : start + RECEIPTS_PER_TRANSACTION]:
                counts.update(_add_receipt(store, change, receipt))
    return {
        "receipts": counts["new"],
        "already_known": counts["known"],
        "accepted": counts["accepted"],
        "rejected": counts["rejected"],
    }


def _add_receipt(store: Store, change: Change, receipt: FiscalReceipt) -> list[str]:
    """Whether it was new, and the status of each registration that it settled."""
    contents = contents_of_receipt(receipt, store.zone)
    known = find_contents(store, change.db, receipt.key)
    if known and (known.is_own or known == contents):
        return ["known"]
    text = CONTENTS.dump_json(contents, exclude_defaults=True).decode()
    change.db.execute("INSERT OR REPLACE INTO receipt_contents VALUES (?, ?)", (receipt.key, text))
    change.record("receipt_contents", {"receipt": receipt.key}, contents=text)
    pending = [r for r in live_registrations(change.db, receipt.key) if r.status == "pending"]
    _review(store, change, pending, contents)
    return ["new", *(registration.status for registration in pending)]


def _review(
    store: Store, change: Change, registrations: list[Registration], contents: Contents
) -> None:
    if has_joined(change.db):
        return  # head office settles them, from the same events
    for registration in registrations:
        if registration.status == "pending":
            verdict = decide(store, change, registration, contents)
        elif contents.held is not None:
            rows = prizes_from(change.db, registration.source)
            prizes = [row.prize for row in rows if not row.withdrawn]
            campaign = campaign_of(store, change, registration)
            verdict = judge_refund(campaign, contents, prizes, store.zone)
        else:
            continue
        conclude_registration(store, change, registration, verdict)
