"""Draws codes, and photographs them badly. Pictures run from 0 (ink) to 1 (paper) until `shoot`.

QR codes and bars come from encoders other than the decoder's own.
"""

import barcode
import cv2
import numpy as np
import qrcode
import zxingcpp


def qr(text, module_px=6, level=qrcode.ERROR_CORRECT_M):
    code = qrcode.QRCode(border=0, error_correction=level)
    code.add_data(text)
    return enlarge(1 - np.array(code.get_matrix(), np.float32), module_px)


def data_matrix(text, module_px=6, **options):
    code = zxingcpp.create_barcode(text, zxingcpp.BarcodeFormat.DataMatrix, **options)
    modules = np.array(code.to_image(add_quiet_zones=False), np.float32) / 255
    return enlarge(modules, module_px)


def bars(text, module_px=3, kind="ean13"):
    modules = np.array([bit == "0" for bit in barcode.get(kind, text).build()[0]], np.float32)
    return enlarge(np.tile(modules, (45, 1)), module_px)


def enlarge(modules, module_px):
    return modules.repeat(module_px, axis=0).repeat(module_px, axis=1)


def on_paper(picture, margin_px=40):
    return np.pad(picture, margin_px, constant_values=1)


def as_bytes(picture):
    return np.clip(picture * 255, 0, 255).astype(np.uint8)


def blur(picture, sigma_px):
    return cv2.GaussianBlur(picture, (0, 0), sigma_px)


def clouds(rng, shape, size_px):
    """Smooth noise of unit spread, with features about `size_px` across."""
    coarse = rng.standard_normal([int(side / size_px) + 2 for side in shape]).astype(np.float32)
    return cv2.resize(coarse, shape[::-1], interpolation=cv2.INTER_CUBIC)


def fade(rng, paper, amount):
    """Thermal print with cold dots, weak columns and a dead one here and there."""
    ink = 1 - paper
    # A dot is colder where its neighbours, above all the one printed before it, are off.
    heat = 0.5 * blur(ink, 1.2) + 0.5 * np.roll(blur(ink, 1), 1, axis=0)
    heat += 0.16 * clouds(rng, ink.shape, 1.5) + 0.07 * clouds(rng, ink.shape, 90)
    heat += 0.07 * clouds(rng, (1, ink.shape[1]), 3)
    ink = ink * np.clip((heat - 0.8 * amount) * 4 + 0.5, 0, 1)
    ink[:, rng.random(ink.shape[1]) < 0.025 * amount] = 0
    return 1 - ink * (1 - 0.6 * amount)


def crumple(rng, paper, depth_px, size_px=70):
    y, x = np.indices(paper.shape, np.float32)
    dx, dy = (clouds(rng, paper.shape, size_px) for _ in range(2))
    moved = cv2.remap(paper, x + depth_px * dx, y + depth_px * dy, cv2.INTER_LINEAR, borderValue=1)
    return moved * np.clip(0.9 + 0.025 * depth_px * dx, 0.5, 1)


def curl(paper, arc_rad, sag=0.15):
    """Wraps the paper round an upright cylinder, seen a little from above."""
    height, width = paper.shape
    y, x = np.indices(paper.shape, np.float32)
    angle = np.arcsin((2 * x / width - 1) * np.sin(arc_rad / 2))
    drop = sag * width / arc_rad * (np.cos(angle) - np.cos(arc_rad / 2))
    y = (y - height / 2) * (1 + 0.15 * (1 - np.cos(angle))) + height / 2 - drop
    x = (angle / arc_rad + 0.5) * width
    return cv2.remap(paper, np.float32(x), np.float32(y), cv2.INTER_LINEAR, borderValue=1)


def glare(rng, paper, radius):
    """A highlight of `radius` paper widths, which burns out at its middle."""
    y, x = np.indices(paper.shape, np.float32) / paper.shape[1]
    at_x, at_y = rng.uniform(0.25, 0.75, 2) * (1, paper.shape[0] / paper.shape[1])
    shine = np.exp(-((x - at_x) ** 2 + (y - at_y) ** 2) / radius**2)
    return np.float32(np.minimum(0.75 * paper + 1.15 * shine, 1.1))


def shadow(rng, paper, depth):
    edge = np.tanh(clouds(rng, paper.shape, paper.shape[1] / 2.5) * rng.uniform(4, 30))
    return paper * (1 - depth * (edge + 1) / 2)


def shoot(rng, paper, size, *, fill=0.8, tilt_deg=10, turn_deg=8, blur_px=0.8, noise=3):
    """A JPEG-worn photo of `size` (width, height), with the paper on a table."""
    height, width = paper.shape
    outline = np.float32([(0, 0), (width, 0), (width, height), (0, height)])
    heading = rng.uniform(0, 2 * np.pi)
    tilt = cv2.Rodrigues(np.radians(tilt_deg) * np.array([np.cos(heading), np.sin(heading), 0]))[0]
    turn = cv2.Rodrigues(np.array([0, 0, np.radians(turn_deg)]))[0]
    space = (outline - (width / 2, height / 2)) @ (turn @ tilt)[:, :2].T
    seen = space[:, :2] / (space[:, 2:] + 1.8 * max(paper.shape))
    seen -= seen.min(axis=0)
    seen *= fill * (size / seen.max(axis=0)).min()
    seen += (size - seen.max(axis=0)) * rng.uniform(0.1, 0.9, 2)
    reduction = (paper.size / cv2.contourArea(np.float32(seen))) ** 0.5
    view = cv2.getPerspectiveTransform(outline, np.float32(seen))
    shape = size[::-1]
    photo = 0.35 + 0.05 * clouds(rng, shape, 25)
    lit = 0.12 + 0.76 * blur(np.float32(paper), 0.4 * reduction)
    cv2.warpPerspective(lit, view, size, photo, borderMode=cv2.BORDER_TRANSPARENT)
    photo = blur(photo, blur_px) * (0.85 + 0.08 * clouds(rng, shape, max(size) / 2))
    photo += noise / 255 * rng.standard_normal(shape, np.float32)
    jpeg = cv2.imencode(".jpg", as_bytes(photo), (cv2.IMWRITE_JPEG_QUALITY, 80))[1]
    return cv2.imdecode(jpeg, cv2.IMREAD_GRAYSCALE)
