"""Local stand-ins for outside services, at the wire."""

import json
import threading
from base64 import b64decode
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from xml.etree.ElementTree import fromstring
from xml.sax.saxutils import escape

_URN = "urn://x-artefacts-gnivc-ru"
SPACES = {
    "soap": "http://schemas.xmlsoap.org/soap/envelope/",
    "sync": f"{_URN}/inplat/servin/OpenApiMessageConsumerService/types/1.0",
    "async": f"{_URN}/inplat/servin/OpenApiAsyncMessageConsumerService/types/1.0",
    "auth": f"{_URN}/ais3/kkt/AuthService/types/1.0",
    "kkt": f"{_URN}/ais3/kkt/KktTicketService/types/1.0",
}
TICKET_FIELDS = ["Sum", "Date", "Fn", "TypeOperation", "FiscalDocumentId", "FiscalSign"]


@contextmanager
def local_server(answer):
    """Gives its address. `answer(path, headers, body)` returns a status and bytes, or chunks."""

    class Handler(BaseHTTPRequestHandler):
        def reply(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            status, content = answer(self.path, self.headers, body)
            with suppress(OSError):
                self.send_response(status)
                self.end_headers()
                for chunk in [content] if isinstance(content, bytes) else content:
                    self.wfile.write(chunk)

        do_GET = do_POST = reply  # noqa: N815

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()
            thread.join()


class TaxService:
    """The Open API as its documents describe it, strict about names, namespaces and order."""

    def __init__(self, clock, master_token="master-secret"):
        self.clock, self.master_token = clock, master_token
        self.receipts = {}  # their JSON fields, by drive and document number
        self.code = None  # answers every look-up, when set
        self.polls_needed = 2
        self.faults = []  # (kind, text) for the next polls
        self.tokens = {}  # their expiries
        self.tokens_issued = 0
        self.asked = []
        self.users = set()
        self._polls = {}

    def add(self, fields):
        self.receipts[fields["fiscalDriveNumber"], str(fields["fiscalDocumentNumber"])] = fields

    def __call__(self, path, headers, body):
        request = fromstring(body).find("soap:Body", SPACES)
        if path == "/open-api/AuthService/0.1":
            return self._authenticate(request)
        assert path == "/open-api/ais3/KktService/0.1"
        token = headers["FNS-OpenApi-Token"]
        if self.tokens.get(token, 0) <= self.clock():
            return _fault("AuthenticationFault", f"Токен {token} не принят")
        assert len(headers["FNS-OpenApi-UserToken"]) <= 160
        self.users.add(b64decode(headers["FNS-OpenApi-UserToken"], validate=True))
        if headers["SOAPAction"].strip('"') == "urn:SendMessageRequest":
            return self._accept(request)
        assert headers["SOAPAction"].strip('"') == "urn:GetMessageRequest"
        return self._poll(request.findtext("async:GetMessageRequest/async:MessageId", "", SPACES))

    def _authenticate(self, request):
        path = "sync:GetMessageRequest/sync:Message/auth:AuthRequest/auth:AuthAppInfo"
        given = request.findtext(f"{path}/auth:MasterToken", "", SPACES)
        result = f"<Fault><Message>Мастер-токен {escape(given)} не найден</Message></Fault>"
        if given == self.master_token:
            self.tokens_issued += 1
            token = f"token-{self.tokens_issued}"
            self.tokens[token] = self.clock() + 3600
            expiry = datetime.fromtimestamp(self.tokens[token], UTC).isoformat("T", "milliseconds")
            result = f"<Result><Token>{token}</Token><ExpireTime>{expiry}</ExpireTime></Result>"
        inner = _element("AuthResponse", "auth", result)
        return _envelope(_element("GetMessageResponse", "sync", f"<Message>{inner}</Message>"))

    def _accept(self, request):
        path = "async:SendMessageRequest/async:Message/kkt:GetTicketRequest/kkt:GetTicketInfo"
        info = request.find(path, SPACES)
        assert [child.tag for child in info] == [f"{{{SPACES['kkt']}}}{t}" for t in TICKET_FIELDS]
        self.asked.append(dict(zip(TICKET_FIELDS, (child.text for child in info), strict=True)))
        self._polls[str(len(self.asked))] = 0
        content = f"<MessageId>{len(self.asked)}</MessageId>"
        return _envelope(_element("SendMessageResponse", "async", content))

    def _poll(self, message_id):
        if self.faults:
            return _fault(*self.faults.pop(0))
        if message_id not in self._polls:
            return _fault("MessageNotFoundFault", "Сообщение не найдено")
        self._polls[message_id] += 1
        content = "<ProcessingStatus>PROCESSING</ProcessingStatus>"
        if self._polls[message_id] >= self.polls_needed:
            result = self._result(self.asked[int(message_id) - 1])
            inner = _element("GetTicketResponse", "kkt", f"<Result>{result}</Result>")
            content = f"<ProcessingStatus>COMPLETED</ProcessingStatus><Message>{inner}</Message>"
        return _envelope(_element("GetMessageResponse", "async", content))

    def _result(self, asked):
        fields = self.receipts.get((asked["Fn"], asked["FiscalDocumentId"]))
        code = self.code or (455 if fields is None else 200)
        if code == 200 and str(fields["fiscalSign"]) != asked["FiscalSign"]:
            code = 406
        if code != 200:
            return f"<Code>{code}</Code><Message>Ошибка</Message>"
        wall_clock = datetime.fromisoformat(fields["dateTime"]).replace(tzinfo=UTC)
        ticket = {"id": 2**60, "content": fields | {"dateTime": int(wall_clock.timestamp())}}
        return f"<Code>200</Code><Ticket>{escape(json.dumps(ticket, ensure_ascii=False))}</Ticket>"


def _element(tag, space, content):
    return f'<{tag} xmlns="{SPACES[space]}">{content}</{tag}>'


def _envelope(content, status=200):
    text = f'<s:Envelope xmlns:s="{SPACES["soap"]}"><s:Body>{content}</s:Body></s:Envelope>'
    return status, text.encode()


def _fault(kind, text):
    detail = f"<detail>{_element(kind, 'async', '')}</detail>" if kind else ""
    fields = f"<faultcode>s:Server</faultcode><faultstring>{text}</faultstring>{detail}"
    return _envelope(f"<s:Fault>{fields}</s:Fault>", 500)
