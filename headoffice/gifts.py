"""Bonuses that an operator gives by hand."""

from datetime import date

from headoffice.adjustments import add_bonuses
from headoffice.office import Office
from promo.campaigns.periods import FIRST_YEAR, LAST_YEAR, end_of
from promo.errors import InputError
from promo.ledger import NEVER


def give_bonuses(
    office: Office, card: str, wallet: str, bonuses: int, reason: str, through: str | None = None
) -> None:
    expires_at = end_of(_read_day(through), office.zone) if through else NEVER
    office.write(lambda books: add_bonuses(books, card, wallet, bonuses, reason, expires_at))


def _read_day(text: str) -> date:
    try:
        day = date.fromisoformat(text.strip())
    except ValueError:
        day = date.min
    if not FIRST_YEAR <= day.year <= LAST_YEAR:
        raise InputError("through: write a day as 2026-12-31")
    return day
