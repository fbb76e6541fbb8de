"""Filters that each undo one kind of harm. They keep a picture's size, except `resized`."""

import cv2
import numpy as np

from drivers.imaging.codes import Image


def resized(image: Image, scale: float) -> Image:
    size = [max(1, round(side * scale)) for side in image.shape[::-1]]
    method = cv2.INTER_AREA if scale < 1 else cv2.INTER_CUBIC
    return cv2.resize(image, size, interpolation=method)


def unchanged(image: Image) -> Image:
    return image


def smoothed(image: Image) -> Image:
    """Sensor noise, and the grain of thermal dots."""
    return cv2.GaussianBlur(image, (3, 3), 0)


def thickened(image: Image) -> Image:
    """Faded thermal print: grows the dots until they join, and bridges dead columns."""
    return smoothed(cv2.erode(image, np.ones((3, 3), np.uint8)))


def sharpened(image: Image) -> Image:
    """Poor focus."""
    return cv2.addWeighted(image, 3, cv2.GaussianBlur(image, (0, 0), 2), -2, 0)


def evened(image: Image) -> Image:
    """Shadow and weak contrast: divides by the brightness of the nearby paper."""
    image = smoothed(image)
    paper = cv2.morphologyEx(image, cv2.MORPH_CLOSE, np.ones((25, 25), np.uint8))
    flat = cv2.divide(image, paper, scale=255)
    return cv2.normalize(flat, flat, 0, 255, cv2.NORM_MINMAX)


def inverted(image: Image) -> Image:
    """Light print on a dark ground, as on phone screens and bottle caps."""
    return cv2.bitwise_not(image)
