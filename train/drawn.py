"""Clean 8-bit pictures of the kinds that the packages have few of. Many look like noise, and are not."""
from functools import lru_cache
from pathlib import Path

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from . import sources
from .common import Array, Rng, between, blur, chance, fractal, jpeg, normal, one_of, planes, resize, smooth_field, uniform, whole

# The letters of each script, by a part of its fonts' names.
SCRIPTS = {"Arabic": (0x628, 0x63A), "Urdu": (0x628, 0x63A), "Hebrew": (0x5D0, 0x5EA), "Thai": (0xE01, 0xE39), "Devanagari": (0x905, 0x94C),
           "Tamil": (0xBAE, 0xBB9), "Bengali": (0x995, 0x9A8), "microhei": (0x4E00, 0x6000)}
LATIN = "eeeettaaooiiinnsshrrdlcumwfgypbvkjxqz" * 2 + "ABCDEFGHIJKLMNOPRSTW0123456789...,,::;'-!?"


@lru_cache(512)
def font(path: Path, size: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(str(path), size)


def ink(rng: Rng, height: int, width: int, size: int, smooth: bool = True) -> Array:
    """The coverage of lines of type, from 0 to 1. A few lines are set, and repeated with shifts."""
    path = one_of(rng, sources.fonts())
    letters = next(([chr(c) for c in range(*span)] for name, span in SCRIPTS.items() if name in path.name), list(LATIN))
    pitch, length = int(size * rng.uniform(1.15, 2)), min(width, 24 * size)
    strip = Image.new("L", (length, 3 * pitch))
    pen = ImageDraw.Draw(strip)
    pen.fontmode = "L" if smooth else "1"
    for line in range(3):
        words = ["".join(rng.choice(letters, whole(rng, 1, 8))) for _ in range(length // (2 * size) + 1)]
        pen.text((0, line * pitch), " ".join(words) + one_of(rng, ["", "", " . . . . . . ."]), font=font(path, size), fill=255)
    lines = np.tile(np.asarray(strip), (1, width // length + 1))[:, :width]
    sheet = np.vstack([np.roll(lines, whole(rng, 0, width), 1) for _ in range(height // len(lines) + 1)])[:height]
    for _ in range(whole(rng, 0, 3)):
        top, left = whole(rng, 0, height // pitch) * pitch, whole(rng, -width, width)
        sheet[top : top + pitch * whole(rng, 1, 8), max(left, 0) :] = 0
    if chance(rng, 0.2):
        sheet[:: pitch * whole(rng, 1, 3)] = sheet[:, :: whole(rng, 40, 200)] = 255
    return planes(sheet.astype(np.float32) / 255)


def page(rng: Rng, height: int, width: int) -> Array:
    """A scan of print, grey or cut to black and white."""
    cover = blur(ink(rng, height, width, int(between(rng, 9, 64))), rng.uniform(0, 1.1))
    if chance(rng, 0.5):
        turn = cv2.getRotationMatrix2D((width / 2, height / 2), one_of(rng, [0, 0, 0, 90]) + rng.normal(0, 1), 1)
        cover = planes(cv2.warpAffine(cover, turn, (width, height)))
    if chance(rng, 0.55):
        ragged = cover * (1 + rng.uniform(0, 0.35) * blur(normal(rng, cover.shape), rng.uniform(0, 0.8)))
        return 255 * (ragged < rng.uniform(0.25, 0.6)).astype(np.float32)
    paper = rng.uniform(170, 275) + rng.uniform(0, 15) * smooth_field(rng, height, width, 120)
    sheet = paper + (rng.uniform(-20, 90) - paper) * cover + rng.uniform(0, 7) * blur(normal(rng, cover.shape), rng.uniform(0, 0.8))
    return sheet * np.array([1, 0.96, 0.85], np.float32) if chance(rng, 0.3) else sheet


def colour(rng: Rng) -> Array:
    pure = 255 * rng.integers(0, 2, 3)
    return np.asarray(one_of(rng, [pure, np.zeros(3), np.full(3, 255), np.full(3, whole(rng, 0, 255)), rng.integers(0, 256, 3)]), np.float32)


def caption(rng: Rng, image: Array) -> Array:
    """Screen text over a picture: aliased, smoothed, or smoothed for an LCD's stripes."""
    height, width, count = image.shape
    cover = ink(rng, height, width, whole(rng, 7, 18), chance(rng, 0.6))
    if count == 3 and chance(rng, 0.4):
        cover = np.dstack([cover * 0.6 + 0.4 * np.roll(cover, 1, 1), cover, cover * 0.6 + 0.4 * np.roll(cover, -1, 1)])
    if chance(rng, 0.5):
        cover[whole(rng, 10, height) :] = 0
    return image + (colour(rng)[:count] - image) * cover


def screen(rng: Rng, height: int, width: int) -> Array:
    return caption(rng, np.tile(colour(rng), (height, width, 1)))


def diagram(rng: Rng, height: int, width: int) -> Array:
    """Plots and drawings, with dotted grids, stipples, markers and hairlines."""
    sheet = np.tile(colour(rng), (height, width, 1)).astype(np.uint8)
    for _ in range(whole(rng, 1, 12)):
        shade, how = colour(rng).tolist(), one_of(rng, [cv2.LINE_8, cv2.LINE_AA])
        top, left, step, period = whole(rng, 0, height - 1), whole(rng, 0, width - 1), whole(rng, 2, 5), whole(rng, 4, 50)
        part = sheet[top : top + whole(rng, 8, height), left : left + whole(rng, 8, width)] if chance(rng, 0.6) else sheet
        shape = whole(rng, 0, 6)
        if shape == 0:
            part[::period, ::step] = part[::step, ::period] = shade
        elif shape == 1:
            part[::period, ::period] = shade
        elif shape == 2:
            part[:] = shade
        elif shape == 3:
            cv2.ellipse(sheet, (left, top), (whole(rng, 2, width), whole(rng, 2, height)), 0, 0, 360, shade, one_of(rng, [1, 1, 2, -1]), how)
        elif shape == 6:
            marker, radius = one_of(rng, [None, None, cv2.MARKER_CROSS, cv2.MARKER_TILTED_CROSS]), whole(rng, 1, 3)
            for place in rng.normal((left, top), (width / 6, height / 6), (whole(rng, 10, 300), 2)).astype(int).tolist():
                if marker is None:
                    cv2.circle(sheet, place, radius, shade, -1, cv2.LINE_AA)
                else:
                    cv2.drawMarker(sheet, place, shade, marker, 2 * radius + 2)
        else:
            xs = np.arange(0, width, step)
            curve = np.c_[xs, top + np.cumsum(rng.normal(0, between(rng, 0.3, 6), len(xs)))].astype(np.int32)
            if shape == 4:
                cv2.polylines(sheet, [curve], False, shade, 1, how)
            else:
                sheet[curve[:, 1].clip(0, height - 1), xs] = shade
    return sheet.astype(np.float32)


def barcode(rng: Rng, height: int, width: int) -> Array:
    module, margin = one_of(rng, [1, 2, 2, 2, 3, 3, 3, 4, 4, 5, 6, 8]), whole(rng, 0, min(height, width) // 4)
    tall = one_of(rng, [module, module, 3 * module, height])
    bits = (uniform(rng, (height // tall + 1, width // module + 1, 1)) < 0.5).repeat(tall, 0).repeat(module, 1)
    sheet = np.full((height, width, 1), 255, np.float32)
    sheet[margin : height - margin, margin : width - margin] = 255 * bits[: height - 2 * margin, : width - 2 * margin]
    return blur(sheet, rng.uniform(0.4, 1.2)) * rng.uniform(0.5, 0.9) + 20 if chance(rng, 0.4) else sheet


def labels(rng: Rng, height: int, width: int) -> Array:
    """A map of classes, with ragged edges and stray pixels along them."""
    count, rough = whole(rng, 2, 9), between(rng, 0.005, 0.25)
    scores = [smooth_field(rng, height, width, between(rng, 8, 150)) + rough * smooth_field(rng, height, width, between(rng, 1, 4)) for _ in range(count)]
    classes = np.argmax(np.dstack(scores), 2)
    codes = [rng.permutation(whole(rng, count, 32))[:count, None], np.linspace(0, 255, count)[:, None], np.array([colour(rng) for _ in range(count)]),
             64 * rng.integers(0, 4, (count, 3))]
    image = one_of(rng, codes)[classes].astype(np.float32)
    if chance(rng, 0.3):
        image[(classes != np.roll(classes, 1, 0)) | (classes != np.roll(classes, 1, 1))] = one_of(rng, [0, 255])
    return image


def leaves(rng: Rng, height: int, width: int) -> Array:
    """Dead leaves: gravel if they are round, and grass or fur if they are thin."""
    sheet, thin, least = np.full((2 * height, 2 * width, 3), whole(rng, 0, 120), np.uint8), chance(rng, 0.4), between(rng, 1.5, 10)
    count = min(int(height * width * 2 / least**2), 2500)
    tones = (rng.normal(rng.uniform(60, 170), rng.uniform(25, 80), (count, 1)) + rng.normal(0, rng.uniform(0, 25), (count, 3))).tolist()
    side = int(least * (count * 2) ** 0.5) + 1
    places, sizes = rng.integers(0, (min(2 * width, side), min(2 * height, side)), (count, 2)), least / rng.uniform(0.01, 1, count) ** 0.5
    ends = (places + 3 * sizes[:, None] * rng.normal(rng.normal(0, 1, 2), 0.6, (count, 2))).astype(int)
    for place, end, size, tone in zip(places.tolist(), ends.tolist(), sizes.tolist(), tones):
        if thin:
            cv2.line(sheet, place, end, tone, int(least / 2) + 1)
        else:
            cv2.circle(sheet, place, int(size), tone, -1)
    sheet = np.tile(sheet[:side, :side], (2 * height // side + 1, 2 * width // side + 1, 1))[: 2 * height, : 2 * width]
    return resize(sheet, height, width, one_of(rng, [cv2.INTER_AREA, cv2.INTER_NEAREST])).astype(np.float32) + rng.uniform(0, 12) * normal(rng, (height, width, 1))


def relief(rng: Rng, height: int, width: int) -> Array:
    """Rough ground under a low sun, or under small clouds with their shadows."""
    land = fractal(rng, height, width, rng.uniform(0.5, 1.05))
    slope = land - np.roll(land, (1, 1), (0, 1))
    image = rng.uniform(30, 160, 3).astype(np.float32) + rng.uniform(5, 40) * land + rng.uniform(0, 40) * slope / (slope.std() + 1e-6)
    if chance(rng, 0.6):
        puffs = smooth_field(rng, height, width, between(rng, 1, 4)) + rng.uniform(0.3, 1) * fractal(rng, height, width, 0.65)
        cloud = np.clip((puffs - rng.uniform(0.8, 2.5)) * rng.uniform(0.5, 3), 0, 1.5)
        image = (image * rng.uniform(0.2, 1)) * (1 - rng.uniform(0, 0.8) * np.roll(cloud, whole(rng, 1, 3), (0, 1)).clip(0, 1))
        image += cloud * rng.uniform(150, 300) * rng.uniform(one_of(rng, [0.5, 1]), 1.1, 3).astype(np.float32)
    return image


def night(rng: Rng, height: int, width: int) -> Array:
    """Stars or city lights as a screen shows them, down to one pixel wide."""
    count = int(height * width * between(rng, 3e-4, 0.08)) + 1
    stars = np.zeros((height, width, 3), np.float32)
    tints = 1 + rng.normal(0, rng.uniform(0, 0.2), (count, 1)) * np.array([1, 0, -1])
    stars[rng.integers(0, height, count), rng.integers(0, width, count)] = between(rng, 8, 90) * (rng.pareto(rng.uniform(0.9, 2.5), (count, 1)) + 0.5) * tints
    if chance(rng, 0.4):
        stars *= np.exp(rng.uniform(0.5, 1.5) * smooth_field(rng, height, width, between(rng, 10, 200)) - 0.5)
    sigma = rng.uniform(0.33, 1.1)
    stars = (blur(stars, sigma) + rng.uniform(0, 0.4) * blur(stars, 3 * sigma)) * (1 + 6 * sigma**2)
    glow = between(rng, 1, 60) * np.exp(0.6 * fractal(rng, height, width, 0.6)) * rng.uniform(0.4, 1, 3).astype(np.float32) if chance(rng, 0.7) else 0
    image = stars + glow + between(rng, 0.2, 8) * normal(rng, (height, width, 1))
    return jpeg(image, whole(rng, 60, 97)) if chance(rng, 0.3) else image


def strokes(rng: Rng, height: int, width: int) -> Array:
    """Handwriting and sketches."""
    sheet = np.zeros((height, width), np.uint8)
    for _ in range(whole(rng, 1, 2 + height * width // 1500)):
        heading = np.cumsum(rng.normal(0, rng.uniform(0.1, 0.7), whole(rng, 3, 50))) + rng.uniform(0, 7)
        path = rng.uniform(0, (width, height)) + 1.5 * np.cumsum(np.c_[np.cos(heading), np.sin(heading)], 0)
        cv2.polylines(sheet, [(16 * path).astype(np.int32)], False, whole(rng, 150, 255), one_of(rng, [1, 1, 2]), cv2.LINE_AA, 4)
    image = planes(sheet).astype(np.float32)
    return image if chance(rng, 0.3) else rng.uniform(190, 260) - image * rng.uniform(0.5, 1)


def pixel_art(rng: Rng, height: int, width: int) -> Array:
    """A game's tile: a few shades at random, with some accents."""
    shades = rng.uniform(30, 220, 3) * (1 + rng.normal(0, rng.uniform(0.04, 0.25), (whole(rng, 2, 7), 1)))
    field = fractal(rng, height, width, rng.uniform(0.8, 2))[..., 0]
    image = shades[np.clip((field + 2) * len(shades) / 4, 0, len(shades) - 1).astype(int)].astype(np.float32)
    if chance(rng, 0.5):
        image[smooth_field(rng, height, width, rng.uniform(1.5, 3))[..., 0] > rng.uniform(0.8, 1.8)] = rng.uniform(10, 245, 3)
    return image
