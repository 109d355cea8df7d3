"""Clean frames of instruments, in counts."""
import cv2
import numpy as np

from .common import Array, Rng, between, blur, chance, fractal, grey, normal, one_of, planes, smooth_field, uniform, whole


def points(rng: Rng, height: int, width: int, density: float, flux: float, fwhm: float) -> Array:
    """Sources of many brightnesses, anywhere between the pixels."""
    count = min(int(height * width * density) + 1, 600)
    sigma, fluxes = np.sqrt((fwhm / 2.355) ** 2 + 1 / 12), flux * rng.lognormal(0, rng.uniform(0.8, 1.8), (count, 1))
    crowded = chance(rng, 0.2)

    def profiles(length: int) -> Array:
        centres = rng.normal(length / 2, length / 8, (count, 1)) if crowded else rng.uniform(0, length, (count, 1))
        return np.exp(-0.5 * np.minimum(((np.arange(length) - centres) / sigma) ** 2, 60)).astype(np.float32) / (2.507 * sigma)

    return planes((profiles(height) * fluxes.astype(np.float32)).T @ profiles(width))


def bleed(rng: Rng, light: Array) -> Array:
    """Full wells overflow along their columns, and fill them to about one level."""
    well = between(rng, 2e4, 9e4)
    for x in np.flatnonzero(light.max((0, 2)) > well):
        column = light[:, x, 0]
        centre, reach = int(column.argmax()), min((column - well).clip(0).sum() / well / 2, 300)
        trail = np.clip((column > well).sum() / 2 + reach - abs(np.arange(len(column)) - centre - rng.uniform(-0.5, 0.5)), 0, 1)
        column[:] = np.minimum(column + well * trail, well * (1 + one_of(rng, [0, 0.02]) * rng.normal(size=len(column))))
    return light


def sky(rng: Rng, height: int, width: int, _: Array) -> Array:
    """Stars with wings and sometimes spikes, over a nebula."""
    bright = chance(rng, 0.25)
    stars = points(rng, height, width, between(rng, 1e-4, 3e-3 if bright else 2e-2), between(rng, 2e4, 4e5) if bright else between(rng, 300, 2e4), between(rng, 1.4, one_of(rng, [2.4, 6])))
    light = stars + rng.uniform(0, 0.4) * blur(stars, rng.uniform(1.5, 5)) + between(rng, 5, 3000) * np.exp(between(rng, 0.003, 0.5) * fractal(rng, height, width, 0.5))
    if chance(rng, 0.25):
        y, x = np.indices((41, 41)) - 20
        angle = one_of(rng, [0, np.pi / 4, rng.uniform(0, np.pi)])
        off = np.minimum(abs(x * np.cos(angle) + y * np.sin(angle)), abs(y * np.cos(angle) - x * np.sin(angle)))
        ring = np.exp(-2 * (np.hypot(x, y) - rng.uniform(2, 4)) ** 2) * rng.uniform(0, 0.01) * rng.uniform(0.3, 1, off.shape)
        light += planes(cv2.filter2D(stars, -1, (ring + np.exp(-2 * off**2) * 0.02 / (9 + x * x + y * y)).astype(np.float32), borderType=cv2.BORDER_CONSTANT))
    return bleed(rng, light) if bright else light


def spectrum(rng: Rng, height: int, width: int, _: Array) -> Array:
    """Tilted and curved orders, with lines across them."""
    y, x = np.indices((height, width), np.float32)
    pitch, fwhm = between(rng, 6, 2 * height + 8), between(rng, 1.1, 8)
    order, across = np.divmod(y + rng.normal(0, 0.1) * x + rng.normal(0, 2e-4) * x * x + rng.uniform(0, pitch), pitch)
    across -= pitch / 2
    profile = np.exp(-np.minimum(0.69 * abs(2 * across / fwhm) ** one_of(rng, [2, 2, 4]), 30))
    lines = blur(((uniform(rng, (1, 4 * width)) < between(rng, 0.003, 0.03)) * rng.lognormal(1.4, 1, (1, 4 * width))).astype(np.float32), 4 * rng.uniform(0.75, 2))
    shifts = (4 * (x + rng.normal(0, 0.03) * y)).astype(int)
    slit, own = lines[0, shifts % (4 * width)], lines[0, (shifts + 397 * order.astype(int)) % (4 * width)]
    along = one_of(rng, [np.exp(-3 * own), np.exp(-0.3 * own), 0.02 + 5 * own * (fwhm > 1.7)])
    return planes(between(rng, 30, 2e4) * profile * along + between(rng, 2, 300) * (1 + whole(rng, 0, 1) * 20 * slit))


