import re
from hashlib import md5

import pytest

from tests.bad_input.access import ACCESS, ANYONE
from tests.bad_input.routes import routes_of
from tests.bad_input.servers import OFFICE_USERS, STORE_USERS
from tests.support.pages import Visitor

USERS = {"agent": STORE_USERS, "office": OFFICE_USERS}
SIGN_OUT = "POST /sign-out"
# Refused for what it says, so a 403 can only be about who says it.
FORM = {"login": "x" * 300, "new": "differs"}
UNKNOWN_CARD = "7800009999999"

each_server = pytest.mark.parametrize("name", ACCESS)


def stranger(server, authorization=None, cookies=()):
    visitor = Visitor(server.url)
    visitor.session.cookies.update(cookies)
    visitor.get("/sign-in")
    visitor.session.headers["Authorization"] = authorization
    return visitor


def callers_of(servers, name):
    server = servers[name]
    other_name = next(other for other in servers if other != name)
    callers = {
        "no secret": stranger(server),
        "an empty secret": stranger(server, "Bearer"),
        "a wrong secret": stranger(server, f"Bearer {'0' * 48}"),
        "the other server's user": stranger(
            server, cookies=servers[other_name].sign_in("viewer").session.cookies
        ),
    }
    for role, secret in servers[other_name].secrets.items():
        if role != "metrics":
            callers[f"the other server's {role}"] = stranger(server, f"Bearer {secret}")
    for role, secret in server.secrets.items():
        callers[role] = stranger(server, f"Bearer {secret}")
        signature = md5(f"{secret}{{}}".encode()).hexdigest()
        callers[f"signed:{role}"] = stranger(server, f"FrontolAuth {signature}")
    return callers | {f"user:{role}": server.sign_in(role) for role in USERS[name]}


def is_admitted(visitor, route, csrf=None):
    method, path = route.split()
    body = "{}" if re.match("/(v1|sync|frontol)/", path) else FORM | {"csrf": csrf or visitor.csrf}
    with visitor.session.request(
        method,
        visitor.url + re.sub(r"\{\w+\}", UNKNOWN_CARD, path),
        data=body if method in ("POST", "PUT") else None,
        allow_redirects=False,
        stream=path == "/v1/scans",
        timeout=60,
    ) as reply:
        assert reply.status_code < 500 and reply.status_code not in (405, 429), route
        is_sent_to_sign_in = reply.headers.get("location", "").startswith("/sign-in")
        return reply.status_code not in (401, 403) and not is_sent_to_sign_in


@each_server
def test_every_route_declares_who_may_use_it(name):
    assert set(routes_of(name)) == set(ACCESS[name])


@each_server
def test_every_route_admits_those_declared_and_nobody_else(servers, name):
    callers, found = callers_of(servers, name), {}
    for route in ACCESS[name].keys() - {SIGN_OUT}:
        admitted = {who for who, visitor in callers.items() if is_admitted(visitor, route)}
        found[route] = {ANYONE} if admitted == callers.keys() else admitted
    found[SIGN_OUT] = {who for who, visitor in callers.items() if signs_out(visitor)}
    assert found == ACCESS[name]


def signs_out(visitor):
    """Everybody is sent on to sign in, so it is told by the session's end."""
    was_in, cookies = is_admitted(visitor, "GET /account"), visitor.session.cookies.copy()
    visitor.post("/sign-out", follow=False)
    visitor.session.cookies = cookies
    return was_in and not is_admitted(visitor, "GET /account")


@each_server
def test_no_form_is_taken_with_another_sessions_token(servers, name):
    highest = next(iter(USERS[name]))
    user, other = servers[name].sign_in(highest), servers[name].sign_in(highest)
    forms = [route for route in routes_of(name) if re.match("POST /(?!v1/|sync/|frontol/)", route)]
    assert forms
    assert [route for route in forms if is_admitted(user, route, other.csrf)] == []
    assert is_admitted(user, "GET /account")
