"""How long to leave a line that is down."""

from collections.abc import Callable

MIN_DELAY_S = 0.5
MAX_DELAY_S = 60.0
OUTAGE_SHARE = 0.15


def retry_delay_s(down_for_s: float, random: Callable[[], float]) -> float:
    """A share of the outage so far, so a blink costs a blink. Jitter spreads a chain's stores."""
    ceiling = min(MAX_DELAY_S, max(MIN_DELAY_S, down_for_s * OUTAGE_SHARE))
    return ceiling * (1 + random()) / 2
