"""Sets the interpreter up for a service that starts quickly and answers without pauses."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager

# A request lets go of the interpreter at each query, and a busy thread then keeps it this long.
THREAD_TURN_S = 0.0002
# One basket makes more objects than the default 700, and frees them with no collector.
OBJECTS_BETWEEN_COLLECTIONS = 10_000


@contextmanager
def starting_up() -> Iterator[None]:
    """What the block builds lives as long as the agent, so the collector never walks it."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
        gc.enable()
        sys.setswitchinterval(THREAD_TURN_S)
