"""Places the bonuses of several wallets on the lines of a basket."""

from promo.money import spread

Step = tuple[str, str | None]  # a wallet, and the wallet whose place it takes (None: free room)


class Allocation:
    """A maximum flow from wallets to lines.

    A wallet that finds its lines full moves another wallet's bonuses to lines that only the other
    can pay for, so the order in which wallets come never costs the buyer a bonus.
    """

    def __init__(self, caps: dict[str, list[int]], room: list[int]) -> None:
        self._caps = caps
        self._free = list(room)
        self.paid = {wallet: [0] * len(room) for wallet in caps}

    def pay(self, wallet: str, amount: int) -> int:
        """Places as much of `amount` as fits, in proportion to the room; returns how much."""
        left = amount
        while left:
            path, width = self._find_path(wallet)
            moved = min(left, width)
            if not moved:
                break
            for taker, giver in reversed(path):
                source, paid = self._source(giver), self.paid[taker]
                for index, share in enumerate(spread(moved, self._gaps(taker, giver))):
                    source[index] -= share
                    paid[index] += share
            left -= moved
        return amount - left

    def _source(self, giver: str | None) -> list[int]:
        return self._free if giver is None else self.paid[giver]

    def _gaps(self, taker: str, giver: str | None) -> list[int]:
        columns = zip(self._caps[taker], self.paid[taker], self._source(giver), strict=True)
        return [cap - paid if cap - paid < there else there for cap, paid, there in columns]

    def _find_path(self, wallet: str) -> tuple[list[Step], int]:
        """The shortest chain of displacements that ends in free room, and what it can carry."""
        queue: list[tuple[str, list[Step], int]] = [(wallet, [], sum(self._caps[wallet]))]
        seen = {wallet}
        for taker, path, width in queue:
            if gap := sum(self._gaps(taker, None)):
                return [*path, (taker, None)], min(width, gap)
            for giver in self._caps:
                if giver not in seen and (gap := sum(self._gaps(taker, giver))):
                    seen.add(giver)
                    queue.append((giver, [*path, (taker, giver)], min(width, gap)))
        return [], 0
