import os

import pytest

from tests.bad_input.faults import Faults
from tests.bad_input.mutations import Mutator
from tests.bad_input.servers import both_servers
from tests.support.offices import new_postgres_database  # noqa: F401


@pytest.fixture
def mutator(request):
    return Mutator(request.node.name)


@pytest.fixture
def faults(tmp_path):
    return Faults(tmp_path)


@pytest.fixture(scope="package")
def running_servers(tmp_path_factory, request):
    is_postgres = os.environ.get("FISHKA_FUZZ_POSTGRES")
    database = request.getfixturevalue("new_postgres_database")() if is_postgres else None
    with both_servers(tmp_path_factory.mktemp("chain"), "--any-rate", database=database) as servers:
        yield servers


@pytest.fixture
def servers(running_servers):
    """After every test that uses them, their logs hold no traceback and nothing private."""
    yield running_servers
    for server in running_servers.values():
        server.check_log()
