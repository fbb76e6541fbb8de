"""A Frontol till at the wire: its signed calls, and the rows of its export."""

import itertools
import json
import uuid
from datetime import datetime
from decimal import Decimal
from hashlib import md5

from tests.support.shops import CARD

FN = "9960440300001234"
_numbers = itertools.count(1)


def signed(shop, path, content, key=None):
    body = content if isinstance(content, bytes) else json.dumps(content).encode()
    signature = md5((key or shop.secrets["frontol"]).encode() + body).hexdigest()
    headers = {"Authorization": f"FrontolAuth {signature}"}
    return shop.request("POST", f"/frontol{path}", body, None, headers)


def position(price, quantity=1, sku="item", off=0, **more):
    total = round(price * quantity - off, 2)
    return {"id": sku, "price": price, "quantity": quantity, "totalAmount": total, **more}


def kopecks(roubles):
    return int(Decimal(str(roubles)) * 100)


def said(reply):
    return " ".join(line["text"] for line in reply.get("cashierInformation", []))


class Receipt:
    """One receipt on the till. `nets` says which of our reductions its later sums leave out."""

    def __init__(self, shop, *positions, card=CARD, coupons=(), nets=("discounts",), **fields):
        self.shop, self.nets = shop, nets
        self.positions = [{"index": index, **p} for index, p in enumerate(positions, 1)]
        self.uid = str(uuid.uuid4())
        self.fields = {
            "type": "receipt",
            "uid": f"{{{self.uid.upper()}}}",
            "number": next(_numbers),
            "shift": 7,
            "workPlace": "1",
            "cashier": {"code": 12, "name": "Кассир", "text": ""},
            "client": {"card": card} if card else {},
            "coupons": list(coupons),
            **fields,
        }
        self.discounts, self.bonuses = {}, {}

    def send(self, action, nets=None, **more):
        at = datetime.fromtimestamp(self.shop.clock(), self.shop.store.zone)
        positions = [
            {**p, "totalAmount": self._sum(p, self.nets if nets is None else nets) / 100}
            for p in self.positions
        ]
        call = {"action": action, "dateTime": f"{at:%Y-%m-%dT%H:%M:%S.%f%z}", **self.fields}
        reply = signed(self.shop, "/document", {**call, "positions": positions, **more})
        assert reply.status == 200, reply
        return reply.body

    def _sum(self, position, nets):
        index = position["index"]
        off = sum(getattr(self, kind).get(index, 0) for kind in nets)
        return kopecks(position["totalAmount"]) - off

    def calculate(self, nets=()):
        reply = self.send("calculate", nets)
        if "discounts" not in nets:
            self.discounts = {}
        self._add(self.discounts, reply, "discountAmount")
        return reply

    def pay(self, bonuses):
        reply = self.send("payByBonus", payment={"mode": "nonFiscal", "amount": bonuses})
        self._add(self.bonuses, reply, "paidAmount")
        return reply

    @staticmethod
    def _add(amounts, reply, name):
        for part in reply.get("document", {}).get("positions", []):
            amounts[part["index"]] = amounts.get(part["index"], 0) + kopecks(part[name])

    def cancel_payment(self, bonuses):
        reply = self.send("cancelBonusPayment", payment={"mode": "nonFiscal", "amount": bonuses})
        self.bonuses = {}
        return reply

    @property
    def due(self):
        return sum(self._sum(p, ("discounts", "bonuses")) for p in self.positions)

    def confirm(self, **more):
        payments = [{"type": "cash", "mode": "fiscal", "amount": self.due / 100}]
        if paid := sum(self.bonuses.values()):
            payments.append({"type": "bonus", "mode": "nonFiscal", "amount": paid / 100})
        reply = self.send("confirm", **{"payments": payments, **more})
        assert reply["code"] == 0, reply
        return reply

    def sell(self):
        self.calculate()
        self.confirm()
        return self

    def refund(self, *lines):
        """Each line is (index, quantity). Gives the refund receipt, yet to be confirmed."""
        sold = {p["index"]: p for p in self.positions}
        back = [
            position(sold[index]["price"], quantity, sold[index]["id"], referenceIndex=index)
            for index, quantity in lines
        ]
        return Receipt(self.shop, *back, type="refundReceipt", referenceUid=self.fields["uid"])

    def sale(self):
        return self.shop.call("GET", f"/v1/sales/frontol-{self.uid}")


class Export:
    """Writes documents as Frontol does. Sums are roubles, given as text or whole numbers."""

    def __init__(self):
        self.rows = []

    def document(
        self,
        number,
        *items,
        at="20.10.2020 12:00:00",
        till=1,
        shift=7,
        card="",
        refund_of=None,
        end=55,
        rounding=0,
        bonuses=0,
        fiscal=True,
    ):
        """An item is (code, price, quantity[, sum]); a quantity below zero is a storno."""
        sign, operation = (1, 0) if refund_of is None else (-1, 1)
        common = dict(zip((2, 3), at.split(), strict=True)) | {5: till, 6: number, 7: 12}
        common |= {13: operation, 14: shift, 26: f"{till}/{shift}/{number}"}

        def row(kind, fields):
            fields = {1: len(self.rows) + 1, 4: kind, **common, **fields}
            texts = (
                str(value).replace(".", ",") if isinstance(value, Decimal) else str(value)
                for value in (fields.get(field, "") for field in range(1, 45))
            )
            self.rows.append(";".join(texts) + ";")

        row(42, {8: card})
        total = Decimal(0)
        for code, price, quantity, *paid in items:
            price, quantity = Decimal(price), Decimal(quantity)
            amount = Decimal(paid[0]) if paid else price * quantity
            total += amount
            goods = {8: code, 10: price, 11: sign * quantity, 16: sign * amount}
            goods |= {18: f"A-{code}".partition("¦")[0], 33: '0104600000000008215"a¤b'}
            row(11 if quantity > 0 else 12, goods)
            row(16, goods)
        if rounding:
            row(38, {12: Decimal(rounding)})
        if bonuses:
            row(32, {10: 1, 12: bonuses})
        if fiscal and end == 55:
            fd = till * 100_000 + number
            row(
                45,
                {12: sign * total, 22: FN, 24: fd, 25: f"{fd + 7:010}", 44: "01.01.2020 9:00:00"},
            )
        if end:
            row(end, {8: card, 12: sign * (total - Decimal(rounding)), 25: refund_of or 0})
        return self

    def text(self):
        return "".join(f"{line}\r\n" for line in ("#", "1", "42", *self.rows))

    def save(self, path, encoding="utf-8"):
        path.write_bytes(self.text().encode(encoding))
        return path
