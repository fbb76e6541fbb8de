"""SQLite files as they are: opened with no migration, copied while in use, and checked."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from promo.errors import ConflictError, InputError, UnavailableError
from serving.operation.chores import Rest

BUSY_TIMEOUT_S = 5
STEP_PAGES = 1000
_DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


@contextmanager
def opened(path: Path) -> Iterator[sqlite3.Connection]:
    """Creates no file. Whatever SQLite refuses becomes an error that names the file."""
    if not path.is_file():
        raise InputError(f"{path} is missing, or is not a file", "database_missing")
    try:
        with closing(sqlite3.connect(path, BUSY_TIMEOUT_S, isolation_level=None)) as db:
            yield db
    except sqlite3.Error as error:
        if getattr(error, "sqlite_errorcode", 0) & 0xFF in _DAMAGE:
            raise _damaged(path, str(error)) from None
        raise UnavailableError(f"{path}: {error}", "database_unavailable") from None


def _damaged(path: Path, cause: str) -> InputError:
    return InputError(f"{path} is damaged, or is not a database: {cause}", "database_damaged")


def has_table(db: sqlite3.Connection, name: str) -> bool:
    return db.execute("SELECT 1 FROM sqlite_master WHERE name = ?", (name,)).fetchone() is not None


def check_whole(db: sqlite3.Connection, path: Path) -> None:
    """Reads every page."""
    (verdict,) = db.execute("PRAGMA quick_check(1)").fetchone()
    if verdict != "ok":
        raise _damaged(path, verdict.splitlines()[-1])


def copy_database(source: Path, draft: Path, rest: Rest = lambda: None) -> None:
    """A checked copy of one moment, in one private file. It only reads, so no writer waits."""
    draft.touch(mode=0o600, exist_ok=False)
    # Opened first and closed last: on POSIX, closing any handle drops SQLite's locks on the file.
    with draft.open("r+b") as file, opened(source) as old, closing(sqlite3.connect(draft)) as new:

        def after_step(*_: int) -> None:
            # Gigabytes flushed at once would hold up the commit of a sale on the same disk.
            os.fsync(file.fileno())
            rest()

        new.execute("PRAGMA journal_mode = OFF")
        # Without a snapshot held open, every sale would start the copy again.
        old.execute("BEGIN")
        old.execute("SELECT count(*) FROM sqlite_master").fetchone()
        old.backup(new, pages=STEP_PAGES, progress=after_step)
        old.execute("ROLLBACK")
        new.execute("PRAGMA journal_mode = DELETE")
        check_whole(new, source)


def check_unused(path: Path) -> None:
    """A program that has the file open would go on writing to it after it is moved."""
    try:
        with closing(sqlite3.connect(path, 1, isolation_level=None)) as db:
            db.execute("PRAGMA locking_mode = EXCLUSIVE")
            db.execute("BEGIN EXCLUSIVE")
    except sqlite3.Error as error:
        if error.sqlite_errorcode & 0xFF == sqlite3.SQLITE_BUSY:
            raise ConflictError(f"another program has {path} open; close it first") from None
