"""Everything that decided one period of a draw. It holds aliases, and no personal data."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from promo.campaigns.campaign import Edition
from promo.campaigns.draws import Draw
from promo.draws.rates import Rates
from promo.draws.registry import Registry, canonical_form, digest_of
from promo.draws.schedule import find_draw, zone_of
from promo.draws.winners import (
    NOBODY_BARRED,
    Outcome,
    Reason,
    Standing,
    pick_winners,
    replace_winner,
)


@dataclass(frozen=True)
class Loss:
    """The winner of a place lost the prize `at`, when others stood as `standing` has it."""

    place: int
    reason: Reason
    at: int
    standing: Standing = NOBODY_BARRED


@dataclass(frozen=True)
class Record:
    edition: Edition
    draw_id: str
    period: int
    registry: Registry
    frozen_at: int
    drawn_at: int
    rates: Rates | None = None
    standing: Standing = NOBODY_BARRED
    carried: Mapping[str, int] = field(default_factory=dict)
    losses: tuple[Loss, ...] = ()

    @cached_property
    def draw(self) -> Draw:
        return find_draw(self.edition.campaign, self.draw_id)

    @cached_property
    def canonical_registry(self) -> bytes:
        return canonical_form(self.registry)

    @cached_property
    def digest(self) -> str:
        return digest_of(self.canonical_registry)

    @cached_property
    def outcome(self) -> Outcome:
        draw, registry = self.draw, self.registry
        outcome = pick_winners(draw, self.period, registry, self.rates, self.standing, self.carried)
        for loss in self.losses:
            outcome = replace_winner(
                draw, registry, outcome, loss.place, loss.reason, loss.standing
            )
        return outcome

    @property
    def rates_used(self) -> Rates | None:
        return self.rates if self.draw.currencies else None

    @property
    def is_frozen_early(self) -> bool:
        window = self.draw.period(self.period).window(zone_of(self.edition.campaign, self.draw))
        return self.frozen_at < window.end and not self.draw.every

    @property
    def is_frozen_after_rates(self) -> bool:
        return self.rates_used is not None and self.frozen_at >= self.rates_used.known_from
