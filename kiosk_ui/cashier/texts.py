"""All that the window says, in Russian and English."""

from promo.language import Language, format_money
from promo.money import format_quantity

_TEXTS = {
    "window": ("Фишка · касса {till}", "Fishka · till {till}"),
    # Headings
    "sale": ("Продажа", "Sale"),
    "paid": ("Оплачено", "Paid"),
    "refund": ("Возврат", "Refund"),
    "refunded": ("Возврат оформлен", "Refund done"),
    "mirror": ("Касса {till}", "Till {till}"),
    "no_card": ("Без карты", "No card"),
    "card": ("Карта {card}", "Card {card}"),
    "phone": ("Телефон {phone}", "Phone {phone}"),
    "goods": ("Товар", "Goods"),
    "discount": ("Скидка", "Discount"),
    "discounts": ("Строк со скидкой: {count}", "Lines with a discount: {count}"),
    "comes_back": ("К возврату", "To refund"),
    "sum_line": ("Покупка", "Purchase"),
    # Figures
    "give_chips": ("Выдать фишек", "Chips to hand over"),
    "take_chips": ("Забрать фишек", "Chips to take back"),
    "to_pay": ("К оплате", "To pay"),
    "total": ("Сумма чека", "Total"),
    "give_money": ("Вернуть покупателю", "Money to give back"),
    "all_discount": ("Скидка на чек: {money}", "Discount in all: {money}"),
    "booklet_used": ("Забрать буклет: {chips}", "Take the booklet: {chips}"),
    "card_chips_used": ("С карты: {chips}", "From the card: {chips}"),
    "spent": ("Списываем {bonuses}", "Spending {bonuses}"),
    "spendable": ("Можно списать {bonuses}", "Can spend {bonuses}"),
    "earned": ("Начисляем {bonuses}", "Earns {bonuses}"),
    "chips_on_card": ("На карту: {chips}", "To the card: {chips}"),
    "bonuses_returned": ("Вернём на карту {bonuses}", "Back to the card: {bonuses}"),
    "bonuses_revoked": ("Отменим {bonuses}", "Taken back: {bonuses}"),
    "till_discount": ("скидка кассы {money}", "till's discount {money}"),
    "line_total": ("итог {money}", "comes to {money}"),
    "returning": ("вернуть {chosen} из {held}", "return {chosen} of {held}"),
    "held": ("у покупателя: {held}", "the buyer holds {held}"),
    "all_returned": ("уже возвращено", "already refunded"),
    # What to do next
    "start": (
        "Сканируйте карту и товары\nили введите сумму покупки",
        "Scan the card and the goods,\nor type the sum",
    ),
    "start_refund": (
        "Сканируйте QR-код\nна чеке покупки",
        "Scan the QR code\non the sale's receipt",
    ),
    "start_mirror": ("Ждём чек с кассы", "Waiting for the till"),
    "then_receipt": (
        "После оплаты сканируйте QR-код чека",
        "Once it is paid, scan the receipt's QR code",
    ),
    "then_discount": (
        "Введите скидки на кассе, после оплаты сканируйте чек",
        "Key in the discounts; once it is paid, scan the receipt",
    ),
    "then_next": ("Готово. Можно сканировать следующую покупку", "Done. Scan the next sale"),
    "then_choose": (
        "Сканируйте товар или выберите строку и нажмите Enter",
        "Scan the goods, or choose a line and press Enter",
    ),
    "then_refund": (
        "Сделайте возврат на кассе и сканируйте чек возврата",
        "Refund it on the till, and scan the refund's receipt",
    ),
    # Questions
    "ask_sum": ("Сумма, ₽", "Sum, ₽"),
    "ask_card": ("Карта или телефон", "Card or phone"),
    "ask_code": ("Код или штрихкод", "SKU or barcode"),
    "ask_chips": ("Фишек в буклете", "Chips in the booklet"),
    "ask_bonuses": ("Списать бонусов", "Bonuses to spend"),
    "ask_quantity": ("Количество", "Quantity"),
    "ask_weight": ("Вес, кг", "Weight, kg"),
    "ask_price": ("Цена, ₽", "Price, ₽"),
    "ask_discount": ("Скидка кассы на строку, ₽", "The till's discount, ₽"),
    "ask_refund_sum": ("Сумма возврата, ₽", "Sum to refund, ₽"),
    "hint_card": ("Просто Enter — без карты", "Enter alone: no card"),
    "hint_chips": (
        "Просто Enter — без буклета, «+» — фишки с карты",
        "Enter alone: no booklet; + uses the card's chips",
    ),
    "hint_bonuses": (
        "Просто Enter — сколько можно, 0 — не списывать",
        "Enter alone: all that fit; 0: none",
    ),
    "hint_no_price": ("{name}: введите цену", "{name}: type its price"),
    "hint_weight": ("{name}: введите вес", "{name}: type its weight"),
    "hint_unlisted": (
        "{code}: нет в каталоге, введите цену",
        "{code} is not in the catalogue. Type its price",
    ),
    "sure_cancel": ("Отменить эту продажу?", "Cancel this sale?"),
    "sure_total": (
        "В чеке {receipt}, а у нас {ours}. Это тот чек?",
        "The receipt says {receipt}, and we say {ours}. Is it the right one?",
    ),
    # Keys
    "key_card": ("карта", "card"),
    "key_code": ("товар", "SKU"),
    "key_chips": ("буклет", "booklet"),
    "key_bonuses": ("бонусы", "bonuses"),
    "key_quantity": ("кол-во", "quantity"),
    "key_price": ("цена", "price"),
    "key_discount": ("скидка", "discount"),
    "key_refund": ("возврат", "refund"),
    "key_paid": ("оплачено", "paid"),
    "key_refunded": ("готово", "done"),
    "key_remove": ("убрать", "remove"),
    "key_cancel": ("отмена", "cancel"),
    "key_back": ("назад", "back"),
    "key_accept": ("ввод", "accept"),
    "key_yes": ("да", "yes"),
    "key_no": ("нет", "no"),
    "key_line": ("строка", "the line"),
    "key_part": ("часть", "a part"),
    "key_all": ("весь чек", "everything"),
    # Troubles
    "offline": (
        "Нет связи с агентом. Вводите сумму: продажа сохранится",
        "No link to the agent. Type the sum: the sale will be kept",
    ),
    "asleep": (
        "Клавиатура и сканер — в другом окне. Вернуться: Alt+Tab",
        "Another window has the keyboard and scanner. Alt+Tab returns",
    ),
    "offline_mirror": ("Нет связи с агентом", "No link to the agent"),
    "secret_refused": (
        "Агент не принял ключ кассы. Позовите администратора",
        "The agent refused this till's secret. Call the manager",
    ),
    "disk_failing": (
        "Не удаётся писать на диск. Не закрывайте окно",
        "The disk cannot be written. Keep this window open",
    ),
    "unsent": ("Ждут отправки: {count}", "Waiting to be sent: {count}"),
    "no_link": ("Агент не ответил. Повторите", "The agent did not answer. Try again"),
    "saved": ("Сохранено. Отправим, когда будет связь", "Saved. It will be sent once linked"),
    "restored": (
        "Продажа не закончена. Если она оплачена, сканируйте чек",
        "This sale was left open. If it is paid, scan its receipt",
    ),
    "refused": ("Агент не принял: {reason}", "The agent refused it: {reason}"),
    "delivery_refused": (
        "Операция не проведена, позовите администратора: {reason}",
        "It did not go through; call the manager: {reason}",
    ),
    "receipt_refused": (
        "Этот чек — от другой покупки. Продажа проведена без чека",
        "That receipt is another sale's. This one is confirmed without it",
    ),
    "receipt_again": ("Этот чек уже сканировали", "This receipt has been scanned already"),
    "not_a_sale": ("Это не чек продажи", "This is not the receipt of a sale"),
    "not_a_refund": ("Нужен чек возврата", "Scan the refund's receipt"),
    "no_lines": (
        "Сначала сканируйте товары или введите сумму",
        "First scan the goods or type the sum",
    ),
    "answer_first": (
        "Скан не принят: сначала ответьте или нажмите Esc",
        "The scan is not taken: answer first, or press Esc",
    ),
    "unknown_code": ("Товара {code} нет в каталоге", "{code} is not in the catalogue"),
    "shared_code": (
        "Код у нескольких товаров: {skus}. Введите нужный по F3",
        "Several goods share this code: {skus}. Type one with F3",
    ),
    "too_many": ("В одном чеке больше нельзя", "One sale can take no more"),
    "voucher_removed": (
        "Купон убран из чека. Чтобы вернуть, сканируйте его снова",
        "The voucher is taken off. Scan it again to put it back",
    ),
    "no_such_sale": (
        "Покупки с таким чеком у нас нет. Сделайте возврат только на кассе",
        "We have no sale with this receipt. Refund it on the till alone",
    ),
    "ambiguous_receipt": (
        "Под этот чек подходят несколько покупок. Позовите администратора",
        "Several sales fit this receipt. Call the manager",
    ),
    "found_by_total": (
        "Покупка найдена по сумме и времени. Сверьте товары",
        "Found by its total and time. Check the goods",
    ),
    "over_refund": ("Это уже возвращено", "This has been refunded already"),
    "not_in_sale": ("Этого товара в чеке нет", "These goods are not in the sale"),
    "nothing_chosen": ("Сначала выберите, что возвращают", "First choose what comes back"),
    "bad_money": ("Введите сумму, например 349,90", "Type a sum, such as 349.90"),
    "bad_card": (
        "Введите номер карты или телефон: 8 916 123-45-67",
        "Type a card number, or a phone: 8 916 123-45-67",
    ),
    "bad_count": ("Введите целое число до {most}", "Type a whole number up to {most}"),
    "bad_quantity": ("Введите количество до {most}", "Type a quantity up to {most}"),
    "bad_discount": ("Скидка больше суммы строки", "The discount is over the line's sum"),
    "bad_refund_sum": ("Введите сумму до {most}", "Type a sum up to {most}"),
}


class Texts:
    def __init__(self, language: Language) -> None:
        self.language = language

    def __call__(self, key: str, **values: object) -> str:
        return _TEXTS[key][self.language == "en"].format(**values)

    def money(self, kopecks: int) -> str:
        return format_money(kopecks, self.language)

    def quantity(self, millionths: int) -> str:
        return format_quantity(millionths).replace(".", "," if self.language == "ru" else ".")
