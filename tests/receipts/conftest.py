import pytest

from tests.support.registering import OTHER_CARD


@pytest.fixture
def club(open_shop):
    """Opens a shop in which two cards are signed up."""

    def open_one(at="2021-06-01T12:00", campaigns=None, **options):
        shop = open_shop(at, campaigns, **options)
        shop.sign_up(name="Анна", phone="+79160000001", email="anna@example.ru")
        shop.sign_up(OTHER_CARD)
        return shop

    return open_one
