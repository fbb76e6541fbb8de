import itertools

import pytest

from printers.simulator import SimulatedPrinter
from tests.support.kiosks import open_kiosk, wait_for


@pytest.fixture
def printer():
    with SimulatedPrinter() as simulated:
        yield simulated


@pytest.fixture
def walk_up(qtbot):
    """Opens a kiosk on a shop. `qtbot` fails the test on an exception in any slot."""
    customers = []

    def open_one(shop, secret=None, **settings):
        customers.append(open_kiosk(shop.url, secret or shop.secrets["kiosk"], **settings))
        if customers[-1].kiosk.client.online:
            wait_for(lambda: customers[-1].kiosk.desk.campaigns)
        return customers[-1]

    yield open_one
    for customer in customers:
        customer.leave()


@pytest.fixture
def receipt():
    """Sells lines at the till and gives the receipt's QR text; with no lines, another shop's."""
    numbers = itertools.count(1)

    def make(shop, *lines, at="20210601T1130", operation=1, **basket):
        number = next(numbers)
        sale = shop.reserve(*lines, **{"card": None} | basket) if lines else {"total": 50000}
        total = f"{sale['total'] // 100}.{sale['total'] % 100:02}"
        qr = f"t={at}&s={total}&fn=9999078900000001&i={number}&fp={7000 + number}&n={operation}"
        if lines:
            make.sale = shop.confirm(sale, fiscal=qr)
        return qr

    return make
