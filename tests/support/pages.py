"""Somebody at the pages without a browser, for what a browser would only slow down."""

import html
import re

import requests

PASSWORD = "correct horse 42"


def words_of(response):
    """The text of a page's main part, with single spaces."""
    main = response.text.partition("<main>")[2]
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", main)).split())


def hidden_fields(response):
    found = re.findall(r'<input type="hidden" name="([^"]*)" value="([^"]*)"', response.text)
    return {name: html.unescape(value) for name, value in found}


class Visitor:
    def __init__(self, url):
        self.url = url
        self.session = requests.Session()
        self.session.trust_env = False
        self.csrf = None

    def _keep_token(self, response):
        if "text/html" in response.headers.get("content-type", ""):
            self.csrf = hidden_fields(response).get("csrf", self.csrf)
        return response

    def get(self, path, /, **query):
        return self._keep_token(self.session.get(self.url + path, params=query, timeout=60))

    def post(self, path, /, files=None, headers=None, follow=True, **form):
        data = {"csrf": self.csrf, **form}
        options = {"files": files, "headers": headers, "allow_redirects": follow, "timeout": 60}
        return self._keep_token(self.session.post(self.url + path, data, **options))

    def read(self, path, /, **query):
        response = self.get(path, **query)
        assert response.status_code == 200, words_of(response)
        return words_of(response)

    def try_sign_in(self, login, password=PASSWORD):
        self.get("/sign-in")
        return self.post("/sign-in", login=login, password=password)

    def sign_in(self, login, password=PASSWORD):
        response = self.try_sign_in(login, password)
        assert response.status_code == 200, words_of(response)
        return self
