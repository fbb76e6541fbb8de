from urllib.parse import urlsplit

import pytest

from tests.bad_input.access import ACCESS
from tests.bad_input.mutations import encode, rounds
from tests.bad_input.walker import Form, Walker

HIGHEST_ROLES = {"agent": "manager", "office": "admin"}


@pytest.mark.parametrize("name", HIGHEST_ROLES)
def test_a_spoilt_link_or_form_gets_a_page_with_its_text_escaped(servers, name, mutator, faults):
    role = HIGHEST_ROLES[name]
    walker = Walker(servers[name].sign_in(role), mutator, faults)
    walker.explore()
    declared = {route for route, callers in ACCESS[name].items() if f"user:{role}" in callers}
    for route in sorted(declared - {form.route for form in walker.forms}):
        # No page offers it in the present state of the books.
        guessed = dict.fromkeys(("store", "epoch", "number", "mark", "id", "campaign"), ("1",))
        walker.learn(Form(*route.split(), {}, guessed, []))
    for _ in rounds(3):
        for form in walker.forms:
            walker.send(form, spoilt=True)
    walker.explore(["GET"])  # the pages must also show what the spoilt forms have stored
    faults.check()
    assert len(walker.forms) > len(declared)


@pytest.mark.parametrize("name", HIGHEST_ROLES)
def test_strangers_spoilt_headers_and_bodies_get_no_500(servers, name, mutator, faults):
    server = servers[name]
    cookie = next(iter(server.sign_in("viewer").session.cookies.keys()))
    valid = {
        "Authorization": "Bearer 0123",
        "Cookie": f"{cookie}=abc; fishka_language=en; {cookie}_notice=%D0%94",
        "Content-Type": "multipart/form-data; boundary=b; charset=utf-8",
        "Accept": "application/openmetrics-text; version=1.0.0; escaping=underscores",
        "Host": urlsplit(server.url).netloc,
        "Range": "bytes=0-10",
        "If-None-Match": '"1"',
    }
    body = '--b\r\nContent-Disposition: form-data; name="login"\r\n\r\nviewer\r\n--b--\r\n'
    routes = [("POST", "/sign-in")] * 3 + [("POST", "/frontol/client"), ("POST", "/account")]
    routes += [("GET", path) for path in ("/sign-in", "/v1/stock", "/v1/stock/", "/metrics")]
    routes += [("GET", "/static-offline-docs/favicon.png")]
    for _ in rounds(300):
        (method, path), header = mutator.choice(routes), mutator.choice(list(valid))
        text = encode(mutator.text(valid[header])).translate(None, b"\r\n\0").strip()[:8000]
        sent = mutator.file(body) if mutator.random() < 0.3 else body.encode()
        role = "metrics" if path == "/metrics" else None
        headers = {key: one for key, one in valid.items() if not role or key != "Authorization"}
        reply = server.request(method, path, sent, role, headers | {header: text})
        if reply.status >= 500:
            faults.add(f"{reply.status} from {path} with a spoilt {header}", (text, sent))
    faults.check()
