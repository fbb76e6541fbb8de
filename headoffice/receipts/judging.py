"""Verdicts on registrations, by the same rules as in a store, with the whole chain's facts."""

from collections.abc import Iterable
from functools import partial
from typing import Any
from zoneinfo import ZoneInfo

from sqlalchemy import select, update

from headoffice.books.books import Books, in_chunks
from headoffice.db.database import upsert
from headoffice.db.reward_tables import receipt_contents, registrations
from headoffice.draws.counting import count_on
from headoffice.prizes.giving import review_points_prizes, set_prizes, standing_prizes
from headoffice.prizes.records import note_refunded_entry
from headoffice.receipts.actions import review_referrals
from headoffice.receipts.editions import edition_of
from headoffice.receipts.facts import (
    CONTENTS,
    dice_of,
    find_contents,
    gather_claim,
    known_now,
    tally_prizes,
)
from headoffice.receipts.telling import OF_RECEIPT, tell
from promo.fiscal.qr import parse_fiscal_qr
from promo.receipts.cities import city_of
from promo.receipts.contents import Contents
from promo.receipts.judge import judge_receipt, judge_refund
from promo.receipts.verdict import Verdict
from sync.rewards import RegistrationState


def find_registration(books: Books, key: str) -> Any:
    return books.execute(select(registrations).where(registrations.c.key == key)).first()


def amend(books: Books, row: Any, **values: object) -> None:
    books.execute(update(registrations).where(registrations.c.id == row.id).values(values))


def judge(books: Books, row: Any) -> Verdict:
    """For one that is pending."""
    claim = gather_claim(books, row)
    verdict = judge_receipt(
        edition_of(books.flush(), row.version).campaign,
        claim,
        ZoneInfo(row.zone),
        partial(tally_prizes, books, row.campaign, row.member),
        dice_of(books),
    )
    conclude(books, row, verdict, claim.contents)
    return verdict


def conclude(books: Books, row: Any, verdict: Verdict, contents: Contents | None = None) -> None:
    is_accepted = verdict.status == "accepted"
    printed_total = parse_fiscal_qr(row.fiscal).total if is_accepted else 0
    amend(
        books,
        row,
        status=verdict.status,
        cause=verdict.cause,
        entries=verdict.entries,
        points=verdict.points,
        groups=" ".join(verdict.groups),
        known_at=row.known_at or (known_now(books, row.campaign) if is_accepted else None),
        total=contents.standing_total if contents else printed_total,
        city=city_of(contents.address) if contents else None,
    )
    tell(books, RegistrationState, [(row.key, row.member)])
    if is_accepted or row.status == "accepted":
        set_prizes(books, row, OF_RECEIPT + row.key, verdict.prizes)
        review_points_prizes(books, row)
        review_referrals(books, row.campaign, row.member)
        count_on(books, row.campaign, [row.member])
    if verdict.cause == "refunded":
        note_refunded_entry(books, row.member, row.key)


def review_receipts(books: Books, receipts: Iterable[str]) -> list[Verdict]:
    """Their contents have arrived, or goods have come back. Returns the verdicts on the pending."""
    verdicts = []
    for some in in_chunks(set(receipts)):
        live = registrations.c.receipt.in_(some), registrations.c.status != "rejected"
        query = select(registrations).where(*live).order_by(registrations.c.id)
        for row in books.execute(query).all():
            if row.status == "pending":
                verdicts.append(judge(books, row))
            else:
                _review_refund(books, row)
    return verdicts


def _review_refund(books: Books, row: Any) -> None:
    zone = ZoneInfo(row.zone)
    contents = find_contents(books, row.receipt, zone)
    if contents and contents.held is not None:
        campaign = edition_of(books.flush(), row.version).campaign
        held = standing_prizes(books, OF_RECEIPT + row.key)
        conclude(books, row, judge_refund(campaign, contents, held, zone), contents)


def keep_contents(books: Books, receipt: str, contents: Contents) -> list[Verdict] | None:
    """For registrations made before or after. None if it tells nothing new."""
    known = find_contents(books, receipt, ZoneInfo("UTC"))
    if known and (known.is_own or known == contents):
        return None
    text = CONTENTS.dump_json(contents, exclude_defaults=True).decode()
    upsert(books.flush(), receipt_contents, [{"receipt": receipt, "contents": text}])
    return review_receipts(books, [receipt])
