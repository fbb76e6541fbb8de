import json
from decimal import Decimal

import pytest
from barcode import EAN13
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from drivers.scanners.classifier import classify
from drivers.scanners.scans import (
    CardScan,
    GoodsScan,
    MarkingScan,
    ReceiptScan,
    UnusableScan,
    VoucherScan,
    WeighedScan,
    scan_from_json,
    scan_to_json,
)
from drivers.scanners.settings import ScannerSettings, ScanRules
from promo.errors import InputError
from promo.fiscal.qr import parse_fiscal_qr
from promo.voucher_code import new_voucher_code, spell_voucher_code
from tests.support.keyboards import KEYBOARD_FAULTS, garble
from tests.support.receipt_json import QR_TEXT


def ean13(digits):
    return EAN13(digits).get_fullcode()


RULES = ScanRules()
VOUCHER = new_voucher_code(bytes(range(16)))
GOODS = GoodsScan("4600000000015", "04600000000015")
MARKED = MarkingScan("4600000000015", "04600000000015")
SCANS = [
    (QR_TEXT, ReceiptScan(parse_fiscal_qr(QR_TEXT))),
    (f"]Q1{QR_TEXT}", ReceiptScan(parse_fiscal_qr(QR_TEXT))),
    ("7800000000017", CardScan("7800000000017")),
    (ean13("780000000001"), CardScan(ean13("780000000001"))),
    ("\x02]C0001234\x03", CardScan("001234")),
    (";7800000000017?", CardScan("7800000000017")),
    ("1234 5678 9012 3456", CardScan("1234567890123456")),
    (spell_voucher_code(VOUCHER), VoucherScan(VOUCHER)),
    ("]E04600000000015", GOODS),
    ("]e00104600000000015", GOODS),
    ("46000002", GoodsScan("46000002", "00000046000002")),
    (ean13("200000012345"), GoodsScan(ean13("200000012345"), "0" + ean13("200000012345"))),
    (ean13("230004201250"), WeighedScan(ean13("230004201250"), "00042", Decimal("1.250"))),
    ("]d2\x1d010460000000001521a'B<\"c;\x1d93Zx/.", MARKED),
    ("010460000000001521aBcDeF93Zxcv", MARKED),
    ("(01)04600000000015(21)aBcDeF(93)Zxcv", MARKED),
    ("04600000000015k;Rt)5QABVUzx+/", MARKED),
    ("https://check.egais.ru?id=1f0c&dt=3101240937", UnusableScan("alcohol_slip")),
    ("22N" + "0A1B2" * 13, UnusableScan("excise_stamp")),
    ("http://ofd.example?i=12&f=0101&s=5.00&t=20240131T0937", UnusableScan("foreign_receipt")),
    (QR_TEXT[:40], UnusableScan("damaged_receipt")),
    (VOUCHER[:-1], UnusableScan("damaged_voucher")),
    ("https://qr.nspk.ru/AD100?type=02", UnusableScan("payment_code")),
    ("https://shop.example/promo", UnusableScan("link")),
    (";4000000000000002=30121010000?", UnusableScan("unknown")),
    ("12345", UnusableScan("unknown")),
    ("010460000000001621aBcDeF93Zxcv", UnusableScan("unknown")),
    ("1" * 2001, UnusableScan("too_long")),
]


@pytest.mark.parametrize(("text", "scan"), SCANS, ids=lambda value: str(value)[:30])
def test_a_scan_means_the_same_on_any_keyboard_and_after_json(text, scan):
    for fault in KEYBOARD_FAULTS:
        # Bracketed identifiers come from image decoders, which have no Shift to lose.
        if not (fault["shift_lost"] and text.startswith("(")):
            assert classify(garble(text, **fault), RULES) == scan, fault
    assert scan_from_json(json.loads(json.dumps(scan_to_json(scan)))) == scan


