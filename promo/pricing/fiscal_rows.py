"""A priced line as a fiscal register can take it: in each row, price × quantity is the total."""

from typing import NamedTuple

from promo.money import ONE_UNIT, cost
from promo.pricing.priced import PricedLine


class FiscalRow(NamedTuple):
    price: int
    quantity: int
    total: int


def fiscal_rows(priced: PricedLine) -> list[FiscalRow]:
    """The rows add up to the line, the cheapest first. Piece goods stay in whole units."""
    line, total = priced.line, priced.total
    if not priced.booklet_units and cost(line.price, line.quantity) == total:
        return [FiscalRow(line.price, line.quantity, total)]
    if line.weighed:
        return _weighed_rows(line.quantity, total, line.min_price)
    if not priced.booklet_units:
        units = line.quantity // ONE_UNIT
        price, dearer = divmod(total, units)
        cheaper = FiscalRow(price, (units - dearer) * ONE_UNIT, price * (units - dearer))
        if not dearer:
            return [cheaper]
        return [cheaper, FiscalRow(price + 1, dearer * ONE_UNIT, total - cheaper.total)]
    units_at = {priced.booklet_price: priced.booklet_units}
    if others := line.quantity // ONE_UNIT - priced.booklet_units:
        price, dearer = divmod(total - priced.booklet_units * priced.booklet_price, others)
        units_at[price] = units_at.get(price, 0) + others - dearer
        units_at[price + 1] = units_at.get(price + 1, 0) + dearer
    return [
        FiscalRow(price, units * ONE_UNIT, price * units)
        for price, units in sorted(units_at.items())
        if units
    ]


def _weighed_rows(quantity: int, total: int, min_price: int) -> list[FiscalRow]:
    price = total * ONE_UNIT // quantity
    for candidate in (max(price, min_price), price + 1, price):
        if cost(candidate, quantity) == total:
            return [FiscalRow(candidate, quantity, total)]
    # No one price gives this total: each missing kopeck is a whole kilogram sold a kopeck dearer.
    dearer = total - cost(price, quantity)
    rest = quantity - dearer * ONE_UNIT
    return [
        FiscalRow(price, rest, cost(price, rest)),
        FiscalRow(price + 1, dearer * ONE_UNIT, (price + 1) * dearer),
    ]
