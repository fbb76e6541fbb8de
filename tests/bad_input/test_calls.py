"""Whole visits to the agent with one request spoilt, so that the rest meet what it has left."""

import json
from urllib.parse import quote

from tests.bad_input.mutations import encode, rounds
from tests.bad_input.servers import NOW, PHONE
from tests.support.frontol import position, signed
from tests.support.registering import DRIVE, contents
from tests.support.shops import CARD, line


def api_visit(number):
    card, name = f"7811{number:09}", f"visit-{number}"
    qr = f"t=20260316T1200&s=500.00&fn={DRIVE}&i={500_000 + number}&fp=700123457&n=1"
    person = {"name": "Олег", "phone": f"+7917{number:07}", "email": "oleg@example.org"}
    lines = [
        line(100, 3, "tea", name="Чай", discount=0, min_price=100, category="чай", barcode="46"),
        line(400, "0.25", weighed=True, brand="Пример"),
        line(900, 1, "PAN"),
    ]
    basket = {"at": NOW, "till": "1", "cashier": "7", "card": card, "lines": lines, "spend": "max"}
    basket |= {"booklet": {"chips": 2, "campaign": "stamps"}, "language": "ru"}
    refund = {"sale": name, "at": NOW, "till": "1", "lines": [{"line": 1, "quantity": "1"}]}
    outside = qr.replace("&i=5", "&i=7")
    return [
        ("POST", "/v1/members", {"card": card, "adult": True, "consent": True, **person}),
        ("POST", "/v1/quote", basket | {"card": CARD, "vouchers": ["1234-5678"]}),
        ("PUT", f"/v1/sales/{name}", basket),
        ("POST", f"/v1/sales/{name}/confirm", {"fiscal": qr}),
        ("POST", "/v1/sales/find", {"fiscal": qr}),
        ("PUT", f"/v1/registrations/{name}", {"card": card, "campaign": "tea", "qr": qr}),
        ("PUT", f"/v1/receipts/{name}", {"card": card, "qr": outside}),
        ("POST", "/v1/receipt-contents", contents(outside, "Чай")),
        ("PUT", f"/v1/actions/{name}", {"card": card, "campaign": "tea", "action": "survey"}),
        ("PUT", f"/v1/slips/{name}", {"card": card, "of": "registration", "subject": name}),
        ("POST", "/v1/refunds/quote", refund),
        ("PUT", f"/v1/refunds/{name}", refund | {"fiscal": qr.replace("n=1", "n=2")}),
        ("PUT", f"/v1/stock/movements/{name}", {"sku": "PAN", "quantity": 5, "reason": "delivery"}),
        ("GET", f"/v1/members/{card}/page", None),
    ]


def frontol_visit(number):
    uid = f"{{00000000-0000-0000-0000-{number:012}}}"
    positions = [
        position(500, 2, index=1, text="Товар", minimumPrice=1, discardedAmount=0, coupons=[]),
        position(99.9, 0.35, "tea", index=2),
    ]
    call = {"dateTime": f"{NOW}:00.000+0300", "workPlace": "1", "cashier": {"code": 12}}
    call |= {"client": {"card": CARD, "mobilePhone": PHONE}}
    sale = call | {"type": "receipt", "uid": uid, "shift": 7, "number": number, "coupons": ["1"]}
    sale |= {"positions": positions, "discardedAmount": 0}
    bonus = {"type": "bonus", "mode": "nonFiscal", "amount": 5}
    refund = sale | {"type": "refundReceipt", "uid": uid.replace("{0", "{1"), "referenceUid": uid}
    refund |= {"number": 500_000 + number, "positions": [position(500, 1, referenceIndex=1)]}
    form = {"card": f"7812{number:09}", "phone": f"8918{number:07}", "name": "Олег"}
    form |= {"email": "oleg@example.org", "adult": "yes", "consent": "yes"}
    values = [{"name": name, "value": value} for name, value in form.items()]
    return [
        ("/client", call),
        ("/document", sale | {"action": "calculate"}),
        ("/document", sale | {"action": "payByBonus", "payment": bonus}),
        ("/document", sale | {"action": "cancelBonusPayment", "payment": bonus}),
        ("/document", sale | {"action": "payByBonus", "payment": bonus}),
        ("/document", sale | {"action": "confirm", "payments": [bonus, {"amount": 1029.97}]}),
        ("/document", refund | {"action": "confirm"}),
        ("/extra/client", call | {"action": "execute", "values": values}),
    ]


def _spoil(mutator, body):
    if mutator.random() < 0.1:
        return mutator.raw(json.dumps(body).encode())
    return encode(mutator.json(body))


def test_a_spoilt_api_request_gets_an_answer_or_a_named_error(servers, mutator, faults):
    agent = servers["agent"]
    for method, path, body in api_visit(0):
        agent.call(method, path, body)
    for number in rounds(25):
        for method, path, body in api_visit(number + 1):
            for _ in range(mutator.choice((0, 0, 1, 3))):
                place, spoilt = path, body and _spoil(mutator, body)
                if mutator.random() < 0.15 and path.count("/") > 2:
                    parts = path.split("/")
                    parts[3] = quote(encode(mutator.value(parts[3])[:2000]), safe="") or "%20"
                    place, spoilt = "/".join(parts), body
                _judge(agent.request(method, place, spoilt), path, (place, spoilt), faults)
            _judge(agent.request(method, path, body), path, body, faults)
    faults.check()


def _judge(reply, path, given, faults):
    if reply.status >= 500 or (reply.status >= 400 and not 0 < len(reply.message) < 3000):
        faults.add(f"{reply.status} from /v1/{path.split('/')[2]}", given)


def test_a_spoilt_frontol_call_gets_a_reply_that_a_till_can_read(servers, mutator, faults):
    agent = servers["agent"]
    assert [signed(agent, *call).body["code"] for call in frontol_visit(0)] == [0] * 8
    for number in rounds(40):
        for path, body in frontol_visit(number + 1):
            sent = _spoil(mutator, body) if mutator.random() < 0.5 else body
            reply = signed(agent, path, sent)
            if reply.status not in (200, 422) or "code" not in reply.body:
                faults.add(f"{reply.status} from {path} {body.get('action')}", sent)
    faults.check()
