"""What to tell somebody who scanned a code that is of no use here."""

from typing import Literal

from promo.language import Language

Reason = Literal[
    "alcohol_slip",
    "excise_stamp",
    "foreign_receipt",
    "damaged_receipt",
    "damaged_voucher",
    "payment_code",
    "link",
    "too_long",
    "unknown",
]

MESSAGES: dict[Reason, dict[Language, str]] = {
    "alcohol_slip": {
        "ru": "Это код для проверки алкоголя. Пожалуйста, отсканируйте другой QR-код на чеке.",
        "en": "This code is for checking alcohol. Please scan the other QR code on the receipt.",
    },
    "excise_stamp": {
        "ru": "Это акцизная марка. Пожалуйста, отсканируйте штрихкод товара или QR-код на чеке.",
        "en": "This is an excise stamp. Please scan the product's barcode or the receipt.",
    },
    "foreign_receipt": {
        "ru": "Похоже, это чек из другой страны. В акциях участвуют только российские чеки.",
        "en": "This looks like a receipt from another country. Only Russian receipts take part.",
    },
    "damaged_receipt": {
        "ru": "Не удалось прочитать чек. Пожалуйста, расправьте его и отсканируйте ещё раз.",
        "en": "The receipt could not be read. Please smooth it out and scan it again.",
    },
    "damaged_voucher": {
        "ru": "В коде купона ошибка. Пожалуйста, проверьте его или отсканируйте ещё раз.",
        "en": "The voucher code has a mistake. Please check it or scan it again.",
    },
    "payment_code": {
        "ru": "Это код для оплаты. Пожалуйста, отсканируйте карту магазина или QR-код на чеке.",
        "en": "This is a payment code. Please scan your store card or the receipt's QR code.",
    },
    "link": {
        "ru": "Это ссылка на сайт. Если на чеке есть другой QR-код, пожалуйста, отсканируйте его.",
        "en": "This is a link to a website. If the receipt has another QR code, please scan it.",
    },
    "too_long": {
        "ru": "Этот код слишком длинный. Пожалуйста, отсканируйте карту или QR-код на чеке.",
        "en": "This code is too long. Please scan your card or the receipt's QR code.",
    },
    "unknown": {
        "ru": "Не удалось распознать код. Пожалуйста, отсканируйте карту или QR-код на чеке.",
        "en": "This code is not one we know. Please scan your card or the receipt's QR code.",
    },
}
