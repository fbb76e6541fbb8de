"""Puts samples.toml through the till, so that its cards and receipts are real ones."""

import tomllib
from dataclasses import dataclass
from datetime import datetime
from importlib.resources import files

from fishka.demo.day import Json
from fishka.demo.shop import Shop
from promo.fiscal.qr import FiscalQr

FISCAL_DRIVE = "9999078900000001"  # drives that begin with 9999 are the tax service's test ones


@dataclass(frozen=True, slots=True)
class Sample:
    label: str
    kind: str  # card or receipt
    text: str  # what a scanner would read


def make_samples(shop: Shop, day_card: str, now: datetime) -> list[Sample]:
    data = tomllib.loads((files("fishka.demo") / "samples.toml").read_text(encoding="utf-8"))
    for sku, quantity in data["stock"].items():
        count = {"sku": sku, "quantity": quantity, "reason": "count"}
        shop.call("PUT", f"/v1/stock/movements/sample-{sku}", count)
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
        shop.call("PUT", f"/v1/sales/card-{card}", {"card": card, "lines": sample["lines"]})
        shop.call("POST", f"/v1/sales/card-{card}/confirm", {})
    return Sample(sample["label"], "card", card)


def _receipt(shop: Shop, sample: Json, number: int, now: datetime) -> Sample:
    path, basket = f"/v1/sales/receipt-{number}", {"lines": sample["lines"]}
    total = shop.call("POST", "/v1/quote", basket)["total"]
    at = now.replace(tzinfo=None, second=0, microsecond=0)
    qr = FiscalQr(FISCAL_DRIVE, number, 1_000_000 + number, total, 1, at).text()
    if not sample.get("elsewhere"):
        shop.call("PUT", path, basket)
        shop.call("POST", f"{path}/confirm", {"fiscal": qr})
    return Sample(sample["label"], "receipt", qr)