def test_an_alcohol_slip_gets_a_polite_word_in_both_languages():
    fields = scan_to_json(classify("check.egais.ru?id=1", RULES))
    assert (fields["kind"], fields["reason"]) == ("unusable", "alcohol_slip")
    assert "другой QR-код" in fields["message"]["ru"]
    assert "other QR code" in fields["message"]["en"]


def test_json_of_no_known_kind_is_refused():
    with pytest.raises(InputError, match="Not a scan"):
        scan_from_json({"kind": "parcel"})


@pytest.mark.parametrize(
    ("layout", "fields"),
    [
        ({"value": "kopecks"}, {"item_code": "12345", "total": 7890}),
        ({"value": "pieces"}, {"item_code": "12345", "quantity": 7890}),
        ({"item_digits": 4, "value_digits": 4}, {"item_code": "1234", "quantity": Decimal("7.89")}),
    ],
)
def test_the_scales_layout_is_a_setting(layout, fields):
    barcode = ean13("241234507890")
    rules = ScanRules(weighed=[{"prefix": "24", **layout}])
    assert classify(barcode, rules) == WeighedScan(barcode, **fields)


def test_a_chain_may_accept_its_own_cards_only():
    rules = ScanRules(card_prefixes=[46], card_lengths=[13], other_numbers_are_cards=False)
    assert classify("4600000000015", rules) == CardScan("4600000000015")
    assert classify("46000002", rules).kind == "goods"
    assert classify("7800000000017", rules) == UnusableScan("unknown")


@pytest.mark.parametrize(
    ("model", "fields", "cause"),
    [
        (ScanRules, {"card_prefixes": ["2"]}, "overlaps the card prefix 2"),
        (ScanRules, {"weighed": [{"prefix": "2"}, {"prefix": "23"}]}, "overlaps the weighed"),
        (ScanRules, {"weighed": [{"prefix": "23", "item_digits": 6}]}, "14 digits"),
        (ScanRules, {"card_prefix": "78"}, "Extra inputs"),
        (ScannerSettings, {"port": "usb:honeywell"}, "usb:VENDOR:PRODUCT"),
    ],
)
def test_unsound_settings_are_refused(model, fields, cause):
    with pytest.raises(ValidationError, match=cause):
        model(**fields)


def test_cards_and_vouchers_stay_out_of_a_log():
    assert "7800" not in repr(CardScan("7800000000017"))
    assert VOUCHER not in repr(VoucherScan(VOUCHER))


@given(st.integers(10**9, 10**10 - 1), st.integers(1, 9))
def test_only_the_right_check_digit_makes_a_barcode(number, error):
    barcode = ean13(f"46{number}")
    assert classify(barcode, RULES) == GoodsScan(barcode, "0" + barcode)
    assert classify(f"46{number}{(int(barcode[-1]) + error) % 10}", RULES).kind != "goods"


@given(st.text() | st.text("0123456789]dtsfnip=&;?(\x1d"))
def test_any_text_is_classified_into_something_that_survives_json(text):
    scan = classify(text, RULES)
    assert scan_from_json(json.loads(json.dumps(scan_to_json(scan)))) == scan


def test_every_public_receipt_string_is_a_receipt(samples):
    lines = (samples / "scans/fiscal-qr.tsv").read_text("utf-8").splitlines()[1:]
    assert len(lines) == 72
    for text, *_ in (line.split("\t") for line in lines):
        receipt = classify(text, RULES).receipt
        assert f"={receipt.fn}" in text and f"={receipt.fd}" in text and str(receipt.fp) in text


def test_every_public_marking_code_gives_its_gtin_on_any_keyboard(samples):
    codes = json.loads((samples / "scans/marking-codes.json").read_text("utf-8"))
    assert len(codes) == 11
    for code in codes:
        gtin = code[2:16] if "\x1d" in code else code[:14]
        for text in (code, code.replace("\x1d", ""), f"]d2{code}"):
            for fault in KEYBOARD_FAULTS:
                scan = classify(garble(text, **fault), RULES)
                assert (scan.kind, scan.gtin) == ("marking", gtin)
