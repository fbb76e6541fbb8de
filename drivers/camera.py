"""Reads codes live from a camera, or from a video file that stands in for one."""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from queue import Empty, Queue
from typing import TypeVar

import cv2

from drivers.imaging import Code, FrameDecoder
from drivers.imaging.codes import Image

log = logging.getLogger(__name__)
T = TypeVar("T")

_CAMERA_SIZE_PX = (1280, 720)  # The usual default, 640 x 480, is too coarse for a receipt.
_POLL_S = 0.1
_STOP_TIMEOUT_S = 2.0
_MAX_FRAME_GAP_S = 0.25


class HeldCodes:
    """Tells a newly shown code from one that is still being held up."""

    def __init__(self, release_s: float) -> None:
        self._release_s = release_s
        self._absent_s: dict[Code, float] = {}

    def fresh(self, codes: list[Code], elapsed_s: float) -> list[Code]:
        # Time without frames proves nothing: the code may have stayed there all along.
        step_s = min(elapsed_s, _MAX_FRAME_GAP_S)
        fresh = [code for code in codes if code not in self._absent_s]
        self._absent_s = {
            code: absent_s + step_s
            for code, absent_s in self._absent_s.items()
            if absent_s + step_s < self._release_s
        } | dict.fromkeys(codes, 0.0)
        return fresh


class CameraReader:
    """Watches `source`: a camera's number, a device path or a video file.

    `on_code` gets each code once, until it has been out of sight for `release_s`. `on_frame` gets
    every frame as its own RGB array (height, width, 3), and must be quick. `on_state` gets True
    when frames come and False when they stop. All three are called on the reader's threads.
    """

    def __init__(
        self,
        source: int | str | Path,
        on_code: Callable[[Code], object],
        on_frame: Callable[[Image], object] | None = None,
        on_state: Callable[[bool], object] | None = None,
        *,
        release_s: float = 2.0,
        retry_s: float = 1.0,
        silence_s: float = 5.0,
    ) -> None:
        self._source = int(str(source)) if str(source).isdecimal() else Path(str(source))
        self._on_code, self._on_frame, self._on_state = on_code, on_frame, on_state
        self._release_s, self._retry_s, self._silence_s = release_s, retry_s, silence_s
        self._stopping = threading.Event()
        self._threads: list[threading.Thread] = []

    def start(self) -> None:
        """Returns at once. A missing camera is no error: the reader waits for it."""
        if self._threads:
            return
        # Each run has its own signal and mailbox, as a stuck driver may outlive `stop`.
        self._stopping = threading.Event()
        newest: Queue[Image | None] = Queue(maxsize=1)
        self._threads = [
            threading.Thread(target=job, args=(newest, self._stopping), name=name, daemon=True)
            for name, job in (("camera-capture", self._capture), ("camera-decode", self._decode))
        ]
        for thread in self._threads:
            thread.start()

    def stop(self) -> None:
        """Releases the camera. No callback begins afterwards; safe to call from one."""
        self._stopping.set()
        threads, self._threads = self._threads, []
        for thread in threads:
            if thread is not threading.current_thread():
                thread.join(_STOP_TIMEOUT_S)

    def _capture(self, newest: Queue[Image | None], stopping: threading.Event) -> None:
        while not stopping.is_set():
            try:
                self._stream(newest, stopping)
            except (cv2.error, OSError) as error:
                log.warning("The camera failed: %s", error)
            _replace(newest, None)
            stopping.wait(self._retry_s)

    def _stream(self, newest: Queue[Image | None], stopping: threading.Event) -> None:
        """Passes frames on until the source ends or goes away."""
        source = self._source
        if isinstance(source, Path) and not source.exists():
            return
        capture = cv2.VideoCapture(str(source) if isinstance(source, Path) else source)
        try:
            frame_s = 0.0
            if isinstance(source, Path) and source.is_file():
                frame_s = 1 / max(1.0, capture.get(cv2.CAP_PROP_FPS))
            else:
                capture.set(cv2.CAP_PROP_FRAME_WIDTH, _CAMERA_SIZE_PX[0])
                capture.set(cv2.CAP_PROP_FRAME_HEIGHT, _CAMERA_SIZE_PX[1])
            due = time.monotonic()
            while not stopping.wait(max(0, due - time.monotonic())):
                due = time.monotonic() + frame_s
                is_read, frame = capture.read()
                if not is_read:
                    return
                _replace(newest, frame)
                if self._on_frame:
                    _tell(self._on_frame, cv2.cvtColor(frame, cv2.COLOR_BGR2RGB), stopping)
        finally:
            capture.release()

    def _decode(self, newest: Queue[Image | None], stopping: threading.Event) -> None:
        decoder, held = FrameDecoder(), HeldCodes(self._release_s)
        was_present: bool | None = None
        last_frame_at = time.monotonic()
        while not stopping.is_set():
            try:
                frame = newest.get(timeout=_POLL_S)
            except Empty:
                if time.monotonic() - last_frame_at < self._silence_s:
                    continue
                frame = None  # The driver hangs, as some do when the cable is pulled.
            if was_present != (frame is not None):
                was_present = frame is not None
                _tell(self._on_state, was_present, stopping)
            if frame is None:
                continue
            now = time.monotonic()
            for code in held.fresh(_codes_in(frame, decoder), now - last_frame_at):
                _tell(self._on_code, code, stopping)
            last_frame_at = now


def _codes_in(frame: Image, decoder: FrameDecoder) -> list[Code]:
    try:
        return decoder.decode(cv2.cvtColor(frame, cv2.COLOR_BGR2GRAY))
    except Exception:
        log.exception("A frame could not be searched")  # One odd frame must not blind the kiosk.
        return []


def _replace(newest: Queue[Image | None], frame: Image | None) -> None:
    """Drops the frame that the decoder had no time for. Only one thread puts."""
    with suppress(Empty):
        newest.get_nowait()
    newest.put_nowait(frame)


def _tell(callback: Callable[[T], object] | None, value: T, stopping: threading.Event) -> None:
    if callback is None or stopping.is_set():
        return
    try:
        callback(value)
    except Exception:
        log.exception("A camera callback failed")
