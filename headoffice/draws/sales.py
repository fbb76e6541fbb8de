"""Notes the sales that draws take as they arrive, so that no draw reads all the chain's sales."""

from collections.abc import Mapping, Sequence
from itertools import islice

from sqlalchemy import select

from headoffice.books.books import Books, in_chunks
from headoffice.books.members import member_of
from headoffice.books.sales import Sale, find_sales, sales_where
from headoffice.db.database import upsert
from headoffice.db.reward_tables import draw_sales, watched_editions
from headoffice.db.tables import sales
from headoffice.prizes.records import note_refunded_entry
from headoffice.receipts.editions import published_editions
from headoffice.receipts.facts import known_now
from promo.campaigns.campaign import Campaign, Edition
from promo.draws.sales import enters_a_draw, sale_as_it_stands, span_of_sales
from promo.pricing.priced import Priced

_SALES_AT_ONCE = 1000


def note_sales(books: Books, sold: Mapping[str, Priced]) -> dict[str, list[str]]:
    """`sold` are new or refunded, by id. Returns the buyers whom each campaign's draws concern."""
    buyers = {}
    for name, edition in published_editions(books.flush()).items() if sold else ():
        campaign = edition.campaign
        if not (span := span_of_sales(campaign)):
            continue
        found = watch_edition(books, edition)
        ids = [k for k, sale in sold.items() if sale.at in span and enters_a_draw(campaign, sale)]
        for some in in_chunks(ids):
            found += _note(books, campaign, sales_where(books, sales.c.id.in_(some), most=None))
        if found:
            buyers[name] = found
    return buyers


def watch_edition(books: Books, edition: Edition) -> list[str]:
    """Once for each text of a campaign, looks through the sales that came before it."""
    span, version = span_of_sales(edition.campaign), edition.version
    if not span or books.execute(select(1).where(watched_editions.c.version == version)).first():
        return []
    books.add(watched_editions, version=version)
    earlier = (
        sale
        for sale in find_sales(books.flush(), since=span.start, before=span.stop)
        if enters_a_draw(edition.campaign, sale.priced)
    )
    buyers = []
    while some := list(islice(earlier, _SALES_AT_ONCE)):
        buyers += _note(books, edition.campaign, some)
    return buyers


def _note(books: Books, campaign: Campaign, found: Sequence[Sale]) -> list[str]:
    column, now = draw_sales.c, known_now(books, campaign.id)
    its = column.campaign == campaign.id, column.sale.in_([sale.id for sale in found])
    known_at = dict(books.execute(select(column.sale, column.known_at).where(*its)).all())
    books.member_of_card.want(sale.member for sale in found if sale.member)
    rows = []
    for sale in found:
        if sale.member:
            held = sale_as_it_stands(campaign, sale.priced, sale.returned)
            if not (stands := sale.returned != [one.line.quantity for one in sale.priced.lines]):
                note_refunded_entry(books, member_of(books, sale.member), sale.id)
            rows.append(
                {
                    "campaign": campaign.id,
                    "sale": sale.id,
                    "member": member_of(books, sale.member),
                    "at": sale.at,
                    "known_at": known_at.get(sale.id, now),
                    "total": held.total,
                    "spent": " ".join(held.spent),
                    "granted": " ".join(held.granted),
                    "stands": stands,
                }
            )
    upsert(books.flush(), draw_sales, rows)
    return [str(row["member"]) for row in rows]
