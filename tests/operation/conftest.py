from contextlib import closing

import pytest

from tests.support.chains import Chain


@pytest.fixture
def chain(tmp_path):
    with closing(Chain(tmp_path)) as opened:
        yield opened


@pytest.fixture
def north(chain):
    return chain.add_store("north")


@pytest.fixture
def alone(chain):
    from tests.support.chains import TENTH

    return chain.add_store("alone", [TENTH], joins=False)
