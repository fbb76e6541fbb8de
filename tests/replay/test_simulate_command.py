import json

import pytest
from typer.testing import CliRunner

from fishka.cli import app
from promo.errors import InputError
from tests.support.frontol import Export
from tests.support.shops import CARD, CLUB, line


def run(*arguments):
    done = CliRunner().invoke(app, ["simulate", *map(str, arguments)], catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return done.stdout


def files_in(root):
    return {path: path.read_bytes() for path in root.rglob("*") if path.is_file()}


def test_the_running_campaign_replays_to_what_the_tills_gave_and_nothing_changes(
    open_shop, tmp_path
):
    first, second = open_shop(), open_shop(store="2", timezone="Asia/Omsk")
    first.sell(line(2999, sku="PWK1753CGL"), booklet={"chips": 12})
    first.refund(first.sell(line(400, 3)), (1, 1))
    first.refund(first.sell(line(5000)))
    first.reserve(line(5000))
    second.sell(line(900), card="7800000000024")
    first.stop()
    before = files_in(first.root)
    found = json.loads(run("lenta-polaris", first.root, second.root, "--json"))
    assert {store: one["paper_chips"] for store, one in found["stores"].items()} == {"1": 6, "2": 3}
    assert found["total"]["goods"] == {"PWK1753CGL": 1}
    assert (found["moved_days"], found["total"]["members_reached"]) == (0, 2)
    text = run("lenta-polaris", first.root, second.root, "--out", tmp_path / "plan.csv")
    assert "Promo goods needed" in text
    assert '"1500,00"' in (tmp_path / "plan.csv").read_text(encoding="utf-8-sig")
    assert files_in(first.root) == before


def test_an_export_takes_its_categories_from_a_catalogue(tmp_path):
    (draft := tmp_path / "draft.toml").write_text(CLUB, encoding="utf-8")
    (goods := tmp_path / "goods.csv").write_text("Код;Группа\n17;Выпечка\n", encoding="cp1251")
    export = Export().document(1, (17, 500, 2), card=CARD).document(2, (17, 500, 1), refund_of=1)
    path = export.save(tmp_path / "report.txt")
    bare = json.loads(run(draft, path, "--json"))
    listed = json.loads(run(draft, path, "--catalogue", goods, "--json"))
    assert (bare["total"]["bonuses_granted"], listed["total"]["bonuses_granted"]) == (10, 50)
    assert "--catalogue" in bare["warnings"][0]
    assert "1 refunds" in listed["warnings"][0]


def test_bad_sources_are_named(open_shop, tmp_path):
    empty, shop = open_shop(), open_shop()
    shop.sell(line(900))
    for sources, cause in (
        ([empty.root], "no sales"),
        ([shop.root, shop.root], "twice"),
        ([tmp_path], "not a store's folder"),
        ([tmp_path / "missing.txt"], "cannot be read"),
        ([shop.root, "--timezone", "Mars"], "unknown time zone"),
    ):
        with pytest.raises(InputError, match=cause):
            run("lenta-polaris", *sources)


def test_the_real_export_replays(samples):
    export = samples / "frontol/report-3-tills-2025-12-28.txt"
    found = json.loads(run("lenta-polaris", export, "--json"))
    assert found["from"] == "2025-12-28"
    assert 0 < found["total"]["paper_chips"] <= found["total"]["takings"] // 30_000
