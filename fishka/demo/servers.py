"""The demo's servers: real `fishka` commands, each in a process of its own."""

import re
import subprocess
import sys
import time
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Self

from promo.errors import UnavailableError

TIMEOUT_S = 60
STOP_TIMEOUT_S = 10
POLL_S = 0.05


class Server:
    """Starts at once on a free port. Only asking for `url` waits for it."""

    def __init__(self, folder: Path, *command: str) -> None:
        self._log = folder / "demo.log"
        with self._log.open("wb") as log:
            self._process = subprocess.Popen(
                [sys.executable, "-m", "fishka", *command, str(folder), "--port", "0"],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=log,
            )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with self._process as process:
            process.terminate()
            try:
                process.wait(STOP_TIMEOUT_S)
            except subprocess.TimeoutExpired:
                process.kill()

    @cached_property
    def url(self) -> str:
        greeting = self._process.stdout.readline() if self._process.stdout else b""
        if address := re.search(rb"http://\S+", greeting):
            return address[0].decode()
        cause = self._log.read_text("utf-8", errors="replace").strip()
        raise UnavailableError(f"one of the demo's servers did not start: {cause}")


def wait_for(condition: Callable[[], object], what: str) -> None:
    deadline = time.monotonic() + TIMEOUT_S
    while not condition():
        if time.monotonic() > deadline:
            raise UnavailableError(f"the demo waited {TIMEOUT_S} s in vain for {what}")
        time.sleep(POLL_S)
