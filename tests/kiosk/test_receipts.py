"""A customer with a card and a receipt, at a kiosk with a real agent."""

import pytest

from tests.support.shops import CARD, line

CHEESE = line(189.9, 2, name="Сыр GALBANI Моцарелла 125г")
OTHER_CARD = "7800000000024"


@pytest.fixture
def shop(open_shop, printer):
    shop = open_shop("2021-06-01T12:00", printer=printer.url)
    shop.sign_up(name="Анна", phone="+79000000017")
    return shop


def registered(shop, card=CARD):
    return [one["status"] for one in shop.call("GET", f"/v1/members/{card}/page")["receipts"]]


@pytest.mark.parametrize("card_first", [True, False])
def test_card_and_receipt_come_in_either_order(shop, walk_up, receipt, card_first):
    customer, qr = walk_up(shop), receipt(shop, CHEESE)
    customer.sees("idle", "Сезон Galbani")
    customer.scan(*((CARD, "card") if card_first else (qr, "card-prompt")))
    customer.scan(qr if card_first else CARD, "result")
    for words in ("Чек принят!", "379,80 ₽", "Сезон Galbani", "+1 заявка на участие"):
        assert words in customer.text
    assert registered(shop) == ["accepted"]


def test_scans_in_one_breath_and_read_twice_register_once(shop, walk_up, receipt):
    customer, qr = walk_up(shop), receipt(shop, CHEESE)
    for text in (CARD, qr, qr, CARD, "https://example.org/advert"):
        customer.scan(text)
    customer.sees("result", "Чек принят!")
    assert registered(shop) == ["accepted"]


def test_a_prize_is_chosen_and_its_voucher_printed_once(shop, walk_up, receipt, printer):
    customer = walk_up(shop)
    customer.scan(CARD, "card")
    customer.scan(receipt(shop, CHEESE), "result")
    customer.touch("choose", "take")
    assert customer.screen == "choice"
    customer.touch("option-top-up", "option-subscription", "take")
    customer.sees("won", "Подписка MyBook")
    customer.sees("won", "Распечатать купон")
    customer.touch("print", "print", "print")
    customer.sees("won", "Напечатано")
    assert len(printer.jobs) == 1
    assert [p["kind"] for p in shop.call("GET", f"/v1/members/{CARD}/page")["prizes"]] == ["code"]


def test_a_member_with_no_phone_is_promised_no_top_up_and_points_no_entry(
    open_shop, walk_up, receipt
):
    shop = open_shop("2020-10-01T12:00")
    shop.sign_up(name="Анна")
    customer = walk_up(shop)
    customer.scan(CARD, "card")
    customer.scan(receipt(shop, line(4590, name="Очки POLAROID"), at="20201001T1130"), "result")
    assert ("+10 баллов" in customer.text, "заявка" in customer.text) == (True, False)
    customer.touch("my-card")
    customer.sees("card")
    customer.touch("tab-prizes")
    customer.sees("card", "В анкете нет телефона")


def test_a_prize_chosen_elsewhere_meanwhile_is_explained(shop, walk_up, receipt):
    customer = walk_up(shop)
    customer.scan(CARD, "card")
    customer.scan(receipt(shop, CHEESE), "result")
    customer.touch("choose", "option-subscription")
    (prize,) = shop.call("GET", f"/v1/members/{CARD}/page")["choices"]
    shop.call("PUT", f"/v1/prizes/{prize['id']}/choice", {"card": CARD, "option": "top-up"})
    customer.touch("take")
    customer.sees("trouble", "Приз уже выбран")
    customer.touch("back")
    customer.sees("card", "Деньги на телефон — 50 ₽")


def test_another_shops_receipt_is_pending_until_its_contents_come(shop, walk_up, receipt):
    customer = walk_up(shop)
    customer.scan(CARD, "card")
    customer.scan(receipt(shop), "result")
    assert "Чек на проверке" in customer.text
    contents = {
        "fiscalDriveNumber": "9999078900000001",
        "fiscalDocumentNumber": 1,
        "fiscalSign": 7001,
        "totalSum": 50000,
        "operationType": 1,
        "dateTime": "2021-06-01T11:30:00",
        "items": [{"name": "Сыр Гальбани", "quantity": 2, "price": 25000, "sum": 50000}],
    }
    shop.call("POST", "/v1/receipt-contents", contents)
    customer.sees("result", "Чек принят!")


def _duplicate(shop, receipt):
    qr = receipt(shop, CHEESE)
    shop.call("PUT", "/v1/receipts/earlier", {"card": CARD, "qr": qr})
    return qr


