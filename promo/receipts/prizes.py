"""Guaranteed prizes: how many are due, which are left, and the pick among them."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate

from promo.campaigns.campaign import Campaign
from promo.campaigns.draw_prizes import DrawPrize
from promo.campaigns.guaranteed import Guaranteed, Option
from promo.errors import NotFoundError
from promo.receipts.verdict import Prize

Dice = Callable[[int], int]  # gives each whole number from 0 to below its argument alike

DRAWN = "draw:"  # before a draw's id, in the place of a guaranteed prize's rule

_PLENTY = 10**15


def options_in(campaign: Campaign) -> dict[tuple[str, str], Option | DrawPrize]:
    """Every prize of the campaign, by its rule and its own id."""
    return {
        **{(rule.id, option.id): option for rule in campaign.guaranteed for option in rule.options},
        **{(DRAWN + draw.id, prize.id): prize for draw in campaign.draws for prize in draw.prizes},
    }


def find_option(campaign: Campaign, rule: str, option: str) -> Option | DrawPrize:
    found = options_in(campaign).get((rule, option))
    if found is None:
        raise NotFoundError(f"campaign {campaign.id!r} has no prize {rule}/{option}")
    return found


@dataclass(slots=True)
class Tally:
    """One rule's standing prizes, by option. Those still to be chosen are under None."""

    everyone: Counter[str | None] = field(default_factory=Counter)
    member: Counter[str | None] = field(default_factory=Counter)
    member_value: int = 0

    def add(self, prize: Prize) -> None:
        self.everyone[prize.option] += 1
        self.member[prize.option] += 1
        self.member_value += prize.value

    def left(self, option: Option) -> int:
        return max(0, (option.count or _PLENTY) - self.everyone[option.id])

    def left_for_member(self, option: Option) -> int:
        allowed = (option.per_member or _PLENTY) - self.member[option.id]
        return max(0, min(self.left(option), allowed))


def open_options(rule: Guaranteed, tally: Tally, receipt_total: int) -> list[Prize]:
    """What one more prize of this member may be."""
    room = (rule.max_value_per_member or _PLENTY) - tally.member_value
    prizes = []
    for option in rule.options:
        value = option.worth(receipt_total)
        if option.percent:
            value = min(value, room)
        if tally.left_for_member(option) and value <= room and (value > 0 or not option.percent):
            prizes.append(Prize(rule.id, 0, option.id, value))
    return prizes


def prizes_due(rule: Guaranteed, entries: int) -> int:
    return min(entries, rule.max_per_receipt if rule.per == "entry" else 1)


def give_prizes(
    rule: Guaranteed, due: int, receipt_total: int, tally: Tally, dice: Dice
) -> list[Prize]:
    """Up to `due` prizes, each counted into `tally`."""
    given = []
    for number in range(1, due + 1):
        options = open_options(rule, tally, receipt_total)
        # A prize still to be chosen keeps its place in the pool and under the member's caps.
        if (
            not options
            or sum(map(tally.left, rule.options)) <= tally.everyone[None]
            or sum(map(tally.left_for_member, rule.options)) <= tally.member[None]
        ):
            break
        given.append(replace(_pick(rule, options, tally, dice), number=number))
        tally.add(given[-1])
    return given


def _pick(rule: Guaranteed, options: list[Prize], tally: Tally, dice: Dice) -> Prize:
    if len(options) == 1:
        return options[0]
    if rule.pick == "choice":
        return Prize(rule.id, 0)
    # Every prize left in the pool is as likely as any other.
    left = {option.id: tally.left(option) for option in rule.options}
    ends = list(accumulate(left[str(prize.option)] for prize in options))
    return options[bisect_right(ends, dice(ends[-1]))]


def prizes_kept(
    rule: Guaranteed, prizes: Sequence[Prize], entries: int, receipt_total: int
) -> list[Prize]:
    """After a part refund. Those not yet chosen go first, and a percentage shrinks."""
    own = sorted((p for p in prizes if p.rule == rule.id), key=lambda p: (not p.option, p.number))
    worth: dict[str | None, int] = {o.id: o.worth(receipt_total) for o in rule.options}
    return [
        replace(prize, value=min(prize.value, worth.get(prize.option, prize.value)))
        for prize in own[: prizes_due(rule, entries)]
    ]
