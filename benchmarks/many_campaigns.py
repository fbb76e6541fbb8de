"""A thousand campaign files, as a large chain would gather them."""

import random
import re
from datetime import date, timedelta

from benchmarks.large_store import goods_row
from fishka.demo.shop import campaigns_beginning

_HEAD = """\
# A supplier's offer, agreed by the category manager.
id = "supplier-{number}"
name = {{ ru = "Недели марки {number}", en = "Brand weeks {number}" }}
summary.ru = "Покупайте товары с жёлтым ценником и получайте подарки."
period = {{ from = {first}, through = {last} }}
exclude = [{{ categories = ["табак", "подарочные карты"] }}]
"""
_WALLET = """
[[wallets]]
id = "promo"
name = {{ ru = "Бонусы марки {number}", en = "Brand bonuses" }}
caps = [{{ percent = 30, skus = {skus} }}]
"""
_CASHBACK = """
[[grants]]
id = "cashback"
wallet = "promo"
cashback = [{{ percent = 10, skus = {skus} }}]
valid_days = 30
"""
_GIFT = """
[[grants]]
id = "gift"
wallet = "promo"
goods = [{{ brands = ["Поставщик {number}"] }}, {{ skus = {skus} }}]
min_purchase = 500
bonuses = 100
once = true
valid_days = 30
"""
_CHIPS = """
[chips]
per = 200
kept = "card"
goods = [{{ skus = {skus} }}, {{ names = ["поставщик{letters}*"] }}]

[booklet]
offers = [
  {{ sku = "MUG-{number}", chips = 5, retail = 590, price = 190, name = "Кружка" }},
  {{ sku = "BAG-{number}", chips = 10, retail = 990, price = 290, name = "Сумка" }},
]
"""
_KINDS = (_WALLET + _CASHBACK, _WALLET + _GIFT, _WALLET + _CASHBACK, _CHIPS)
_LETTERS = str.maketrans("0123456789", "абвгдежзик")
SKUS_EACH, SKUS_IN_ALL = 20, 200_000  # so one line in twelve is on offer, in a store of any size
ONE_EXAMPLE_IN = 10


def many_campaigns(count: int, today: date) -> dict[str, str]:
    """By file name. Nine in ten are suppliers' offers that run today, each on its own goods.

    The tenth is a whole example, with its receipts and draws, that ended long ago.
    """
    dice, files = random.Random(1), {}
    examples = list(campaigns_beginning(today - timedelta(days=700)).values())
    for number in range(count):
        turn, place = divmod(number, ONE_EXAMPLE_IN)
        if place:
            text = (_HEAD + _KINDS[number % len(_KINDS)]).format(
                number=number,
                letters=str(number).translate(_LETTERS),
                first=today - timedelta(days=dice.randint(1, 40)),
                last=today + timedelta(days=dice.randint(5, 40)),
                skus=[goods_row(dice.randrange(SKUS_IN_ALL))[0] for _ in range(SKUS_EACH)],
            )
        else:
            example = examples[turn % len(examples)]
            text = re.sub(r'(?m)^id = "', f'id = "past-{number}-', example, count=1)
        files[f"more-{number}.toml"] = text
    return files
