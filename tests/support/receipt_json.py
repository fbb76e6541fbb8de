"""Made-up receipts in the tax service's JSON."""

QR_TEXT = "t=20240131T0937&s=250.00&fn=9999078900001237&i=4177&fp=700123457&n=1"


def item_fields(**changes):
    return {"name": "Чай чёрный 100г", "price": 12500, "quantity": 2, "sum": 25000} | changes


def receipt_fields(**changes):
    return {
        "fiscalDriveNumber": "9999078900001237",
        "fiscalDocumentNumber": 4177,
        "fiscalSign": 700123457,
        "operationType": 1,
        "dateTime": "2024-01-31T09:37:00",
        "totalSum": 25000,
        "user": 'ООО "Пример"',
        "userInn": "7700000001  ",
        "retailPlaceAddress": "Тверь, ул. Садовая, 1",
        "items": [item_fields()],
    } | changes