def cells(rng: Rng, height: int, width: int, _: Array) -> Array:
    """Fluorescent nuclei, some with foci."""
    bodies = blur((smooth_field(rng, height, width, between(rng, 5, 30)) > rng.uniform(0.3, 1.5)).astype(np.float32), rng.uniform(0.8, 2.5))
    foci = points(rng, height, width, 0.005, between(rng, 0.1, 10), between(rng, 1.8, 4))
    return between(rng, 20, 5000) * (between(rng, 0.01, 0.3) + bodies * (np.exp(0.3 * fractal(rng, height, width, 0.8)) + foci))


def radiograph(rng: Rng, height: int, width: int, photo: Array) -> Array:
    return between(rng, 100, 5e4) * (blur(grey(photo), rng.uniform(0.5, 2.5)).clip(0) / 255 + 0.01) ** rng.uniform(1, 2.5)


def counts(rng: Rng, height: int, width: int, photo: Array) -> Array:
    """So few ions or photons that each shows, and some come in clumps."""
    y, x = np.indices((height, width))
    rings = planes(np.sin(np.hypot(y + rng.normal(0, height), x + rng.normal(0, width)) / rng.uniform(3, 20)) ** 40 + 0.03)
    rate = one_of(rng, [rings, cells(rng, height, width, photo), radiograph(rng, height, width, photo)])
    clumps = rng.gamma(shape := between(rng, 0.3, 30), 1 / shape, rate.shape)
    return rate / (rate.mean() + 1e-9) * between(rng, 0.01, 8) * clumps + whole(rng, 0, 1) * points(rng, height, width, 1e-3, 10, rng.uniform(0.8, 2)) * rings


def frame(rng: Rng, photo: Array) -> tuple[Array, Array]:
    """A frame of a photograph's size, and the deviation of its noise at each sample."""
    height, width = photo.shape[:2]
    scene = one_of(rng, [sky, sky, sky, spectrum, cells, radiograph, radiograph, counts, counts])
    light = scene(rng, height, width, photo).clip(0, 1e7).astype(np.float32)
    if scene is counts:
        image = rng.poisson(light).astype(np.float32)
        image *= rng.uniform(0.7, 1.3, image.shape) if chance(rng, 0.3) else 1
        return image, 3 * np.sqrt(blur(light, 2) + 2)
    if chance(rng, 0.05):
        light = 0 * light + rng.uniform(1, 30)  # a dark frame
    if chance(rng, 0.08):
        light *= planes(np.tile([[rng.uniform(0.4, 0.9), 1], [1, rng.uniform(0.3, 0.8)]], (height, width))[:height, :width])  # a colour mosaic
    return expose(rng, light)


def expose(rng: Rng, light: Array) -> tuple[Array, Array]:
    """Adds shot and read noise, and returns the counts with that noise's deviation."""
    light = light.clip(0, 1e7).astype(np.float32)
    read, gain = between(rng, 1, 20), between(rng, 0.3, 4)
    deviation = np.sqrt(light + read**2 + (between(rng, 1e-3, 0.015) * light) ** 2)
    noise = blur(normal(rng, light.shape), one_of(rng, [0, 0, 0, 0.5, 0.7]))
    banding = rng.uniform(0, 0.3) * read * normal(rng, one_of(rng, [light[:1].shape, light[:, :1].shape]))
    image = (light + deviation * noise / (noise.std() + 1e-6) + banding) * gain + one_of(rng, [0, 100, 1000])
    return image.astype(np.float32), (gain * deviation).astype(np.float32)
