"""Every scanner of a window, as one signal of classified scans."""

from collections import deque

from PySide6.QtCore import QObject, Signal

from drivers.scanners.classifier import MAX_SCAN_CHARS
from kiosk_ui.common.client import AgentClient, Reply
from kiosk_ui.common.key_filter import KeyFilter
from kiosk_ui.common.scan_stream import ScanStream

MAX_QUEUED_SCANS = 100


class Scanners(QObject):
    """Keyboard scans are classified by the agent one at a time, so they keep their order."""

    scanned = Signal(object)  # as `scan_to_json` gives it
    failed = Signal(object)  # the Reply, when the agent could not say what a scan is

    def __init__(
        self, client: AgentClient, scanner: str = "", parent: QObject | None = None
    ) -> None:
        super().__init__(parent)
        self._client = client
        self._texts: deque[str] = deque()
        self.stream = ScanStream(client.connection, scanner, self)
        self.stream.scanned.connect(self.scanned)
        self._keys = KeyFilter(self)
        self._keys.scanned.connect(self.read)

    def start(self) -> None:
        self.stream.start()
        self._keys.start()

    def stop(self) -> None:
        self.stream.stop()
        self._keys.stop()

    def read(self, text: str) -> None:
        """Takes the text of a code from any source, such as a camera."""
        if len(self._texts) < MAX_QUEUED_SCANS:
            self._texts.append(text[: MAX_SCAN_CHARS + 1])
            if len(self._texts) == 1:
                self._classify_next()

    def _classify_next(self) -> None:
        body = {"text": self._texts[0]}
        self._client.request("POST", "/v1/scans/classify", body, self._classified)

    def _classified(self, reply: Reply) -> None:
        self._texts.popleft()
        if not reply.status:
            self._texts.clear()  # by the time the agent is back, they are somebody else's
        if self._texts:
            self._classify_next()
        if reply.ok:
            self.scanned.emit(reply.body)
        else:
            self.failed.emit(reply)
