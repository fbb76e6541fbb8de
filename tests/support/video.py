"""Writes a video file for the camera driver to play."""

import cv2
import numpy as np

from tests.support import photos

FPS = 25
SIZE = (480, 360)


def write_video(path, *shots):
    """Each shot is (a drawing or None, seconds). The file appears whole, as a camera would."""
    draft = path.with_name("draft.avi")
    writer = cv2.VideoWriter(str(draft), cv2.VideoWriter.fourcc(*"MJPG"), FPS, SIZE)
    for drawing, seconds in shots:
        for number in range(round(seconds * FPS)):
            frame = np.full(SIZE[::-1], 230, np.uint8)
            if drawing is not None:
                x, (height, width) = 50 + number % 5, drawing.shape  # A hand trembles.
                frame[40 : 40 + height, x : x + width] = photos.as_bytes(0.1 + 0.8 * drawing)
            writer.write(cv2.cvtColor(frame, cv2.COLOR_GRAY2BGR))
    writer.release()
    draft.replace(path)
    return path
