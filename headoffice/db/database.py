"""Transactions that behave as if they ran one at a time, on either database."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import cache
from typing import Any, TypeVar

from sqlalchemy import URL, Connection, Executable, Table, create_engine, event, make_url
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.exc import ArgumentError, DBAPIError, OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError

from promo.errors import InputError, UnavailableError

BUSY_TIMEOUT_S = 30
CONNECTIONS = 8
TRIES_BESIDE_OTHERS = 2
_COLLISIONS = ("40001", "40P01")  # a serialisation failure, and a deadlock

Result = TypeVar("Result")


def parse_url(text: str) -> URL:
    try:
        url = make_url(text)
    except (ArgumentError, ValueError):
        url = None
    if url and url.get_backend_name() in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if url and url.drivername == "sqlite" and url.database:
        return url
    raise InputError("database: write it as postgresql://USER:PASSWORD@HOST/NAME or sqlite:///FILE")


class Database:
    def __init__(self, url: URL) -> None:
        self.is_postgres = url.get_backend_name() == "postgresql"
        self.collisions = 0
        # SQLite has one writer; waiting on a lock is fairer than its own polling.
        self._write_lock: AbstractContextManager[Any] = (
            nullcontext() if self.is_postgres else threading.Lock()
        )
        timeout = {"connect_timeout": 10} if self.is_postgres else {"timeout": BUSY_TIMEOUT_S}
        try:
            self.engine = create_engine(
                url,
                pool_size=CONNECTIONS,
                max_overflow=0,
                connect_args=timeout,
                hide_parameters=True,  # they may be personal, and errors reach the log
            )
        except ImportError:
            raise InputError("PostgreSQL needs its driver: install fishka[postgres]") from None
        if not self.is_postgres:
            event.listen(self.engine, "connect", _set_up_sqlite)

    @contextmanager
    def transaction(self, sqlite_begin: str, postgres_begin: str) -> Iterator[Connection]:
        try:
            with self.engine.begin() as db:
                db.exec_driver_sql(postgres_begin if self.is_postgres else sqlite_begin)
                yield db
        except (OperationalError, PoolTimeoutError) as error:
            if _is_collision(error):
                raise
            cause = str(getattr(error, "orig", "it is too busy")).partition("\n")[0]
            raise UnavailableError(
                f"head office's database cannot be used: {cause}", "database_unavailable"
            ) from error

    def read(self) -> AbstractContextManager[Connection]:
        """One consistent view of the database."""
        return self.transaction(
            "BEGIN", "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY"
        )

    def write(self, work: Callable[[Connection], Result]) -> Result:
        """`work` may run more than once, so it must change nothing but the database.

        On PostgreSQL it runs beside others. If it keeps colliding with them, it runs alone.
        """
        for _ in range(TRIES_BESIDE_OTHERS if self.is_postgres else 0):
            try:
                return self._write(work, "ROW SHARE")
            except DBAPIError as error:
                if not _is_collision(error):
                    raise
                self.collisions += 1
        return self._write(work, "EXCLUSIVE")

    def _write(self, work: Callable[[Connection], Result], lock: str) -> Result:
        begin = f"SET TRANSACTION ISOLATION LEVEL SERIALIZABLE; LOCK TABLE chain IN {lock} MODE"
        with self._write_lock, self.transaction("BEGIN IMMEDIATE", begin) as db:
            return work(db)

    def wipe_log(self) -> None:
        """Empties SQLite's write-ahead log, where erased data would linger."""
        if not self.is_postgres:
            with self._write_lock, self.engine.connect() as db:
                db.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)")

    def close(self) -> None:
        self.engine.dispose()


def _is_collision(error: Exception) -> bool:
    return getattr(getattr(error, "orig", None), "sqlstate", None) in _COLLISIONS


def _set_up_sqlite(connection: Any, _: object) -> None:
    connection.isolation_level = None
    for pragma in ("journal_mode = WAL", "synchronous = FULL", "secure_delete = ON"):
        connection.execute(f"PRAGMA {pragma}")
    connection.execute("PRAGMA journal_size_limit = 64000000")


def upsert(db: Connection, table: Table, rows: Sequence[dict[str, Any]]) -> None:
    """Inserts the rows; where the key exists, sets the columns that they name."""
    if rows:
        db.execute(_upsert(db.dialect.name, table, tuple(rows[0])), rows)


@cache
def _upsert(dialect: str, table: Table, names: tuple[str, ...]) -> Executable:
    insert = (postgresql if dialect == "postgresql" else sqlite).insert(table)
    keys = [column.name for column in table.primary_key]
    values = {name: insert.excluded[name] for name in names if name not in keys}
    statement: Executable = (
        insert.on_conflict_do_update(index_elements=keys, set_=values)
        if values
        else insert.on_conflict_do_nothing()
    )
    return statement
