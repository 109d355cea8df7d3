"""Faults that go one way: spots, rays, dust and lines."""
import cv2
import numpy as np

from .common import Array, Rng, between, blur, chance, normal, one_of, planes, smooth_field, uniform, whole


def spots(rng: Rng, height: int, width: int) -> Array:
    """The heights of hot or dead pixels, of about 1. Some come in clusters, or have spread a little."""
    count = max(int(height * width * between(rng, 3e-5, 6e-3)), whole(rng, 3, 8))
    field = np.zeros((height + 1, width + 1, 1), np.float32)
    y, x, heights = rng.integers(0, height, count), rng.integers(0, width, count), rng.lognormal(0, rng.uniform(0.2, 1), (count, 1))
    for dy, dx in ((1, 1), (0, 1), (1, 0)):
        field[y + dy, x + dx] = heights * (rng.random((count, 1)) < one_of(rng, [0, 0, 0.05, 0.3])) * rng.uniform(0.2, 1, (count, 1))
    field[y, x] = heights
    return blur(field[:height, :width], one_of(rng, [0, 0, 0, 0.35, 0.45]))


def demosaiced(rng: Rng, field: Array) -> Array:
    """Spots as a colour camera leaves them: each in one primary, with some of it in the brightness."""
    primary = rng.integers(0, 3, field.shape) == np.arange(3)
    return 1.8 * blur(field * primary, rng.uniform(0.5, 0.8)) + rng.uniform(0.2, 1.5) * blur(field, 0.5)


def rays(rng: Rng, height: int, width: int) -> Array:
    """Hits and tracks of about unit height, with or without diffusion."""
    field, tracks, reach = np.zeros((height, width), np.float32), rng.uniform(0.4, 0.9), between(rng, 2.5, 9)
    for _ in range(min(max(int(height * width * between(rng, 4e-5, 2e-3)), 4), 250)):
        start = rng.integers(0, (width, height))
        end = start + (rng.normal(0, reach, 2) * chance(rng, tracks)).astype(int)
        cv2.line(field, start.tolist(), end.tolist(), float(rng.lognormal(0, 0.7)), 1, one_of(rng, [cv2.LINE_4, cv2.LINE_8]))
    return blur(planes(field * (0.5 + uniform(rng, field.shape))), one_of(rng, [0, 0.35, 0.45]))


def particle(rng: Rng, sheet: Array, centre: Array, radius: float, opacity: float) -> None:
    """An irregular blob, on a sheet of twice the resolution."""
    angles = np.linspace(0, 2 * np.pi, whole(rng, 5, 12), endpoint=False)
    outline = np.c_[np.cos(angles) * between(rng, 1, 2.2), np.sin(angles)] * rng.lognormal(0, rng.uniform(0.05, 0.4), (len(angles), 1))
    turn = rng.uniform(0, np.pi)
    corners = centre + radius * outline @ np.array([[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]])
    cv2.fillPoly(sheet, [(32 * corners).astype(np.int32)], int(255 * opacity), cv2.LINE_AA, 4)


def fibre(rng: Rng, sheet: Array, start: Array, length: float, thickness: float, opacity: float) -> None:
    """A hair, a curl of lint or a short scratch."""
    steps = int(length / 1.5) + 2
    bends = blur(normal(rng, (1, steps)), 2)[0] * between(rng, 0.03, 0.9) + rng.normal(0, 1 / steps)
    heading = rng.uniform(0, 7) + np.cumsum(bends)
    path = start + 1.5 * np.cumsum(np.c_[np.cos(heading), np.sin(heading)], 0)
    cv2.polylines(sheet, [(32 * path).astype(np.int32)], False, int(255 * opacity), max(round(2 * thickness), 1), cv2.LINE_AA, 4)


def dust(rng: Rng, height: int, width: int, scale: float) -> Array:
    """The opacity of dust and hairs. `scale` is 1 for a print at 300 dpi, and about 4 for film at 4000."""
    sheet, hairy, faintest = np.zeros((2 * height, 2 * width), np.uint8), between(rng, 0.02, 0.4), rng.uniform(0.15, 0.95)
    centre = np.zeros(2)
    for i in range(min(max(int(height * width * between(rng, 1e-4, 8e-3) / scale**1.5), 4), 400)):
        centre = centre + rng.normal(0, 6 * scale, 2) if i and chance(rng, 0.15) else rng.uniform(0, (width, height))
        if chance(rng, hairy):
            fibre(rng, sheet, centre, scale * between(rng, 4, 90), between(rng, 0.4, 1.5) * scale**0.7, rng.uniform(faintest, 1))
        else:
            particle(rng, sheet, centre, min(scale * 0.7 * rng.lognormal(0, 0.65), 16), rng.uniform(faintest, 1))
    opacity = planes(cv2.resize(sheet, (width, height), interpolation=cv2.INTER_AREA)).astype(np.float32) / 255
    opacity *= np.clip(1 + rng.uniform(0, 0.2) * smooth_field(rng, height, width, 3 * scale), 0.4, 1)
    return blur(opacity, rng.uniform(0.2, 0.6) * scale**0.8)


def dirt(rng: Rng, height: int, width: int) -> Array:
    """Where a page has specks, most of them tiny."""
    field = np.zeros((height + 3, width + 3, 1), bool)
    count = max(int(height * width * between(rng, 5e-5, 3e-3)), 8)
    y, x, sizes = rng.integers(0, height, count), rng.integers(0, width, count), rng.geometric(rng.uniform(0.35, 0.7), count).clip(1, 4)
    for dy in range(4):
        for dx in range(4):
            inside = (max(dy, dx) < sizes) & ((rng.random(count) < 0.7) | (dy + dx == 0))
            field[y[inside] + dy, x[inside] + dx] = True
    return field[:height, :width]


def lines(rng: Rng, image: Array, high: float, low: float, unit: Array | float) -> Array:
    """Rows or columns that are stuck, offset or scratched, or dropouts along them. `unit` is an offset that just shows."""
    out, turned, kind = image.copy(), chance(rng, 0.5), one_of(rng, ["stuck", "stuck", "offset", "offset", "dropouts"])
    view, units = (v.swapaxes(0, 1) if turned else v for v in (out, np.broadcast_to(unit, out.shape)))
    count, length = view.shape[:2]
    value = one_of(rng, [high, low])
    for _ in range(whole(rng, 5, 60) if kind == "dropouts" else int(between(rng, 1, 10))):
        first, start = whole(rng, 2, count - 4), whole(rng, 0, length // 2) * chance(rng, 0.3)
        part = np.s_[first : first + one_of(rng, [1, 1, 1, 1, 2, 3]), start:]
        if kind == "dropouts":
            start = whole(rng, 0, length - 8)
            view[first, start : start + whole(rng, 6, 60)] = value + (high + low - 2 * value) * rng.uniform(0, 0.12)
        elif kind == "stuck":
            view[part] = value
        else:
            view[part] += one_of(rng, [-1, 1, 1]) * between(rng, 1, 5) * units[part]
    return out
