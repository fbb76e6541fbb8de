import sqlite3
from contextlib import closing

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from agent.checkout.records import read_priced
from agent.reports.shift import ShiftRow, read_shift
from agent.store import Store
from benchmarks.large_store import CLOCK, Size, make_large_store
from tests.support.pages import Visitor, words_of
from tests.support.shops import CARD, CLUB, line, moment, wait_until

KETTLE = "PWK1753CGL"
QR = "t=20201020T1200&s=900.00&fn=9999078900001234&i=55&fp=1234567&n=1"


def shift_rows(shop, start="2020-10-20T00:00", end="2020-10-21T00:00"):
    with shop.store.database.read() as db:
        return read_shift(db, moment(start), moment(end)).rows


def test_the_shift_counts_each_paid_sale_once_and_refunds_at_their_own_till(shop):
    anna = {"till": "10", "cashier": "Анна"}
    first = shop.sell(line(900), **anna)
    shop.confirm(first, fiscal=QR)
    shop.sell(line(2999, sku=KETTLE), booklet={"chips": 12}, **anna)
    shop.cancel(shop.reserve(line(3000), **anna))
    shop.reserve(line(3000), **anna)
    shop.refund(first, till="2", cashier="Олег")
    assert shift_rows(shop) == [
        ShiftRow("2", "Олег", refunds=1, refunded=90_000, chips_back=3),
        ShiftRow("10", "Анна", sales=2, total=239_900, chips=7, booklets=1, stickers=12),
    ]


def test_chips_kept_on_a_card_are_not_looked_for_in_the_drawer(staffed_shop):
    shop = staffed_shop("2026-03-01T12:00", [CLUB])
    shop.sell(line(3000))
    assert shop.sell(line(1990, sku="PAN-24"), booklet={})["booklet"]["used"] == 10
    [row] = shift_rows(shop, "2026-03-01T00:00", "2026-03-02T00:00")
    assert (row.sales, row.chips, row.booklets, row.stickers) == (2, 0, 0, 0)


@pytest.fixture(scope="module")
def history(tmp_path_factory):
    root = tmp_path_factory.mktemp("history")
    make_large_store(root, Size(members=50, sales=1500, goods=100, days=3, tills=3))
    with Store(root) as store, store.database.read() as db:
        yield db, [read_priced(text) for (text,) in db.execute("SELECT priced FROM sales")]


@settings(max_examples=60)
@given(st.integers(0, 3 * 86_400), st.integers(1, 3600) | st.integers(1, 2 * 86_400))
def test_any_period_adds_up_to_its_own_sales(history, back_s, length_s):
    db, sales = history
    start = moment(CLOCK) - back_s
    within = [sale for sale in sales if start <= sale.at < start + length_s]
    total = read_shift(db, start, start + length_s).total
    assert (total.sales, total.total, total.chips, total.booklets) == (
        len(within),
        sum(sale.total for sale in within),
        sum(sale.earned("paper_chips") for sale in within),
        sum(sale.booklet is not None for sale in within),
    )


def test_a_generated_store_adds_up(history):
    db, sales = history
    lots = dict(db.execute("SELECT id, remaining FROM lots"))
    assert lots == dict(db.execute("SELECT lot, sum(amount) FROM entries GROUP BY 1"))
    assert lots == {a.lot: a.amount for sale in sales for a in sale.awards if a.lot}
    moved = dict(db.execute("SELECT key, sum(quantity) FROM stock_movements GROUP BY 1"))
    assert moved == dict(db.execute("SELECT key, on_hand FROM stock"))


def test_a_sale_is_found_by_whatever_the_customer_has(shop, manager):
    shop.sign_up(phone="+79161234567")
    sale = shop.sell(line(900), id="wanted", fiscal=QR)
    shop.refund(sale, (1, 1), id="undone")
    shop.sell(line(700), id="with no receipt")
    for text in ("wanted", "undone", QR, sale["vouchers"]["issued"][0]["code"].lower()):
        assert manager.get("/sales", q=text).url.endswith("/sales/sale?id=wanted")
    unnumbered = QR.replace("900.00", "700.00").replace("i=55", "i=56")
    assert manager.get("/sales", q=unnumbered).url.endswith("id=with+no+receipt")
    for text in (CARD, "7800 0000 0001 7", "8 (916) 123-45-67"):
        assert manager.get("/sales", q=text).url.endswith(f"/sales/card?id={CARD}")
    assert "Ничего не нашлось" in manager.read("/sales", q="7800000000024")


def test_a_sale_says_why_it_got_less_or_nothing(shop, manager):
    shop.deliver("chips:lenta-polaris", 2)
    bare, short = shop.sell(line(900), card=None), shop.sell(line(1500))
    assert "Ничего не начислено" in manager.read("/sales/sale", id=bare["id"])
    assert bare["notes"][0]["text"].split()[0] in manager.read("/sales/sale", id=bare["id"])
    page = manager.read("/sales/sale", id=short["id"])
    assert "В зачёт пошло 1500 ₽. Одна фишка за каждые полные 300 ₽. По расчёту — 5" in page


def test_a_card_shows_how_its_bonuses_came_and_went(staffed_shop):
    shop = staffed_shop("2026-03-01T12:00", [CLUB])
    earning = shop.sell(line(1000), line(400, sku="bun", category="выпечка"))
    spending = shop.sell(line(50), spend=12)
    manager = Visitor(shop.url).sign_in("manager")
    assert "1% от 1000 ₽, 5% от 400 ₽" in manager.read("/sales/sale", id=earning["id"])
    assert "12 бонусов" in manager.read("/sales/sale", id=spending["id"])
    ledger = manager.read("/sales/card", id=CARD, tab="ledger")
    assert "Бонусов доступно 18" in ledger
    assert "Списание −12 Бонусы клуба" in ledger
    assert "18 30 мая 2026 доступны" in manager.read("/sales/card", id=CARD, tab="lots")


def test_a_pending_receipt_is_listed(shop, manager):
    shop.sign_up()
    shop.call("PUT", "/v1/registrations/1", {"card": CARD, "campaign": "lenta-polaris", "qr": QR})
    assert "Чеки на проверке 1" in manager.read("/")
    assert "*0017 20 октября 2020 900 ₽ 9999078900001234-55" in manager.read(
        "/reports/registrations"
    )


def test_goods_missing_from_the_catalogue_are_listed(shop, manager):
    shop.sell(line(120, sku="777", name="Кефир"))
    assert wait_until(lambda: "Кефир 777 1 120 ₽" in manager.read("/reports/missing"))


def test_printing_with_no_printer_says_so(manager):
    assert "нет принтера" in words_of(manager.post("/shift"))


def test_pages_answer_while_the_database_is_held_by_a_writer(shop, manager):
    with shop.store.database.write():
        for path in ("/", "/stock", "/sales", "/shift", "/campaigns", "/audit"):
            assert manager.get(path).status_code == 200


def test_the_audit_log_cannot_be_edited(shop, manager):
    with closing(sqlite3.connect(shop.root / "store.db")) as db:
        for statement in ("DELETE FROM audit_log", "UPDATE audit_log SET login = 'x'"):
            with pytest.raises(sqlite3.IntegrityError, match="append-only"):
                db.execute(statement)
