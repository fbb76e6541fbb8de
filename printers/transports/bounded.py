"""A time-out for the system calls that take none."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

Result = TypeVar("Result")


def call_bounded(call: Callable[[], Result], timeout_s: float) -> Result:
    """Raises TimeoutError and leaves the call to end by itself, if it takes too long."""
    outcome: Future[Result] = Future()

    def run() -> None:
        try:
            outcome.set_result(call())
        except Exception as error:
            outcome.set_exception(error)

    # Not an executor: its threads would hold up the exit of the process.
    threading.Thread(target=run, name="printer-call", daemon=True).start()
    return outcome.result(timeout_s)
