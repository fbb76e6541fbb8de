"""Limits on how often each caller may do a thing."""

import threading
import time
from collections.abc import Callable

MAX_CALLERS = 10_000


class RateLimit:
    """A token bucket for each key: `burst` at once, refilled at `per_second`."""

    def __init__(
        self, per_second: float, burst: int, timer: Callable[[], float] = time.monotonic
    ) -> None:
        self._per_second = per_second
        self._burst = burst
        self._timer = timer
        self._buckets: dict[str, tuple[float, float]] = {}
        self._lock = threading.Lock()

    def allows(self, key: str) -> bool:
        """Counts one use, if there is one left."""
        with self._lock:
            now = self._timer()
            left, then = self._buckets.pop(key, (self._burst, now))
            left = min(self._burst, left + (now - then) * self._per_second)
            self._buckets[key] = (left - 1 if left >= 1 else left, now)
            if len(self._buckets) > MAX_CALLERS:
                del self._buckets[next(iter(self._buckets))]
            return left >= 1
