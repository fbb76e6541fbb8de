"""A store may insist that a refund of another store's sale names that store."""

from tests.support.live_chain import LiveChain
from tests.support.shops import line, wait_until


def test_a_bare_id_finds_no_strangers_sale_when_refunds_must_name_the_store(tmp_path):
    with LiveChain(tmp_path) as chain:
        chain.start()
        north, south = (chain.add_store(name).join() for name in ("north", "south"))
        settings = south.root / "settings.toml"
        text = settings.read_text(encoding="utf-8")
        settings.write_text(f"refunds_name_store = true\n{text}", encoding="utf-8")
        north.start(), south.start()
        bare = {"sale": north.sell(line(100))["id"]}
        north.drain(), south.drain()
        assert south.request("PUT", "/v1/refunds/r1", bare).error == (404, "no_such_sale")
        named = bare | {"store": "north"}
        wait_until(lambda: south.request("PUT", "/v1/refunds/r1", named).status == 200)
        assert south.request("PUT", "/v1/refunds/r2", bare).error == (404, "no_such_sale")
