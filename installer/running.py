"""Running other programs, and telling the person at the terminal."""

import subprocess
from contextlib import suppress
from typing import Any

SHOWN_LINES = 15


class InstallError(Exception):
    """Shown as one message, with no traceback."""


def say(text: str) -> None:
    # An upgrade goes on to its end when its terminal has gone.
    with suppress(OSError):
        print(text, flush=True)


def last_lines(output: str) -> str:
    return "".join(f"\n  {line}" for line in output.strip().splitlines()[-SHOWN_LINES:])


def run(purpose: str, *command: object, **options: Any) -> str:
    """Returns what the command printed. `purpose` completes "could not …"."""
    try:
        done = subprocess.run(
            [str(word) for word in command],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            **options,
        )
    except OSError as error:
        raise InstallError(f"could not {purpose}: {command[0]}: {error.strerror}") from None
    if done.returncode != 0:
        raise InstallError(f"could not {purpose}:{last_lines(done.stdout + done.stderr)}")
    return str(done.stdout).strip()
