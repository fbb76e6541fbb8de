"""Bonuses that an operator gives by hand."""

from datetime import date

from sqlalchemy import select

from headoffice.books.books import Books
from headoffice.books.grants import grant
from headoffice.db.tables import editions
from headoffice.office import Office
from promo.campaigns.periods import FIRST_YEAR, LAST_YEAR, end_of
from promo.campaigns.reader import read_campaign
from promo.errors import InputError, NotFoundError
from promo.ledger import NEVER, bonus_wallet

MAX_REASON_CHARS = 200


def give_bonuses(
    office: Office, card: str, wallet: str, bonuses: int, reason: str, through: str | None = None
) -> None:
    if not (0 < len(reason) <= MAX_REASON_CHARS and reason.isprintable()):
        raise InputError(f"reason: write one line of up to {MAX_REASON_CHARS} characters")
    expires_at = end_of(_read_day(through), office.zone) if through else NEVER

    def give(books: Books) -> None:
        campaign = wallet.partition("/")[0]
        sources = books.execute(select(editions.c.source).where(editions.c.campaign == campaign))
        wallets = {
            bonus_wallet(campaign, one.id)
            for source in sources.scalars()
            for one in read_campaign(source, campaign).campaign.wallets
        }
        if wallet not in wallets:
            choice = f"; use one of: {', '.join(sorted(wallets))}" if wallets else ""
            raise NotFoundError(f"no published campaign has the wallet {wallet!r}{choice}")
        grant(books, card, wallet, bonuses, f"gift:{reason}", expires_at=expires_at)

    office.write(give)


def _read_day(text: str) -> date:
    try:
        day = date.fromisoformat(text.strip())
    except ValueError:
        day = date.min
    if not FIRST_YEAR <= day.year <= LAST_YEAR:
        raise InputError("through: write a day as 2026-12-31")
    return day
