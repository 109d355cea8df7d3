"""What is done to pictures, and adds no impulses."""
import cv2
import numpy as np
from PIL import Image

from . import drawn
from .common import Array, Rng, between, blur, chance, grey, jpeg, normal, one_of, planes, resize, to_bytes, uniform, whole


def sharpen(rng: Rng, image: Array) -> Array:
    return image + between(rng, 0.3, 3) * (image - blur(image, rng.uniform(0.6, 2)))


def develop(rng: Rng, image: Array) -> Array:
    """A camera or a scanner sharpens its own grain too."""
    return sharpen(rng, image + one_of(rng, [0, between(rng, 1, 7)]) * normal(rng, (*image.shape[:2], 1)))


def grain(rng: Rng, image: Array) -> Array:
    noise = blur(normal(rng, image.shape if chance(rng, 0.5) else (*image.shape[:2], 1)), one_of(rng, [0, 0, 0.5, 0.8]))
    strength = np.sqrt(image.clip(0) / 128) if chance(rng, 0.3) else 1
    return image + between(rng, 1.5, 35) * strength * noise / (noise.std() + 1e-6)


def speckle(rng: Rng, image: Array) -> Array:
    """The multiplicative noise of radar and ultrasound."""
    looks = one_of(rng, [1, 1, 2, 4, 10])
    noise = blur(rng.gamma(looks, 1 / looks, (*image.shape[:2], 1)).astype(np.float32), one_of(rng, [0, 0.5, 0.8]))
    return grey(image) * rng.uniform(0.3, 1) * noise ** one_of(rng, [0.5, 0.5, 1])


def tone(rng: Rng, image: Array) -> Array:
    """Darkens, fades, or clips the ends."""
    if chance(rng, 0.3):
        return image * between(rng, 0.1, 0.8)
    return (image - 128) * between(rng, 0.6, 2.5) + 128 + rng.normal(0, 25)


def ordered(rng: Rng, height: int, width: int) -> Array:
    """Thresholds from 0 to 1: Bayer's matrix, or a screen of round dots."""
    y, x = np.indices((height, width), np.float32)
    if chance(rng, 0.5):
        matrix = np.zeros((1, 1), np.float32)
        for _ in range(whole(rng, 1, 3)):
            matrix = np.block([[4 * matrix, 4 * matrix + 2], [4 * matrix + 3, 4 * matrix + 1]])
        return planes((matrix[y.astype(int) % len(matrix), x.astype(int) % len(matrix)] + 0.5) / matrix.size)
    angle, pitch = one_of(rng, [0, 0.785, 0.785, 0.26]), 2 * np.pi / rng.uniform(3, 10)
    u, v = x * np.cos(angle) + y * np.sin(angle), y * np.cos(angle) - x * np.sin(angle)
    return planes(0.5 + (np.cos(pitch * u) + np.cos(pitch * v)) / 4.01).astype(np.float32)


def halftone(rng: Rng, image: Array) -> Array:
    source = grey(image) if chance(rng, 0.8) else image
    if chance(rng, 0.45):
        dots = np.dstack([np.asarray(Image.fromarray(to_bytes(source[..., c])).convert("1")) for c in range(source.shape[2])]).astype(np.float32)
    else:
        steps = one_of(rng, [1, 1, 1, 3, 5])
        dots = np.floor(source.clip(0, 255) / 255 * steps + ordered(rng, *image.shape[:2])) / steps
    if chance(rng, 0.25):  # printed, and scanned again
        dots = blur(dots, rng.uniform(0.5, 1)) + rng.uniform(0, 0.08) * normal(rng, dots.shape)
        dots = (dots > 0.5).astype(np.float32) if chance(rng, 0.5) else dots
    return 255 * dots


def palette(rng: Rng, image: Array) -> Array:
    rgb = Image.fromarray(to_bytes(np.broadcast_to(image, (*image.shape[:2], 3))))
    if chance(rng, 0.3):
        reduced = rgb.convert("P")
    else:
        reduced = rgb.quantize(palette=rgb.quantize(int(between(rng, 4, 128)), Image.Quantize.FASTOCTREE), dither=Image.Dither(3 * whole(rng, 0, 1)))
    return np.asarray(reduced.convert("RGB"), np.float32)[..., : image.shape[2]]


def binarise(rng: Rng, image: Array) -> Array:
    plain = blur(grey(image), rng.uniform(0.4, 1.2))
    if chance(rng, 0.25):
        return planes(cv2.Canny(to_bytes(plain), 60, whole(rng, 80, 300))).astype(np.float32)
    return 255 * (plain > np.quantile(plain[::3, ::3], rng.uniform(0.1, 0.9))).astype(np.float32)


def enlarge(rng: Rng, image: Array) -> Array:
    factor, (height, width) = one_of(rng, [2, 2, 3, rng.uniform(1.2, 4)]), image.shape[:2]
    how = one_of(rng, [cv2.INTER_NEAREST, cv2.INTER_LINEAR, cv2.INTER_CUBIC])
    return resize(image[: int(height / factor) + 1, : int(width / factor) + 1], height, width, how)


def restored(rng: Rng, image: Array) -> Array:
    """Roughly what the program leaves, which it looks at again for its advice."""
    kept = (uniform(rng, image.shape) > rng.uniform(0.2, 0.95)).astype(np.float32)
    sigma = 0.6 / np.sqrt(kept.mean() + 0.01)
    fill = (blur(image * kept, sigma) + 1e-4 * blur(image, 3)) / (blur(kept, sigma) + 1e-4)
    for _ in range(4):
        fill = blur(np.where(kept > 0, image, fill), 0.7)
    return np.where(kept > 0, image, fill)


def margin(rng: Rng, image: Array) -> Array:
    """A plain border or a frame, or the empty corners of a scene that was turned."""
    (height, width), shade = image.shape[:2], one_of(rng, [0, 0, 255, whole(rng, 0, 255)])
    y, x = np.indices((height, width))
    inside = np.minimum(np.minimum(y, height - 1 - y), np.minimum(x, width - 1 - x)) >= int(between(rng, 1, min(height, width) / 5 + 2))
    return np.where(planes(inside if chance(rng, 0.6) else x + rng.uniform(0.2, 2) * y > width / 3), image, np.float32(shade))


def compress(rng: Rng, image: Array) -> Array:
    return jpeg(image, whole(rng, 30, 97))


# Each in its order, with its chance for a picture of continuous tone, and for any other.
TREATMENTS = [(enlarge, 0.06, 0.06), (tone, 0.25, 0.05), (develop, 0.18, 0.04), (drawn.caption, 0.05, 0.02), (speckle, 0.025, 0), (halftone, 0.04, 0.02),
              (binarise, 0.02, 0.015), (restored, 0.04, 0.02), (palette, 0.04, 0.05), (grain, 0.2, 0.03), (margin, 0.06, 0.03), (compress, 0.3, 0.1)]
# A picture gets one of these at most. Two of them make what anyone would call impulse noise.
ROUGH = {speckle, halftone, binarise, restored, palette, grain}


def treat(rng: Rng, image: Array, continuous: bool) -> Array:
    barred: set[object] = set()
    for treatment, *chances in TREATMENTS:
        if treatment not in barred and chance(rng, chances[not continuous]):
            image = treatment(rng, np.ascontiguousarray(image, np.float32))
            if treatment in ROUGH:
                barred.update(ROUGH)
    return to_bytes(image).astype(np.float32)
