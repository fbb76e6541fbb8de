import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

settings.register_profile(
    "seeded", derandomize=True, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def samples():
    folder = os.environ.get("FISHKA_SAMPLES")
    if not folder:
        pytest.skip("FISHKA_SAMPLES does not name the folder of public samples")
    return Path(folder)


@pytest.fixture
def open_shop(tmp_path):
    """Opens a running store whose clock stands `at`. Other arguments go to `make_store`."""
    from tests.support.shops import HandClock, Shop, make_store

    shops = []

    def open_one(at="2020-10-20T12:00", campaigns=None, **options):
        root = tmp_path / f"store-{len(shops) + 1}"
        shops.append(Shop(root, make_store(root, campaigns, **options), HandClock(at)))
        return shops[-1].start()

    yield open_one
    for shop in shops:
        shop.stop()
