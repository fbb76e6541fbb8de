"""Which units a booklet should buy when its chips do not cover them all."""

from collections import Counter
from collections.abc import Sequence
from math import gcd
from typing import NamedTuple


class Batch(NamedTuple):
    """Like units of one line."""

    units: int
    chips: int  # for each unit
    saving: int  # for each unit


def best_use(batches: Sequence[Batch], chips: int) -> list[int]:
    """Units to buy from each batch: the greatest saving, then the fewest chips."""
    if sum(batch.units * batch.chips for batch in batches) <= chips:
        return [batch.units for batch in batches]
    step = gcd(*(batch.chips for batch in batches))
    bundles = _bundles(batches, chips)
    # savings[k][c] is the most that the first k bundles save for at most c steps of chips.
    savings = [[0] * (chips // step + 1)]
    for index, units in bundles:
        weight, gain = units * batches[index].chips // step, units * batches[index].saving
        last = savings[-1]
        with_it = (saved + gain for saved in last)
        savings.append(last[:weight] + list(map(max, last[weight:], with_it)))
    budget = savings[-1].index(savings[-1][-1])
    bought = [0] * len(batches)
    for position in reversed(range(len(bundles))):
        if savings[position + 1][budget] != savings[position][budget]:
            index, units = bundles[position]
            bought[index] += units
            budget -= units * batches[index].chips // step
    return bought


def _bundles(batches: Sequence[Batch], chips: int) -> list[tuple[int, int]]:
    """Splits batches into bundles of 1, 2, 4… units, of which any count can be made.

    Among units that cost the same chips, only as many of the best as the chips cover can matter.
    """
    bundles = []
    kept: Counter[int] = Counter()
    for index in sorted(range(len(batches)), key=lambda index: -batches[index].saving):
        batch = batches[index]
        left = min(batch.units, chips // batch.chips - kept[batch.chips])
        kept[batch.chips] += left
        size = 1
        while left:
            size = min(size, left)
            bundles.append((index, size))
            left -= size
            size *= 2
    return bundles
