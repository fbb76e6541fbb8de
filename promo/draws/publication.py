"""The winners as the public may see them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from promo.campaigns.draw_prizes import DrawPrize
from promo.draws.record import Record

_MAX_NAME_WORDS = 3
_WORD = re.compile(r"[^\W\d_][\w\-’']*")


@dataclass(frozen=True)
class Person:
    name: str | None = None
    phone: str | None = None


@dataclass(frozen=True)
class PublicWinner:
    place: int
    prize: DrawPrize
    number: int
    alias: str
    name: str
    phone: str


def mask_name(name: str | None) -> str:
    """Initials only: people write the surname first as often as last."""
    return " ".join(f"{word[0].upper()}***" for word in _WORD.findall(name or "")[:_MAX_NAME_WORDS])


def mask_phone(phone: str | None) -> str:
    digits = re.sub("[^0-9]", "", phone or "")
    return f"*** ***-{digits[-4:-2]}-{digits[-2:]}" if len(digits) >= 10 else ""


def list_winners(record: Record, people: Mapping[str, Person]) -> list[PublicWinner]:
    """Those who hold the prizes now. `people` go by alias, and may lack anyone."""
    listed = []
    for award in record.outcome.awards:
        if winner := award.winner:
            person = people.get(winner.member, Person())
            masked = mask_name(person.name), mask_phone(person.phone)
            listed.append(
                PublicWinner(award.place, award.prize, winner.number, winner.member, *masked)
            )
    return listed
