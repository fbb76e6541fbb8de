"""Commands with a typed value spoilt. Paths and addresses never are, and nothing here dials out."""

import sys
from contextlib import closing

import pytest

from fishka.cli import main
from tests.bad_input.mutations import encode, rounds
from tests.bad_input.servers import CAMPAIGNS, NOW, trade
from tests.support.chains import Chain
from tests.support.shops import CARD

# A value that may be spoilt begins with ~.
COMMANDS = f"""
token STORE --role ~till --name ~first
token STORE --revoke ~0123abcd
missing-goods STORE --days ~7
coupons STORE OUT.html --campaign ~stamps --up-to ~5
stock show STORE --clock ~{NOW}
stock movements STORE ~PAN --limit ~5
stock delivery STORE ~PAN=5 --note ~first --clock ~{NOW}
stock pause STORE ~coupon --reason ~why
stock shift STORE --from ~2026-03-01 --until ~2026-03-17 --till ~1
stock find STORE ~{CARD}
stock export STORE ~sales OUT.csv --from ~2026-03-01 --through ~2026-03-17
users remove STORE ~nobody
simulate tess-piazza STORE --from ~2026-03-01 --through ~2026-03-17 --uptake ~50
draw pick svyaznoy-fives ~weekly --registry OUT.registry --period ~1
hq enrol OFFICE ~south
hq revoke OFFICE ~south
hq pause OFFICE ~coupon --store ~north
hq retry OFFICE --store ~north
hq dismiss OFFICE ~north ~1
hq resolve OFFICE ~1
hq block OFFICE ~{CARD} --undo
hq grant OFFICE ~{CARD} ~tenth/main ~10 --reason ~why --through ~2030-01-01
hq export OFFICE ~sales OUT.xlsx --from ~2026-03-01 --through ~2026-03-17
hq moderate pending OFFICE --campaign ~tea --most ~5
hq moderate accept OFFICE ~key --line ~tea=1 --inn ~7700000001 --address ~Тверь --by ~me
hq moderate reject OFFICE ~key --note ~why
hq moderate flags OFFICE --days ~7 --clock ~{NOW}
hq draw list OFFICE ~tea
hq draw freeze OFFICE ~tea ~weekly --period ~2 --anyway --clock ~{NOW}
hq draw replace OFFICE ~tea ~weekly --period ~1 --place ~1 --reason declined --note ~why
hq prize list OFFICE ~tea --card ~{CARD} --most ~5
hq prize mark OFFICE ~prize sent --note ~why
hq prize payout-file OFFICE ~1 --out OUT.csv
hq prize paid OFFICE ~1
hq prize tax OFFICE ~2026
hq token add OFFICE ~reader --role ~reports
""".strip().splitlines()


@pytest.fixture(scope="module")
def places(tmp_path_factory):
    root = tmp_path_factory.mktemp("commands")
    with closing(Chain(root, campaigns=CAMPAIGNS)) as chain:
        trade(chain, chain.add_store("north"))
    (root / "out.registry").write_text("number,member\n1,a\n2,b\n", encoding="utf-8")
    return {"STORE": chain.branches[0].root, "OFFICE": chain.office.root, "OUT": root / "out"}


@pytest.fixture
def run(monkeypatch, tmp_path):
    """Gives the exit status, or the message that ends the command."""
    monkeypatch.chdir(tmp_path)

    def run_one(arguments):
        monkeypatch.setattr(sys, "argv", ["fishka", *map(str, arguments)])
        with pytest.raises(SystemExit) as ending:
            main()
        return ending.value.code

    return run_one


def _word(word, places):
    name, point, suffix = word.partition(".")
    return f"{places[name]}{point}{suffix}" if name in places else word.removeprefix("~")


def test_a_spoilt_argument_gets_a_message_and_no_traceback(places, run, mutator, faults):
    for command in COMMANDS:
        words = command.split()
        valid = [_word(word, places) for word in words]
        assert run(valid) != 2, f"{command} is no longer a command"
        for _ in rounds(1):
            at = mutator.choice([at for at, word in enumerate(words) if word.startswith("~")])
            typed = encode(mutator.value(valid[at])[:6000].replace("\0", ""))
            spoilt = [*valid[:at], typed.decode(errors="surrogateescape"), *valid[at + 1 :]]
            faults.attempt(run, spoilt, refusal=())
    faults.check()


def test_an_argument_in_another_encoding_is_named(places, run):
    name = "касса".encode("cp1251").decode(errors="surrogateescape")
    assert "not UTF-8" in run(["token", places["STORE"], "--role", "till", "--name", name])


@pytest.mark.parametrize("content", [b"no database" * 500, None], ids=["other", "cut"])
@pytest.mark.parametrize(
    ("command", "place", "file"),
    [(["stock", "show"], "STORE", "store.db"), (["hq", "stores"], "OFFICE", "office.db")],
)
def test_a_damaged_database_gets_a_message(places, run, tmp_path, command, place, file, content):
    whole = (places[place] / file).read_bytes()
    (tmp_path / "settings.toml").write_bytes((places[place] / "settings.toml").read_bytes())
    (tmp_path / file).write_bytes(whole[: len(whole) // 3] if content is None else content)
    assert run([*command, tmp_path]).startswith("fishka: ")
