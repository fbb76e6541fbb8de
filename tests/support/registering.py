"""Made-up fiscal receipts, and registering them with a running shop."""

import itertools
from datetime import datetime

from tests.support.receipt_json import item_fields, receipt_fields
from tests.support.shops import CARD, line

OTHER_CARD = "7800000000024"
DRIVE = "9999078900001237"

_numbers = itertools.count(1)


def new_qr(shop, roubles=500, at=None, fd=None, fp=700123457, operation=1):
    """A receipt of the shop's present moment, unless `at` is given."""
    when = (
        datetime.fromisoformat(at) if at else datetime.fromtimestamp(shop.clock(), shop.store.zone)
    )
    number = fd or next(_numbers)
    return f"t={when:%Y%m%dT%H%M}&s={roubles:.2f}&fn={DRIVE}&i={number}&fp={fp}&n={operation}"


def buy(shop, *lines, qr=None, **basket):
    """A confirmed sale and its receipt's QR text."""
    sale = shop.reserve(*lines, **basket)
    qr = qr or new_qr(shop, sale["total"] / 100, basket.get("at"))
    return shop.confirm(sale, fiscal=qr), qr


def cheese(units=2):
    return line(200, units, "cheese", name="Сыр GALBANI Моцарелла 45% 125г")


def register(shop, campaign, qr, card=CARD, id=None):
    body = {"card": card, "campaign": campaign, "qr": qr}
    return shop.call("PUT", f"/v1/registrations/{id or f'r{next(_numbers)}'}", body, "kiosk")


def buy_and_register(shop, campaign, *lines, card=CARD, **basket):
    return register(shop, campaign, buy(shop, *lines, card=card, **basket)[1], card)


def offer(shop, qr, card=CARD, id=None):
    path = f"/v1/receipts/{id or f'b{next(_numbers)}'}"
    return shop.call("PUT", path, {"card": card, "qr": qr}, "kiosk")


def reread(shop, registration):
    return shop.call("GET", f"/v1/registrations/{registration['id']}", role="kiosk")


def act(shop, campaign, action, card=CARD, id=None, **more):
    body = {"card": card, "campaign": campaign, "action": action, **more}
    return shop.call("PUT", f"/v1/actions/{id or f'a{next(_numbers)}'}", body, "site")


def page(shop, card=CARD):
    return shop.call("GET", f"/v1/members/{card}/page", role="kiosk")


def outcome(answer):
    """`accepted`, `pending`, or a rejection's reason."""
    return answer["reason"] or answer["status"]


def contents(qr, *items, **changes):
    """The tax service's JSON for the receipt of `qr`. An item is a name, or its fields."""
    parts = dict(pair.split("=") for pair in qr.split("&"))
    total = int(parts["s"].replace(".", ""))
    share = {"sum": total // len(items), "price": total // len(items) // 2}
    return receipt_fields(
        fiscalDocumentNumber=int(parts["i"]),
        fiscalSign=int(parts["fp"]),
        totalSum=total,
        dateTime=datetime.fromisoformat(parts["t"]).isoformat(),
        items=[item_fields(**share | ({"name": i} if isinstance(i, str) else i)) for i in items],
        **changes,
    )


def post_contents(shop, *receipts):
    return shop.call("POST", "/v1/receipt-contents", receipts)
