"""A period's paper chips and booklets by campaign, as a drawer is counted."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from sqlite3 import Connection
from typing import NamedTuple

from agent.checkout.records import get_sale
from promo.pricing.priced import standing_amounts

_SOLD = """
    SELECT till, cashier, campaign, sum(chips), 0, sum(booklets), sum(stickers)
    FROM (
        SELECT till, cashier, campaign, chips, booklets, stickers
        FROM chip_hours WHERE hour >= :first_hour AND hour < :last_hour
        UNION ALL
        SELECT till, cashier, campaign, chips, booklets, stickers
        FROM sale_chips WHERE at >= :start AND at < :first_hour
        UNION ALL
        SELECT till, cashier, campaign, chips, booklets, stickers
        FROM sale_chips WHERE at >= :last_hour AND at < :end
    )
    WHERE :till IN ('', till) GROUP BY till, cashier, campaign
"""
_REFUNDED = """
    SELECT r.id, sale, r.till, r.cashier, json_extract(result, '$.chips_to_return') AS chips,
        (SELECT json_group_array(json_extract(value, '$.campaign'))
         FROM json_each(priced, '$.awards') WHERE json_extract(value, '$.kind') = 'paper_chips')
    FROM refunds r JOIN sales ON sales.id = sale
    WHERE r.at >= :start AND r.at < :end AND :till IN ('', r.till) AND chips > 0
"""


class DrawerRow(NamedTuple):
    till: str
    cashier: str
    campaign: str
    chips: int = 0
    chips_back: int = 0
    booklets: int = 0
    stickers: int = 0  # in those booklets


def read_drawers(db: Connection, period: Mapping[str, object]) -> list[DrawerRow]:
    """`period` holds the parameters of the shift report's query."""
    sold = (DrawerRow(*row) for row in db.execute(_SOLD, period).fetchall())
    return add_up([*sold, *_refunded(db, period)])


def add_up(rows: Iterable[DrawerRow]) -> list[DrawerRow]:
    """One row for each till, cashier and campaign. Those with nothing to count are left out."""
    sums: dict[tuple[str, str, str], list[int]] = {}
    for row in rows:
        before = sums.get(row[:3], [0, 0, 0, 0])
        sums[row[:3]] = [old + new for old, new in zip(before, row[3:], strict=True)]
    return [DrawerRow(*key, *figures) for key, figures in sorted(sums.items()) if any(figures)]


def _refunded(db: Connection, period: Mapping[str, object]) -> Iterator[DrawerRow]:
    for refund, sale, till, cashier, chips, listed in db.execute(_REFUNDED, period).fetchall():
        campaigns = json.loads(listed)
        shares = {campaigns[0]: chips} if len(campaigns) == 1 else _shares(db, sale, refund)
        for campaign, share in shares.items():
            yield DrawerRow(till, cashier, campaign, chips_back=share)


def _shares(db: Connection, sale: str, refund: str) -> Counter[str]:
    """A refund stores only the sum of its chips, so the sale's refunds are played again."""
    priced = get_sale(db, sale).priced
    before = held = [line.total for line in priced.lines]
    query = "SELECT id, json_extract(result, '$.lines') FROM refunds WHERE sale = ? ORDER BY rowid"
    for name, money in db.execute(query, (sale,)).fetchall():
        before, held = held, [old - back for old, back in zip(held, json.loads(money), strict=True)]
        if name == refund:
            break
    shares = Counter[str]()
    standing = standing_amounts(priced.awards, before), standing_amounts(priced.awards, held)
    for award, old, new in zip(priced.awards, *standing, strict=True):
        if award.kind == "paper_chips":
            shares[award.campaign] += old - new
    return shares
