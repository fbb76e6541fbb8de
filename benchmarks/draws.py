"""A draw over a million entries: by the command from a file, and from facts to a bundle."""

import argparse
import csv
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from promo.draws.bundle import pack_bundle
from promo.draws.entries import build_entries, registry_of
from promo.draws.facts import Facts, RegisteredReceipt
from promo.draws.record import Record
from promo.draws.registry import with_aliases
from tests.support.draws import KEY, card, edition, example_draw, moscow

GOAL_S = 10
EXAMPLE, DRAW, PRIZES = "lenta-polaris", "points", 65

Result = TypeVar("Result")


def timed(work: Callable[[], Result]) -> tuple[Result, float]:
    began = time.perf_counter()
    return work(), time.perf_counter() - began


def run_draw_command(*arguments: object) -> None:
    command = [sys.executable, "-m", "fishka", "draw", *map(str, arguments), "--json"]
    winners = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["winners"]
    assert len({winner["member"] for winner in winners}) == PRIZES


def read_plainly(path: Path) -> list[tuple[int, str]]:
    with path.open(newline="") as file:
        return [(int(row[0]), row[1]) for row in csv.reader(file) if row[0] != "number"]


def from_file(path: Path, title: str, members: list[str]) -> None:
    rows = (f"{number},{member}\n" for number, member in enumerate(members, 1))
    path.write_text("number,member\n" + "".join(rows))
    plain_s = timed(lambda: read_plainly(path))[1]
    pick_s = timed(lambda: run_draw_command("pick", EXAMPLE, DRAW, "--registry", path))[1]
    print(
        f"draw pick, {title}: {pick_s:.2f} s (goal {GOAL_S} s), "
        f"{pick_s / plain_s:.1f} times a bare csv.reader"
    )


def from_facts(path: Path, members: list[str]) -> None:
    start, end = moscow("2020-10-15"), moscow("2020-10-26")
    moments = (start + number * (end - start) // len(members) for number in range(len(members)))
    receipts = (
        RegisteredReceipt(member, at, at, str(number))
        for number, (member, at) in enumerate(zip(members, moments, strict=True))
    )
    campaign, draw = edition(EXAMPLE).campaign, example_draw(EXAMPLE, DRAW)
    entries, build_s = timed(lambda: build_entries(campaign, draw, 1, Facts(receipts)))
    public, alias_s = timed(lambda: with_aliases(registry_of(entries), KEY))
    record = Record(edition(EXAMPLE), DRAW, 1, public, end, end)
    digest_s = timed(lambda: record.digest)[1]
    pick_s = timed(lambda: record.outcome)[1]
    size, pack_s = timed(lambda: path.write_bytes(pack_bundle(record)))
    verify_s = timed(lambda: run_draw_command("verify", path))[1]
    print(
        f"from facts: entries {build_s:.2f} s, aliases and digest {alias_s + digest_s:.2f} s, "
        f"winners {pick_s:.3f} s, bundle {pack_s:.2f} s ({size / 1e6:.0f} MB)"
    )
    print(f"draw verify: {verify_s:.2f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--entries", type=int, default=1_000_000)
    size = parser.parse_args().entries
    usual = [card(number * 7919 % (size // 3 + 1)) for number in range(size)]
    # Every prize has to pass over this member's entries, all the way to the end.
    hoarded = [card(0)] * (size - PRIZES) + [card(number + 1) for number in range(PRIZES)]
    print(f"{size} entries, {PRIZES} prizes; wall time, a command's start included")
    with tempfile.TemporaryDirectory() as folder:
        from_file(Path(folder, "registry.csv"), "three entries a member", usual)
        from_file(Path(folder, "registry.csv"), "nearly all of one member", hoarded)
        from_facts(Path(folder, "draw.zip"), usual)


if __name__ == "__main__":
    main()
