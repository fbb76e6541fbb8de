"""One service to a folder. The system holds the lock, so it ends with its process."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from promo.errors import ConflictError
from serving.operation.disk import give_to_owner

LOCK_FILE = "running.lock"
PATIENCE_S = 1  # `is_running` takes the lock for an instant


@contextmanager
def holding(root: Path) -> Iterator[None]:
    lock = FileLock(root / LOCK_FILE, timeout=PATIENCE_S)
    try:
        lock.acquire()
    except Timeout:
        raise ConflictError(
            f"Fishka is already running on {root}; stop it first", "already_running"
        ) from None
    try:
        give_to_owner(root / LOCK_FILE, root)
        yield
    finally:
        lock.release()


def is_running(root: Path) -> bool:
    if not (root / LOCK_FILE).exists():
        return False
    try:
        with FileLock(root / LOCK_FILE, timeout=0):
            return False
    except Timeout:
        return True
