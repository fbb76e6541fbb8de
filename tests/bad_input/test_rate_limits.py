import time

import pytest

from tests.bad_input.servers import both_servers
from tests.support.frontol import signed
from tests.support.pages import Visitor
from tests.support.shops import CARD, line


@pytest.fixture(scope="module")
def running_servers(tmp_path_factory):
    with both_servers(tmp_path_factory.mktemp("rates")) as servers:
        yield servers


def _get(name, path, role):
    return lambda servers: lambda: servers[name].request("GET", path, role=role).status


def _pages(servers):
    visitor = servers["agent"].sign_in("viewer")
    return lambda: visitor.get("/account").status_code


def _sign_ins(servers):
    visitor = Visitor(servers["office"].url)
    visitor.get("/sign-in")
    return lambda: visitor.post("/sign-in", login="x" * 300).status_code


def _passwords(servers):
    visitor = Visitor(servers["agent"].url)
    return lambda: visitor.try_sign_in("senior", "a wrong password").status_code


# At once, then in a second.
RATES = {
    "Wrong secrets": (100, 1, _get("agent", "/v1/stock", None)),
    "Wrong signatures": (100, 1, lambda s: lambda: signed(s["agent"], "/client", {}, "x").status),
    "A kiosk's tries": (300, 1, _get("agent", f"/v1/members/{CARD}", "kiosk")),
    "Read API requests": (100, 20, _get("office", "/v1/stores", "personal")),
    "Metrics requests": (25, 5, _get("agent", "/metrics", "metrics")),
    "Page requests": (300, 20, _pages),
    "Wrong passwords": (5, 0, _passwords),
    "Sign-ins": (30, 0.5, _sign_ins),
}


@pytest.mark.parametrize("name", RATES)
def test_a_caller_is_refused_past_its_rate_and_a_till_is_still_served(servers, name):
    at_once, per_second, prepare = RATES[name]
    began_s, send, served = time.monotonic(), prepare(servers), 0
    while send() != 429:
        served += 1
        assert served <= at_once + per_second * (time.monotonic() - began_s)
        if served > 3 * at_once:
            pytest.skip("this machine is too busy to send at that rate")
    assert served >= at_once - 1  # signing in shows a page
    assert servers["agent"].quote(line(100))["total"] == 10_000
