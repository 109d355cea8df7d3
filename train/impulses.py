"""Impulses, as they reach a picture. Each function returns a damaged copy."""
from collections.abc import Callable

import cv2
import numpy as np

from .common import Array, Rng, between, chance, jpeg, normal, one_of, planes, resize, to_bytes, uniform, weighted, whole


def density_map(rng: Rng, height: int, width: int, least: float, most: float) -> Array:
    """The chance that each pixel is struck: even, or in bands, patches, fades or bursts."""
    if chance(rng, 0.68):
        density = weighted(rng, {between(rng, min(max(least, 8 / (height * width)), most), most): 10, rng.uniform(0.02, most): 8, most * rng.uniform(0.93, 1): 1})
        return np.full((1, 1, 1), density, np.float32)
    y, x = np.arange(height)[:, None], np.arange(width)[None]
    top, left, side, burst = whole(rng, 0, height - 16), whole(rng, 0, width - 16), whole(rng, 12, 80), one_of(rng, [4, 8, 8, 8, 16])
    rows, columns = (y >= top) & (y < top + side), (x >= left) & (x < left + side)
    blocks = (uniform(rng, (height // burst + 1, width // burst + 1)) < between(rng, 0.01, 0.2))[y // burst, x // burst]
    lines = (uniform(rng, (height, 1)) < between(rng, 0.01, 0.3)) * np.repeat(uniform(rng, (height, width // 64 + 1)) < 0.7, 64, 1)[:, :width]
    shapes = [rows, columns, rows & columns, rows & columns, (y < top + 8) & (x < left + 8), y % 2, y // burst % 2, x / width, blocks, blocks, blocks, lines, lines,
              (y < 3) | (x < 3) | (y >= height - 3) | (x >= width - 3)]
    return planes(np.broadcast_to(one_of(rng, shapes), (height, width)) * np.float32(min(between(rng, 0.05, 1.3), most + 0.05)))


def draws(rng: Rng, shape: tuple[int, ...], wide: bool) -> Array:
    """A uniform number for each impulse's place: a sample, a whole pixel or a small block."""
    tall, broad = one_of(rng, [(1, 2), (2, 2), (2, 2), (2, 2), (2, 1), (3, 3), (3, 3), (1, 4), (whole(rng, 4, 8),) * 2]) if wide else (1, 1)
    coarse = uniform(rng, (shape[0] // tall + 1, shape[1] // broad + 1, shape[2] if chance(rng, 0.55) else 1))
    if coarse.shape[2] > 1 and chance(rng, 0.05):
        coarse[..., np.arange(shape[2]) != whole(rng, 0, shape[2] - 1)] = 2
    return coarse.repeat(tall, 0).repeat(broad, 1)[: shape[0], : shape[1]]


def salt_pepper(rng: Rng, image: Array, salt: float, pepper: float, least: float = 1e-4, most: float = 0.99) -> Array:
    share, wide = weighted(rng, {0.5: 7, 0.0: 1.2, 1.0: 1.2, rng.uniform(0.03, 0.97): 1.2}), chance(rng, 0.08)
    draw, density = draws(rng, image.shape, wide), density_map(rng, image.shape[0], image.shape[1], least, 0.3 if wide else most)
    return np.where(draw < density * share, np.float32(salt), np.where(draw < density, np.float32(pepper), image))


def blind_pixels(rng: Rng, image: Array, value: float) -> Array:
    """Some sensors keep a lattice of pixels for calibration."""
    place = np.arange(image.shape[0] * image.shape[1]).reshape(*image.shape[:2], 1)
    return np.where(place % whole(rng, 9, 40) == 0, np.float32(value), image)


def any_value(rng: Rng, image: Array, high: float, low: float) -> Array:
    """Uniform values, heavy-tailed errors, or flipped bits."""
    struck = draws(rng, image.shape, chance(rng, 0.04)) < density_map(rng, image.shape[0], image.shape[1], 3e-3, 0.6)
    shape, kind = image.shape if chance(rng, 0.8) else struck.shape, rng.random()
    if kind < 0.12 and high == 255:
        flips = (uniform(rng, image.shape) < 8 * between(rng, 1e-3, 0.04)) << rng.integers(0, 8, image.shape)
        return (to_bytes(image) ^ flips).astype(np.float32)
    values = image + (high - low) * rng.uniform(0.25, 0.5) * normal(rng, shape) if kind < 0.22 else low + (high - low) * uniform(rng, shape)
    return np.where(struck, values.clip(low, high), image)


def smear(rng: Rng) -> Callable[[Array], Array]:
    """One way of compressing or resampling, to apply to a damaged picture and to its original."""
    kind, quality, factor = rng.random(), whole(rng, 40, 97), one_of(rng, [rng.uniform(0.55, 0.95), rng.uniform(1.05, 2.3)])
    how, angle, again = one_of(rng, [cv2.INTER_LINEAR, cv2.INTER_CUBIC]), rng.uniform(0.5, 10), chance(rng, 0.2)

    def apply(image: Array) -> Array:
        height, width = image.shape[:2]
        if kind < 0.65:
            return jpeg(image, quality)
        if kind < 0.86:
            image = resize(image, int(height * factor), int(width * factor), how)[:height, :width]
        elif kind < 0.92:
            image = planes(cv2.warpAffine(image, cv2.getRotationMatrix2D((width / 2, height / 2), angle, 1), (width, height), flags=how))
        else:  # an analogue link smears along the line
            image = planes(cv2.filter2D(image, -1, np.array([[0.2, 0.65, 0.15]], np.float32)))
        return jpeg(image, max(quality, 75)) if again else to_bytes(image).astype(np.float32)

    return apply
