import json

from printers.preview import printed_text
from promo.receipts.sentences import tell_of_receipt
from promo.receipts.verdict import REASONS
from tests.support.registering import OTHER_CARD, buy, new_qr, offer, page
from tests.support.shops import CARD, line, wait_until

AUTUMN = "2020-10-20T12:00"
GLASSES = line(5000, name="Очки Polaroid")


def test_running_campaigns_come_with_their_offers_and_stock(open_shop):
    shop = open_shop(AUTUMN)
    shop.deliver("pwk1753cgl", 3)
    lenta, safilo = shop.call("GET", "/v1/campaigns", role="kiosk")["campaigns"]
    assert (lenta["first_day"], lenta["last_day"]) == ("2020-10-15", "2021-01-31")
    assert lenta["chips"] == {"per": 30000, "kept": "paper"}
    offers = [(o["chips"], o["price"], o["on_hand"]) for o in lenta["offers"][:2]]
    assert offers == [(10, 149900, 3), (15, 299900, None)]
    assert (safilo["id"], safilo["takes_receipts"], safilo["offers"]) == ("safilo-club", True, [])


def test_a_cards_page_shows_what_it_holds_and_nothing_personal(club):
    shop = club(AUTUMN)
    offer(shop, buy(shop, GLASSES)[1])
    shop.refund(shop.sell(line(300, 3)), (1, 1))
    shop.sell(line(2999, sku="PWK1753CGL"), booklet={"chips": 12})
    card = page(shop)
    assert card["paper_chips"] == {"lenta-polaris": {"issued": 22, "handed_in": 12, "held": 10}}
    assert card["campaign_names"]["safilo-club"]["en"] == "Safilo club"
    assert [receipt["status"] for receipt in card["receipts"]] == ["accepted"]
    text = json.dumps(card, ensure_ascii=False)
    assert not any(secret in text for secret in ("Анна", "9160000001", "anna@", "700123457"))
    assert page(shop, "123456")["receipts"] == []


def test_every_cause_of_a_receipts_rejection_has_its_own_sentence():
    sentences = [tell_of_receipt("rejected", cause) for cause in REASONS if "friend" not in cause]
    assert len({text for pair in sentences for text in pair}) == 2 * len(sentences)


def test_slips_are_printed_once_and_only_for_the_cards_own_things(club, tmp_path):
    paper = tmp_path / "paper.bin"
    paper.touch()
    shop = club(AUTUMN, settings=f'[printers.kiosk]\nurl = "{paper.as_uri()}"\n')
    (answer,) = offer(shop, buy(shop, GLASSES)[1], id="visit")["registrations"]

    def slip(id, of, subject=None, card=CARD, **more):
        body = {"card": card, "of": of, "subject": subject, **more}
        return shop.request("PUT", f"/v1/slips/{id}", body, "kiosk")

    assert slip("1", "registration", "visit") == slip("1", "registration", "visit")
    assert slip("1", "balance").error == (409, "conflict")
    assert slip("2", "registration", "visit", OTHER_CARD).status == 404
    assert slip("2", "prize", answer["prizes"][0]["id"], OTHER_CARD).status == 404
    assert slip("2", "registration", offer(shop, "junk")["id"]).error == (409, "rejected")
    slip("2", "prize", answer["prizes"][0]["id"], language="en")
    job = slip("3", "balance").body["job"]
    wait_until(lambda: shop.call("GET", f"/v1/print-jobs/{job}")["state"] == "printed")
    text = printed_text(paper.read_bytes())
    assert [text.count(title) for title in ("Чек принят", "Your prize", "Ваша карта")] == [1, 1, 1]
    assert "Клуб Safilo" in text
    assert CARD not in text


def test_a_slip_with_no_printer_says_so(open_shop):
    reply = open_shop().request("PUT", "/v1/slips/1", {"card": CARD, "of": "balance"})
    assert reply.error == (409, "no_printer")


def test_a_guessing_kiosk_is_slowed_and_a_till_is_not(open_shop):
    shop = open_shop(AUTUMN, settings="kiosk_guesses_per_minute = 1")
    for method, path, body in (
        ("GET", "/v1/members/10000{}/page", None),
        ("GET", "/v1/members/10000{}", None),
        ("PUT", "/v1/receipts/{}", {"card": CARD, "qr": new_qr(shop)}),
        ("POST", "/v1/members", {"card": CARD, "adult": True, "consent": True}),
    ):
        statuses = [shop.request(method, path.format(n), body, "kiosk").status for n in range(7)]
        assert (statuses[:5], statuses[-1]) == ([200] * 5, 429), path
        assert shop.request(method, path.format(9), body, "till").status == 200
