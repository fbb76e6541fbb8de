"""A till's whole exchange with Fishka, on the standard library alone.

    python docs/examples/till.py http://127.0.0.1:8300 SECRET

It makes a real sale and refunds a part of it, so point it at a store made for practice.
"""

import json
import sys
import time
import uuid
from http.client import HTTPException
from typing import Any
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

TIMEOUT_S = 3
PAUSES_S = (0, 0.2, 1)  # before each try
WORTH_A_RETRY = (408, 429, 500, 503)


class RefusedError(Exception):
    """The agent said no, and would say so again."""


class UnreachableError(Exception):
    """No answer. The call may or may not have been carried out; sending it again is safe."""


class Agent:
    def __init__(self, url: str, secret: str) -> None:
        self._url = url.rstrip("/")
        self._headers = {"Authorization": f"Bearer {secret}", "Content-Type": "application/json"}
        # The agent is on the shop's own network, whatever proxy the machine has.
        self._opener = build_opener(ProxyHandler({}))

    def call(self, method: str, path: str, body: object = None) -> Any:
        data = None if body is None else json.dumps(body).encode()
        for pause_s in PAUSES_S:
            time.sleep(pause_s)
            request = Request(self._url + path, data, self._headers, method=method)
            try:
                with self._opener.open(request, timeout=TIMEOUT_S) as response:
                    return json.load(response)
            except HTTPError as refusal:
                if refusal.code not in WORTH_A_RETRY:
                    error = json.load(refusal)["error"]
                    raise RefusedError(f"{error['code']}: {error['message']}") from None
            except (OSError, HTTPException):
                continue
        raise UnreachableError(f"the agent did not answer {method} {path}")


def roubles(kopecks: int) -> str:
    return "{}.{:02}".format(*divmod(kopecks, 100))


def sell(agent: Agent, sale_id: str, basket: dict[str, Any]) -> None:
    sale = agent.call("PUT", f"/v1/sales/{sale_id}", basket)
    for note in sale["notes"]:
        if note["kind"] == "action":
            print("Tell the buyer:", note["text"])

    # These rows go to the fiscal register as they are.
    for sent, priced in zip(basket["lines"], sale["lines"], strict=True):
        for row in priced["fiscal"]:
            price, total = roubles(row["price"]), roubles(row["total"])
            print(f"{sent['name']}: {row['quantity']} x {price} = {total}")
    print("To pay:", roubles(sale["total"]))

    # The buyer pays here. A real till now keeps the confirm in a queue on its disk until it is
    # answered, and sends {"fiscal": the receipt's QR text} with it.
    paid = agent.call("POST", f"/v1/sales/{sale_id}/confirm", {})
    print("Chips to hand over:", paid["chips"])


def main(url: str, secret: str) -> None:
    agent, sale_id = Agent(url, secret), str(uuid.uuid4())
    basket = {
        "till": "1",
        "card": "7800000000017",
        "lines": [
            {"sku": "PWK1753CGL", "name": "Чайник", "quantity": "2", "price": 299900},
            {"sku": "1001", "name": "Сыр", "quantity": "0.35", "price": 99900},
        ],
        "booklet": {"chips": 12},
    }
    print("Bonuses that fit:", agent.call("POST", "/v1/quote", basket)["bonuses"]["spendable"])
    sell(agent, sale_id, basket)

    coming_back = {"sale": sale_id, "lines": [{"line": 1, "quantity": "1"}]}
    refund = agent.call("PUT", f"/v1/refunds/{uuid.uuid4()}", coming_back)
    print(f"Refund: {roubles(refund['money'])}; chips to take back: {refund['chips_to_return']}")


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except (RefusedError, UnreachableError) as failure:
        sys.exit(str(failure))
