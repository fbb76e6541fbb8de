"""What the sync benchmarks share: a till on a kept-open connection, and sales made in bulk."""

import http.client
import json
import tempfile
import time
from contextlib import closing
from pathlib import Path
from urllib.parse import urlsplit

from agent.checkout import sales
from agent.checkout.requests import BasketRequest
from tests.support.chains import TENTH, Chain
from tests.support.shops import CARD, line

NEXT_DAY = "2026-03-03T12:00"  # the stores' clocks were started seconds apart
BASKET = [line(250), *(line(90 + n, sku=f"goods-{n}", name="Молоко 3,2% 930 мл") for n in range(4))]


class Till:
    def __init__(self, store):
        self._link = http.client.HTTPConnection(urlsplit(store.url).netloc, timeout=60)
        self._headers = {"Authorization": f"Bearer {store.secrets['till']}"}

    def _call(self, method, path, body):
        self._link.request(method, path, json.dumps(body), self._headers)
        response = self._link.getresponse()
        content = response.read()
        assert response.status == 200, content
        return json.loads(content)

    def sell(self, card=CARD):
        """Returns the milliseconds that reserving and confirming took."""
        path, began = f"/v1/sales/{time.monotonic_ns()}", time.perf_counter()
        self._call("PUT", path, {"card": card, "lines": BASKET, "spend": "max"})
        self._call("POST", f"{path}/confirm", {})
        return (time.perf_counter() - began) * 1000

    def quote(self, card):
        """Returns the milliseconds, and the bonuses that could be spent."""
        began = time.perf_counter()
        result = self._call("POST", "/v1/quote", {"card": card, "lines": BASKET, "at": NEXT_DAY})
        return (time.perf_counter() - began) * 1000, result["bonuses"]["spendable"]


def percentiles(times_ms):
    ordered = sorted(times_ms)
    return ordered[len(ordered) // 2], ordered[len(ordered) * 99 // 100]


def sale_maker():
    """Gives a function that makes a sale's event, by renaming one that the real code made."""
    with (
        tempfile.TemporaryDirectory() as folder,
        closing(Chain(Path(folder), None, [TENTH])) as chain,
    ):
        store = chain.add_store("STORE")
        request = BasketRequest(card=CARD, lines=BASKET)
        sales.reserve(store.store, "NAME", request)
        sales.confirm(
            store.store, "NAME", "t=20260302T1200&s=616&fn=9280000000000001&i=4242424&fp=1&n=1"
        )
        ((body,),) = store.rows("SELECT body FROM events")

    def make(store, number, card):
        text = body.replace("STORE", store).replace("NAME", f"bulk-{number}")
        return text.replace("4242424", str(number)).replace(CARD, card)

    return make
