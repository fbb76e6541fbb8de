"""What a card's page shows, and signing up."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QScrollArea

from kiosk_ui.kiosk.widgets.art import BookletPage
from tests.support.shops import CARD, line

NEW_CARD = "7800000000031"


def test_bonuses_say_when_they_activate_and_expire_by_the_agents_clock(open_shop, walk_up):
    shop = open_shop("2022-08-19T12:00")
    shop.sell(line(5000))
    customer = walk_up(shop)
    customer.scan(CARD, "card")
    assert "Ещё 5000 бонусов станут доступны позже" in customer.text
    assert "Доступны с 26 августа по 30 сентября" in customer.text
    shop.clock.set("2022-08-26T00:00")
    customer.touch("done")
    customer.scan(CARD, "card")
    assert "5000\nбонусов можно потратить" in customer.text
    customer.touch("language")
    assert "Spend them by 30 September" in customer.text


def test_chips_fill_a_booklet_beside_what_they_buy(open_shop, walk_up):
    shop = open_shop()
    shop.sell(line(13 * 300))
    for sku, quantity in (("PWK1753CGL", 12), ("PCM4011", 3), ("PGP1902", 0)):
        count = {"sku": sku, "quantity": quantity, "reason": "count"}
        shop.call("PUT", f"/v1/stock/movements/{sku}", count)
    customer = walk_up(shop)
    customer.scan(CARD, "card")
    customer.sees("card", "Чайник\n10 фишек\nв наличии\n1499 ₽\n2999 ₽")
    booklet = customer.window.findChild(BookletPage)
    assert (booklet.chips, booklet.places) == (13, 20)
    for words in ("Ещё 2 фишки", "15 фишек\nосталось 3 шт.", "Гриль\n20 фишек\nнет в наличии"):
        assert words in customer.text


def test_a_long_list_is_dragged_or_paged(open_shop, walk_up):
    customer = walk_up(open_shop(), size=(600, 1024))
    customer.touch("campaign-lenta-polaris")
    bar = customer.window.findChild(QScrollArea).verticalScrollBar()
    handle = customer.window.windowHandle()
    QTest.mousePress(handle, Qt.MouseButton.LeftButton, pos=QPoint(200, 600))
    QTest.mouseMove(handle, QPoint(200, 560))
    QTest.mouseRelease(handle, Qt.MouseButton.LeftButton, pos=QPoint(200, 560))
    assert bar.value() == 40
    customer.touch("down")
    assert bar.value() == bar.maximum() > 40


def test_the_balance_is_printed(open_shop, walk_up, printer):
    customer = walk_up(open_shop(printer=printer.url))
    customer.scan(CARD, "card")
    customer.sees("card", "Распечатать")
    customer.touch("print")
    customer.sees("card", "Напечатано")
    assert len(printer.jobs) == 1


def test_markup_in_a_campaigns_name_stays_text(open_shop, walk_up):
    name = "<b>A&B</b> {0} " + "очень " * 100
    campaign = f'id = "x"\nname = "{name}"\ntimezone = "store"\n'
    campaign += "period = { from = 2020-01-01 }\n[chips]\nper = 100\n"
    customer = walk_up(open_shop(campaigns=[campaign]))
    customer.touch("campaign-x")
    customer.sees("campaign", "<b>A&B</b> {0}")
    assert customer.window.body.width() == 1024
    customer.touch("back")
    customer.sees("idle")


def begin_sign_up(customer):
    customer.touch("sign-up")
    customer.scan(NEW_CARD, "person-form")


@pytest.mark.parametrize("advertising", [False, True])
def test_sign_up_records_each_consent_as_it_was_given(open_shop, walk_up, advertising):
    shop = open_shop()
    customer = walk_up(shop)
    begin_sign_up(customer)
    customer.touch("next")
    assert "Введите имя" in customer.text
    customer.type("алёна ")
    customer.touch("alphabet")
    customer.type("li")
    customer.touch("next")
    customer.type("89001234567")
    customer.touch("next")
    customer.type("a.li")
    customer.touch("key-@mail.ru", "next")
    assert not any(customer.button(name).isChecked() for name in ("adult", "data", "advertising"))
    customer.touch("join", "adult", "join", "adult", "data", "join")
    assert customer.screen == "consents"
    customer.touch("adult", *["advertising"] * advertising, "join")
    customer.sees("card", "Добро пожаловать")
    member = ("Алёна Li", "+79001234567", "a.li@mail.ru")
    assert shop.rows("SELECT name, phone, email FROM members") == [member]
    consents = {row[1]: row[2] for row in shop.rows("SELECT * FROM consents")}
    assert consents == {"adult": 1, "data": 1, "advertising": advertising}


def test_typing_somebodys_phone_shows_and_takes_nothing_of_theirs(open_shop, walk_up):
    shop = open_shop("2022-08-19T12:00")
    shop.sign_up(name="Анна", phone="+79001234567")
    shop.sell(line(5000))
    customer = walk_up(shop)
    begin_sign_up(customer)
    customer.type("ян")
    customer.touch("next")
    customer.type("9001234567")
    customer.touch("next", "next", "adult", "data", "join")
    customer.sees("trouble", "только на кассе")
    assert not any(secret in customer.text for secret in ("Анна", "5000", CARD[-4:]))
    assert (shop.bonuses(CARD), shop.bonuses(NEW_CARD)) == ({"pending": 5000}, {})
    customer.touch("back", "field-phone")
    customer.type("\b" * 10)
    customer.touch("next", "next", "join")
    customer.sees("card", "Добро пожаловать")


def test_the_chains_terms_can_be_read_before_consenting(open_shop, walk_up, tmp_path):
    (tmp_path / "terms.txt").write_text("Оператор данных — ООО «Пример».", encoding="cp1251")
    customer = walk_up(open_shop(), terms=str(tmp_path / "terms.txt"))
    begin_sign_up(customer)
    customer.type("ян")
    customer.touch("next", "next", "next", "adult", "terms")
    customer.sees("terms", "ООО «Пример»")
    customer.touch("back")
    assert customer.button("adult").isChecked()
