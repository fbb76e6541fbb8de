"""Fixtures for tests of head office. A folder's conftest.py imports them."""

from contextlib import closing

import pytest

from tests.support.chains import Chain
from tests.support.postgres import postgres_binaries, postgres_server


@pytest.fixture(scope="session")
def new_postgres_database():
    if postgres_binaries() is None:
        pytest.skip("PostgreSQL is not installed")
    with postgres_server() as new_database:
        yield new_database


@pytest.fixture(params=["sqlite", "postgres"])
def database(request):
    """The URL of an empty database, of each kind in turn. None is SQLite, the default."""
    is_postgres = request.param == "postgres"
    return request.getfixturevalue("new_postgres_database")() if is_postgres else None


@pytest.fixture
def chain(tmp_path, database):
    with closing(Chain(tmp_path, database)) as opened:
        yield opened


@pytest.fixture
def north(chain):
    return chain.add_store("north")


@pytest.fixture
def south(chain):
    return chain.add_store("south")
