"""Gathers what went wrong in a run, one example of each kind, and reports it all at the end."""

import signal
import traceback
from contextlib import contextmanager

from promo.errors import InputError

HANG_CPU_S = 5


class HangError(BaseException):
    pass


def _interrupt(*_):
    raise HangError


@contextmanager
def _watchdog():
    """Counts CPU time, so a busy machine trips nothing. Windows has no such timer."""
    if not hasattr(signal, "setitimer"):
        yield
        return
    before = signal.signal(signal.SIGVTALRM, _interrupt)
    signal.setitimer(signal.ITIMER_VIRTUAL, HANG_CPU_S)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)


class Faults:
    def __init__(self, folder):
        self._folder = folder
        self._examples = {}

    def add(self, kind, given):
        if kind not in self._examples:
            path = self._folder / f"fault-{len(self._examples) + 1}.txt"
            path.write_text(ascii(given), encoding="ascii")
            self._examples[kind] = f"{kind}\n    {ascii(given)[:300]}\n    whole in {path}"

    def attempt(self, read, given, refusal=InputError):
        """True if `read` takes the input, and False if it refuses it or fails."""
        try:
            with _watchdog():
                read(given)
        except refusal as error:
            if not 0 < len(str(error)) < 10_000:
                self.add("a refusal is empty, or too long to read", given)
        except (Exception, HangError) as error:
            frames = traceback.extract_tb(error.__traceback__)
            ours = [one for one in frames if "-packages" not in one.filename][-3:]
            places = " > ".join(f"{one.name}:{one.lineno}" for one in ours)
            self.add(f"{type(error).__name__} in {places}", given)
        else:
            return True
        return False

    def check(self):
        assert not self._examples, "\n".join(["", *self._examples.values()])
