from tests.support.cashiers import receipt
from tests.support.shops import CARD, line


def test_goods_come_back_by_scanner_alone(open_till):
    till, qr = open_till(), receipt(6298)
    till.shop.sell(line(300), line(2999, 2, sku="PWK1753CGL"), fiscal=qr)
    till.press("F10")
    till.scan(receipt(1))
    till.sees("Покупки с таким чеком у нас нет")
    till.scan(qr)
    till.sees("у покупателя: 2")
    till.scan("4601234567800")
    till.sees("Этого товара в чеке нет")
    till.scan("4601234567893")
    till.sees("вернуть 1 из 2", "Вернуть покупателю 2999 ₽", "Забрать фишек 10")
    assert till.shop.rows("SELECT * FROM refunds") == []
    till.scan(receipt(2999, operation=2))
    till.sees("Возврат оформлен", "Готово")

    till.press("F10")
    till.scan(qr)
    till.sees("Сканируйте товар или выберите")
    till.press("F5")
    till.sees("Вернуть покупателю 3299 ₽")
    till.press("F12")
    till.sees("Готово")
    assert till.shop.rows("SELECT returned FROM sales") == [("[1000000, 2000000]",)]


def test_a_typed_sum_paid_without_a_qr_is_found_and_refunded_in_part(open_till):
    till = open_till()
    till.scan(CARD)
    till.type("900")
    till.sees("Выдать фишек 3")
    till.press("F12")
    till.sees("Готово")
    till.press("F10")
    till.scan(receipt(900))
    till.sees("найдена по сумме и времени")
    till.answer("F6", "100")
    till.sees("Вернуть покупателю 100 ₽", "Забрать фишек 1")


def test_two_sales_that_fit_a_receipt_are_not_guessed_between(open_shop):
    shop = open_shop()
    shop.sell(line(900))
    shop.sell(line(900))
    reply = shop.request("POST", "/v1/sales/find", {"fiscal": receipt(900)}, "till")
    assert reply.error == (409, "ambiguous_receipt")