def _refunded(shop, receipt):
    qr = receipt(shop, CHEESE)
    shop.refund(receipt.sale)
    return qr


def _blocked(shop, receipt):
    with shop.store.database.write() as db:
        db.execute("UPDATE members SET blocked = 1")
    return receipt(shop, CHEESE)


def _over_the_limit(shop, receipt):
    shop.clock.set("2020-10-20T12:00")
    kettle = line(2999, sku="PWK1753CGL")
    qrs = [
        receipt(shop, kettle, at="20201020T1130", card=CARD, booklet={"chips": 10})
        for _ in range(3)
    ]
    for number, qr in enumerate(qrs[:2]):
        shop.call("PUT", f"/v1/receipts/{number}", {"card": CARD, "qr": qr})
    return qrs[2]


REJECTIONS = {
    "no_promo_goods": lambda shop, receipt: receipt(shop, line(55, name="Хлеб")),
    "not_a_sale": lambda shop, receipt: receipt(shop, operation=2),
    "outside_period": lambda shop, receipt: receipt(shop, at="20190101T1000"),
    "not_confirmed": lambda shop, receipt: receipt(shop, CHEESE).replace("fp=7", "fp=8"),
    "duplicate": _duplicate,
    "refunded": _refunded,
    "blocked": _blocked,
    "limit_reached": _over_the_limit,
}


@pytest.mark.parametrize("reason", REJECTIONS)
def test_a_rejection_is_told_with_its_reason_and_no_voucher(shop, walk_up, receipt, reason):
    qr = REJECTIONS[reason](shop, receipt)
    customer = walk_up(shop)
    customer.scan(qr, "card-prompt")
    customer.scan(CARD, "result")
    answer = shop.call("PUT", "/v1/receipts/compared", {"card": CARD, "qr": qr})
    assert answer["reason"] == reason
    assert answer["message"]["ru"].replace("\u00a0", " ") in customer.text
    assert not customer.button("print")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("t=20210601T1130&s=10.00&fn=99990789", "расправьте"),
        ("4601234567893", "штрихкод товара"),
        ("https://example.org/", "ссылка на сайт"),
    ],
)
def test_other_codes_are_named_and_the_visit_goes_on(shop, walk_up, text, words):
    customer = walk_up(shop)
    customer.touch("type")
    customer.type("0106")
    customer.scan(text, "other-scan")
    assert words in customer.text
    customer.touch("back")
    customer.type("21")
    customer.sees("receipt-form", "Часы и минуты")


def type_receipt(customer, fiscal_sign):
    customer.type("0106211130379,8")
    customer.touch("next")
    customer.type("99990789000000011")
    customer.touch("next")
    customer.type(fiscal_sign)
    customer.touch("next")


def test_a_typed_receipt_with_a_slip_in_it_can_be_corrected(shop, walk_up, receipt):
    receipt(shop, CHEESE)
    customer = walk_up(shop)
    customer.touch("type")
    type_receipt(customer, "7009")
    customer.scan(CARD, "result")
    customer.touch("correct")
    customer.type("\b1")
    customer.touch("next")
    customer.sees("result", "Чек принят!")


def test_guessing_fiscal_signs_is_stopped(shop, walk_up, receipt):
    receipt(shop, CHEESE)
    customer = walk_up(shop)
    customer.scan(CARD, "card")
    customer.touch("add", "type")
    type_receipt(customer, "7002")
    for digit in "34561":
        customer.sees("result")
        customer.touch("correct")
        customer.type(f"\b{digit}")
        customer.touch("next")
    customer.sees("trouble", "Слишком много попыток")
    assert "accepted" not in registered(shop)


def test_a_receipt_left_unclaimed_does_not_pass_to_the_next_card(shop, walk_up, receipt):
    shop.sign_up(OTHER_CARD)
    customer = walk_up(shop)
    customer.scan("7800000000031", "card")
    customer.scan(receipt(shop, CHEESE), "result")
    customer.scan(OTHER_CARD, "card")
    assert registered(shop, OTHER_CARD) == []


def test_a_new_card_signs_up_and_its_receipt_then_counts(shop, walk_up, receipt):
    customer = walk_up(shop)
    customer.scan(receipt(shop, CHEESE), "card-prompt")
    customer.scan(OTHER_CARD, "result")
    customer.touch("sign-up")
    customer.type("ия")
    customer.touch("next", "next", "next", "adult", "data", "join")
    customer.sees("result", "Чек принят!")
    assert registered(shop, OTHER_CARD) == ["accepted"]
