import pytest

from tests.bad_input.faults import Faults
from tests.bad_input.mutations import Mutator
from tests.bad_input.servers import both_servers


@pytest.fixture
def mutator(request):
    return Mutator(request.node.name)


@pytest.fixture
def faults(tmp_path):
    return Faults(tmp_path)


@pytest.fixture(scope="package")
def running_servers(tmp_path_factory):
    with both_servers(tmp_path_factory.mktemp("chain"), "--any-rate") as servers:
        yield servers


@pytest.fixture
def servers(running_servers):
    """After every test that uses them, their logs hold no traceback and nothing private."""
    yield running_servers
    for server in running_servers.values():
        server.check_log()
