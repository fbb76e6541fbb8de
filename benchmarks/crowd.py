"""Many tills at once, on one thread, with a client that costs far less than the agent does."""

import asyncio
import random
import re
import time
from collections import defaultdict
from collections.abc import Iterator
from urllib.parse import urlsplit

Times = dict[str, list[float]]  # milliseconds, by kind of request
Purchase = tuple[str, bytes]  # a sale's id, and its basket

QUOTES_A_SALE = 2
_LENGTH = re.compile(rb"content-length: (\d+)")


def requests_of(purchase: Purchase) -> list[tuple[str, str, bytes]]:
    """Each one's kind, its method and path, and its body."""
    sale, basket = purchase
    return [
        *[("quote", "POST /v1/quote", basket)] * QUOTES_A_SALE,
        ("reserve", f"PUT /v1/sales/{sale}", basket),
        ("confirm", f"POST /v1/sales/{sale}/confirm", b"{}"),
    ]


async def _work_a_till(
    url: str, secret: str, purchases: Iterator[Purchase], sale_every_s: float, times: Times
) -> None:
    address, dice = urlsplit(url), random.Random(secret)
    reader, writer = await asyncio.open_connection(address.hostname, address.port)
    try:
        for purchase in purchases:
            requests = requests_of(purchase)
            for kind, target, body in requests:
                if sale_every_s:
                    await asyncio.sleep(dice.expovariate(len(requests) / sale_every_s))
                head = (
                    f"{target} HTTP/1.1\r\nHost: agent\r\nAuthorization: Bearer {secret}\r\n"
                    f"Content-Type: application/json\r\nContent-Length: {len(body)}\r\n\r\n"
                )
                began = time.perf_counter()
                writer.write(head.encode() + body)
                headers = await reader.readuntil(b"\r\n\r\n")
                content = await reader.readexactly(int(_LENGTH.findall(headers)[0]))
                times[kind].append((time.perf_counter() - began) * 1000)
                if not headers.startswith(b"HTTP/1.1 200"):
                    raise RuntimeError(f"{target}: {content[:300]!r}")
    finally:
        writer.close()


def work_tills(
    url: str, secrets: list[str], purchases: Iterator[Purchase], sale_every_s: float, for_s: float
) -> Times:
    """A till for each secret. Its pauses are random, and make `sale_every_s` on average."""
    times: Times = defaultdict(list)

    async def work() -> None:
        ends_at = time.monotonic() + for_s

        def in_time() -> Iterator[Purchase]:
            while time.monotonic() < ends_at:
                yield next(purchases)

        await asyncio.gather(
            *(_work_a_till(url, secret, in_time(), sale_every_s, times) for secret in secrets)
        )

    asyncio.run(work())
    return times
