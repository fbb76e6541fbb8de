"""The store's calls to head office, over HTTP. Stores only dial out."""

import ipaddress
import threading
from dataclasses import dataclass
from typing import Protocol
from urllib.parse import urlsplit

import requests
from pydantic import BaseModel

from promo.errors import InputError, UnavailableError
from sync.wire import (
    EXCHANGE_PATH,
    JOIN_PATH,
    MAX_PACKED_BYTES,
    Body,
    Exchange,
    Join,
    Reply,
    Welcome,
    pack,
    read,
    unpack,
)

CONNECT_TIMEOUT_S = 4
REPLY_TIMEOUT_S = 5
MAX_REPLY_TIMEOUT_S = 120


class Transport(Protocol):
    def exchange(self, request: Exchange) -> Reply: ...


class _Refusal(BaseModel):
    error: dict[str, str]


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


@dataclass(frozen=True, slots=True)
class Address:
    url: str
    ca_file: str | None = None  # the chain's own certificate authority
    allow_http: bool = False

    def checked(self) -> "Address":
        try:
            parts = urlsplit(self.url.strip())
            is_sound = parts.scheme in ("http", "https") and parts.port != 0
        except ValueError:
            is_sound = False
        if not is_sound or not parts.hostname or parts.query or parts.fragment or parts.username:
            raise InputError("write head office's address as https://HOST:PORT")
        if parts.scheme == "http" and not (self.allow_http or is_loopback(parts.hostname)):
            raise InputError(
                "plain HTTP would show members' data and this store's secret to the network;"
                " use https://, or give --allow-http if the line is encrypted by other means"
            )
        return Address(parts.geturl().rstrip("/"), self.ca_file, self.allow_http)


class HttpTransport:
    """Safe to share between threads: each keeps a connection of its own."""

    def __init__(self, address: Address, secret: str) -> None:
        self._address = address.checked()
        self._secret = secret
        self._local = threading.local()
        self._reply_timeout_s = REPLY_TIMEOUT_S

    def join(self, request: Join) -> Welcome:
        return self._post(JOIN_PATH, request, Welcome, 6 * REPLY_TIMEOUT_S)

    def exchange(self, request: Exchange) -> Reply:
        if not request.events:
            return self._post(EXCHANGE_PATH, request, Reply, request.wait_s + REPLY_TIMEOUT_S)
        # A dead connection is given up soon, and yet a batch that takes long gets through at last.
        timeout_s = self._reply_timeout_s
        self._reply_timeout_s = min(2 * timeout_s, MAX_REPLY_TIMEOUT_S)
        try:
            reply = self._post(EXCHANGE_PATH, request, Reply, timeout_s)
        except UnavailableError as error:
            if error.code != "timeout":
                self._reply_timeout_s = timeout_s
            raise
        self._reply_timeout_s = REPLY_TIMEOUT_S
        return reply

    def _session(self) -> requests.Session:
        if not hasattr(self._local, "session"):
            self._local.session = requests.Session()
            # Proxies and passwords from the environment must not redirect the store's secret.
            self._local.session.trust_env = False
        session: requests.Session = self._local.session
        return session

    def _post(self, path: str, content: BaseModel, model: type[Body], timeout_s: int) -> Body:
        url = self._address.url
        try:
            with self._session().post(
                url + path,
                pack(content),
                headers={
                    "Authorization": f"Bearer {self._secret}",
                    "Content-Type": "application/gzip",
                },
                timeout=(CONNECT_TIMEOUT_S, timeout_s),
                verify=self._address.ca_file or True,
                allow_redirects=False,
                stream=True,
            ) as response:
                data = bytearray()
                for chunk in response.iter_content(65536):
                    data += chunk
                    if len(data) > MAX_PACKED_BYTES:
                        break
        except requests.exceptions.SSLError:
            raise UnavailableError(
                f"no trusted TLS connection to {url}; check the address and the store's clock,"
                " or join with --ca",
                "tls",
            ) from None
        except requests.Timeout:
            raise UnavailableError(f"head office at {url} does not answer", "timeout") from None
        except OSError:
            raise UnavailableError(f"head office at {url} cannot be reached", "line_down") from None
        try:
            if response.status_code == 200:
                return unpack(model, bytes(data))
            refusal = read(_Refusal, bytes(data)).error
        except InputError:
            raise UnavailableError(
                f"{url} does not answer as a head office does (HTTP {response.status_code})",
                "bad_reply",
            ) from None
        message = f"head office refused: {refusal.get('message')}"
        raise InputError(message, refusal.get("code", "refused"))
