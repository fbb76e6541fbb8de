import os
import sys
import threading
import time

import cv2
import numpy as np
import pytest

from drivers.camera import CameraReader, HeldCodes
from drivers.imaging import Code, Format
from tests.support import photos
from tests.support.video import FPS, write_video

A, B, C = (Code(Format.QR, text) for text in "ABC")
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX files")


def wait_until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


class Watch:
    def __init__(self, source, on_code=lambda code: None, **options):
        self.codes, self.frames, self.states = [], [], []

        def record(code):
            self.codes.append(code)
            on_code(code)

        options = {"retry_s": 0.05} | options
        self.reader = CameraReader(
            source, record, self.frames.append, self.states.append, **options
        )

    def __enter__(self):
        self.reader.start()
        return self

    def __exit__(self, *_):
        self.reader.stop()


def test_a_held_code_is_reported_once_while_the_preview_runs(tmp_path):
    video = write_video(tmp_path / "касса.avi", (photos.bars("4600000000015"), 1))
    with Watch(video) as watch:
        wait_until(lambda: watch.codes and len(watch.frames) > 1.5 * FPS)

    assert watch.codes == [Code(Format.EAN_13, "4600000000015")]
    assert watch.frames[0].shape == (360, 480, 3)
    assert watch.states[0] is True


def test_a_code_taken_away_and_shown_again_is_reported_again(tmp_path):
    video = write_video(tmp_path / "v.avi", (photos.qr("A"), 0.4), (None, 0.6))
    with Watch(video, release_s=0.3) as watch:
        wait_until(lambda: len(watch.codes) >= 2)
    assert watch.codes[:2] == [A, A]


def test_a_crumpled_receipt_is_read_live(tmp_path):
    rng = np.random.default_rng(1)
    worn = photos.crumple(rng, photos.fade(rng, photos.on_paper(photos.qr("R" * 90), 20), 0.6), 3)
    with Watch(write_video(tmp_path / "v.avi", (worn, 0.4))) as watch:
        wait_until(lambda: watch.codes)
    assert watch.codes == [Code(Format.QR, "R" * 90)]


def test_frames_that_passed_while_the_reader_was_busy_are_dropped(tmp_path):
    shots = (photos.qr("A"), 1), (photos.qr("B"), 0.4), (photos.qr("C"), 2)

    def dawdle(code):
        if code == A:
            wait_until(lambda: len(watch.frames) > 1.5 * FPS)

    watch = Watch(write_video(tmp_path / "v.avi", *shots), dawdle)
    with watch:
        wait_until(lambda: C in watch.codes)
    assert watch.codes == [A, C]


@posix_only
def test_the_reader_waits_for_a_camera_and_recovers_when_it_returns(tmp_path):
    video = tmp_path / "v.avi"
    with Watch(video) as watch:
        wait_until(lambda: watch.states == [False])
        write_video(video, (photos.qr("A"), 0.4))
        wait_until(lambda: watch.codes == [A])
        video.unlink()
        wait_until(lambda: watch.states[-1] is False)
        write_video(video, (photos.qr("B"), 0.4))
        wait_until(lambda: watch.codes == [A, B])
    assert watch.states[:4] == [False, True, False, True]


@posix_only
def test_a_camera_that_hangs_is_reported_gone(tmp_path):
    os.mkfifo(pipe := tmp_path / "stream.mjpeg")
    frame = cv2.imencode(".jpg", photos.as_bytes(photos.on_paper(photos.qr("A"))))[1].tobytes()
    with Watch(pipe, silence_s=0.3) as watch, pipe.open("wb") as stream:
        while True not in watch.states:
            stream.write(frame)
            stream.flush()
        wait_until(lambda: watch.states[-1] is False)
        pipe.unlink()
    assert watch.codes == [A]


def test_a_file_that_is_no_video_counts_as_no_camera(tmp_path):
    (tmp_path / "v.avi").write_bytes(b"not a video")
    with Watch(tmp_path / "v.avi") as watch:
        wait_until(lambda: watch.states)
    assert (watch.states, watch.frames) == ([False], [])


def test_a_failing_callback_does_not_stop_the_reader(tmp_path):
    video = write_video(tmp_path / "v.avi", (photos.qr("A"), 0.3), (photos.qr("B"), 0.3))
    with Watch(video, lambda code: 1 / 0) as watch:
        wait_until(lambda: {A, B} <= set(watch.codes))


def test_a_reader_stops_from_its_own_callback_and_starts_again(tmp_path):
    before = set(threading.enumerate())
    video = write_video(tmp_path / "v.avi", (photos.qr("A"), 0.3))
    watch = Watch(video, lambda code: watch.reader.stop())
    for runs in (1, 2):
        watch.reader.start()
        wait_until(lambda: set(threading.enumerate()) <= before)
        assert watch.codes == [A] * runs


def test_neither_a_missed_frame_nor_an_outage_makes_a_held_code_new():
    held = HeldCodes(release_s=2)
    assert held.fresh([A], 0.1) == [A]
    assert held.fresh([], 0.1) == []
    assert held.fresh([], 60) == []
    assert held.fresh([A, B], 0.1) == [B]
