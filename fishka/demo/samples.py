"""Puts samples.toml through the till, so that its cards and receipts are real ones."""

from dataclasses import dataclass
from datetime import datetime

from fishka.demo.shop import Json, Shop, fiscal_qr, read_data


@dataclass(frozen=True, slots=True)
class Sample:
    label: str
    kind: str  # card or receipt
    text: str  # what a scanner would read


def make_samples(shop: Shop, day_card: str, now: datetime) -> list[Sample]:
    data = read_data("samples.toml")
    return [
        Sample(data["day_card"], "card", day_card),
        *(_card(shop, card) for card in data["cards"]),
        *(_receipt(shop, one, number, now) for number, one in enumerate(data["receipts"], 1)),
    ]


def _card(shop: Shop, sample: Json) -> Sample:
    card = sample["card"]
    if "member" in sample:
        member = {"card": card, **sample["member"], "adult": True, "consent": True}
        shop.call("POST", "/v1/members", member)
    if "lines" in sample:
        shop.sell(f"card-{card}", {"card": card, "lines": sample["lines"]})
    return Sample(sample["label"], "card", card)


def _receipt(shop: Shop, sample: Json, number: int, now: datetime) -> Sample:
    basket = {"lines": sample["lines"]}
    qr = fiscal_qr("1", number, shop.call("POST", "/v1/quote", basket)["total"], now).text()
    if not sample.get("elsewhere"):
        shop.sell(f"receipt-{number}", basket, qr)
    return Sample(sample["label"], "receipt", qr)
