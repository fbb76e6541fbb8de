"""The staff PIN: kept as a salted hash, and slow to guess."""

import hashlib
import hmac
import logging
import math
import re
import secrets
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from promo.errors import InputError
from serving.files import read_text, write_private

MIN_DIGITS, MAX_DIGITS = 6, 12
FREE_ATTEMPTS = 3
FIRST_LOCK_S, LONGEST_LOCK_S = 30, 15 * 60
HASH_PATTERN = r"scrypt:[0-9a-f]{32}:[0-9a-f]{64}"
MAX_MISTAKES = 99
MAX_COUNT_BYTES = 100

log = logging.getLogger(__name__)


def hash_pin(pin: str) -> str:
    if not re.fullmatch(f"[0-9]{{{MIN_DIGITS},{MAX_DIGITS}}}", pin):
        raise InputError(f"the staff PIN is {MIN_DIGITS} to {MAX_DIGITS} digits")
    if len(set(pin)) == 1 or pin in "01234567890" or pin in "09876543210":
        raise InputError("this staff PIN is among the first that anybody tries; choose another")
    salt = secrets.token_hex(16)
    return f"scrypt:{salt}:{_digest(pin, salt)}"


def _digest(pin: str, salt: str) -> str:
    return hashlib.scrypt(pin.encode(), salt=bytes.fromhex(salt), n=2**14, r=8, p=1, dklen=32).hex()


class PinLock:
    """From the third wrong PIN in a row, each locks the pad for twice as long as the last.

    The count is kept in `count_file`, since anybody can pull the kiosk's plug.
    """

    def __init__(
        self,
        pin_hash: str,
        timer: Callable[[], float] = time.monotonic,
        count_file: Path | None = None,
    ) -> None:
        _, self._salt, self._expected = pin_hash.split(":")
        self._timer, self._count_file = timer, count_file
        self._mistakes = self._read_count()
        self._locked_until = 0.0
        self._lock()

    @property
    def wait_s(self) -> int:
        return max(0, math.ceil(self._locked_until - self._timer()))

    def opens(self, pin: str) -> bool:
        """While it is locked, even the right PIN does not."""
        if self.wait_s:
            return False
        is_right = hmac.compare_digest(_digest(pin, self._salt), self._expected)
        self._mistakes = 0 if is_right else min(self._mistakes + 1, MAX_MISTAKES)
        self._save_count()
        self._lock()
        return is_right

    def _lock(self) -> None:
        if self._mistakes >= FREE_ATTEMPTS:
            lock_s = min(FIRST_LOCK_S << (self._mistakes - FREE_ATTEMPTS), LONGEST_LOCK_S)
            self._locked_until = self._timer() + lock_s

    def _read_count(self) -> int:
        """The file names the PIN by its salt, so a new PIN starts from 0."""
        if self._count_file:
            with suppress(InputError, OSError, ValueError):
                salt, count = read_text(self._count_file, MAX_COUNT_BYTES).split()
                return min(int(count), MAX_MISTAKES) if salt == self._salt else 0
        return 0

    def _save_count(self) -> None:
        if self._count_file:
            try:
                write_private(self._count_file, f"{self._salt} {self._mistakes}\n")
            except OSError as error:
                log.warning("%s cannot be written: %s", self._count_file, error.strerror)
