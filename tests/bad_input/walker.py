"""Follows every link and form of a site, and can send each again with a value spoilt."""

import json
from collections import defaultdict
from html.parser import HTMLParser
from typing import NamedTuple
from urllib.parse import parse_qsl, urlsplit

from tests.bad_input.mutations import encode
from tests.bad_input.readers import GOODS_CSV, RECEIPTS
from tests.bad_input.servers import STAMPS
from tests.support.draws import rates_xml
from tests.support.shops import CARD

LEFT_OUT = {"POST /sign-out", "POST /account"}  # they would end the session
TYPED = {"q": CARD, "text": "PAN 5", "amount": "10", "source": STAMPS}
FILES = {
    "/stock/check": GOODS_CSV,
    "/moderation/import": json.dumps(RECEIPTS[0]),
    "/prizes/payouts/codes": "code\nA-1\nA-2\n",
    "/campaigns/publish": STAMPS,
    "/draws/period": rates_xml("2026-03-16").decode("cp1251"),
}
EXAMPLES_OF_A_SHAPE = 2


class Form(NamedTuple):
    """A link is a form too."""

    method: str
    path: str
    query: dict
    fields: dict  # each with the values that the page offers
    files: list

    @property
    def route(self):
        return f"{self.method} {self.path}"


class Page(HTMLParser):
    def __init__(self, path, text):
        super().__init__()
        self._path, self._form, self._select, self.forms = path, None, None, []
        self.feed(text)

    def _add(self, method, address):
        parts = urlsplit(address)
        query = dict(parse_qsl(parts.query))
        form = Form(method.upper(), parts.path or self._path, query, defaultdict(list), [])
        if not parts.netloc and not parts.scheme:
            self.forms.append(form)
        return form

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        name = given.get("name")
        if tag == "a":
            self._add("GET", given.get("href", ""))
        elif tag == "form":
            self._form = self._add(given.get("method", "GET"), given.get("action", ""))
        elif tag == "select":
            self._select = name
        elif tag == "option" and self._select:
            self._form.fields[self._select].append(given.get("value", ""))
        elif given.get("type") == "file":
            self._form.files.append(name)
        elif tag in ("input", "textarea", "button") and name not in (None, "csrf"):
            self._form.fields[name].append(given.get("value") or TYPED.get(name, ""))
            if given.get("type") != "hidden" and not given.get("value") and name not in TYPED:
                self._form.fields[name].append("1")


class Walker:
    def __init__(self, visitor, mutator, faults):
        self._visitor, self._mutator, self._faults = visitor, mutator, faults
        self._shapes = defaultdict(list)
        self.forms = [Form("GET", "/", {}, {}, [])]

    def learn(self, form):
        shape = form.route, *sorted([*form.query, *form.fields]), *form.fields.get("do", ())
        known = self._shapes[shape]
        if form.route not in LEFT_OUT and form not in known and len(known) < EXAMPLES_OF_A_SHAPE:
            known.append(form)
            self.forms.append(form)

    def send(self, form, spoilt=False):
        mutator = self._mutator
        query = dict(form.query)
        fields = {name: mutator.choice(values) for name, values in form.fields.items()}
        files = {name: ("f", FILES.get(form.path, "1").encode()) for name in form.files}
        if spoilt:
            places = [(part, name) for part in (query, fields, files) for name in part]
            part, name = mutator.choice([*places, *places, (query, "page")])
            if part is files:
                files[name] = "<fuzz>", mutator.file(FILES.get(form.path, "1"))
            else:
                part[name] = encode(mutator.value(part.get(name, "2"))[:6000])
        is_post = form.method == "POST"
        reply = self._visitor.session.request(
            form.method,
            self._visitor.url + form.path,
            params=query if is_post else query | fields,
            data=fields | {"csrf": self._visitor.csrf} if is_post else None,
            files=files,
            allow_redirects=False,
            timeout=60,
        )
        given, leads_to = (query, fields, files), reply.headers.get("location", "/")
        if not leads_to.startswith("/") or leads_to.startswith("//"):
            self._faults.add(f"{form.route} leads off the site", given)
        elif reply.is_redirect:
            reply = self._visitor.session.get(
                self._visitor.url + leads_to, allow_redirects=False, timeout=60
            )
        if reply.status_code >= 500:
            self._faults.add(f"{reply.status_code} from {form.route}", given)
        found = []
        if "text/html" in reply.headers.get("content-type", ""):
            if "<fuzz>" in reply.text:
                self._faults.add(f"{form.route} shows a user's text as markup", given)
            found += Page(form.path, reply.text).forms
        for one in found if not spoilt else ():
            self.learn(one)

    def explore(self, methods=("GET", "POST")):
        """Everything is looked at before anything is changed."""
        sent = []
        while waiting := [
            form for form in self.forms if form not in sent and form.method in methods
        ]:
            sent.append(min(waiting, key=lambda form: form.method))
            self.send(sent[-1])
