"""The present state of members, lots and sales, as a store is told it."""

import json
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from sqlalchemy import Column, ColumnElement, Connection, or_, select

from headoffice.books.lots import REFUSED
from headoffice.db.tables import cards, claims, lots, members, refunds, sales
from promo.ledger import VOUCHER_WALLET, Lot
from sync.messages import AccountState, CardsBlocked, MemberState, RefundState, SaleState
from sync.wire import Profile


def _grouped(
    db: Connection, column: Column[str], keys: list[str], *conditions: ColumnElement[bool]
) -> dict[str, list[Any]]:
    groups = defaultdict(list)
    for row in db.execute(select(column.table).where(column.in_(set(keys)), *conditions)):
        groups[getattr(row, column.name)].append(row)
    return groups


def _present_ids(db: Connection, owners: list[str]) -> list[str]:
    found = _grouped(db, cards.c.card, owners)
    return [found[owner][0].member if owner in found else owner for owner in owners]


def compose_accounts(db: Connection, store: str, keys: list[str]) -> Iterator[AccountState]:
    owners = _present_ids(db, keys)
    # A store takes a lot that is left out for empty, unless it believes that it keeps it.
    is_told = or_(
        lots.c.remaining != 0, lots.c.seized.is_not(None), lots.c.wallet == VOUCHER_WALLET
    )
    lots_of = _grouped(db, lots.c.owner, owners, is_told)
    rows, cards_of = _grouped(db, members.c.id, owners), _grouped(db, cards.c.member, owners)
    claims_of = _grouped(db, claims.c.member, owners)
    for owner in owners:
        member = None
        for row in rows[owner]:
            member = MemberState(
                cards=sorted(card.card for card in cards_of[owner]),
                profile=Profile(**row._mapping),
                blocked=row.blocked,
                claims={claim.claim: claim.sale for claim in claims_of[owner]},
            )
        owned = sorted(lots_of[owner], key=lambda lot: str(lot.id))
        yield AccountState(
            owner=owner,
            member=member,
            lots=[Lot(*lot[:-2]) for lot in owned],
            recalled=[lot.id for lot in owned if _is_recalled(lot, store)],
            seized={lot.id: lot.seized for lot in owned if lot.seized not in (None, REFUSED)},
        )


def _is_recalled(row: Any, store: str) -> bool:
    return row.keeper == store and row.bound_for not in (None, store)


def compose_blocks(db: Connection, store: str, keys: list[str]) -> Iterator[CardsBlocked]:
    ids = _present_ids(db, keys)
    rows, cards_of = _grouped(db, members.c.id, ids), _grouped(db, cards.c.member, ids)
    for member in ids:
        numbers = sorted(card.card for card in cards_of[member])
        yield CardsBlocked(cards=numbers, blocked=rows[member][0].blocked)


def compose_sales(db: Connection, store: str, keys: list[str]) -> Iterator[SaleState]:
    rows = _grouped(db, sales.c.id, keys)
    refunds_of = _grouped(db, refunds.c.sale, keys, refunds.c.store == store)
    for key in keys:
        (row,) = rows[key]
        yield SaleState(
            **{**row._mapping, "returned": json.loads(row.returned or "null")},
            recalled=_is_recalled(row, store),
            refunds=[RefundState(id=refund.name, **refund._mapping) for refund in refunds_of[key]],
        )
