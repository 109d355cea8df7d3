"""Makes one picture for training: a clean scene, some damage or none, and the truth about each sample."""
from dataclasses import dataclass, field

import cv2
import numpy as np

from . import defects, drawn, impulses, sensor, sources, treatments
from .common import Array, Rng, between, blur, chance, grey, jpeg, one_of, planes, resize, to_bytes, weighted, whole

# The network's outputs, in the order of classify.Kind.
KINDS = ["impulses", "salt", "pepper", "random", "smeared", "hot", "dead", "cosmic", "specks", "lines"]
IMPULSES, DEFECTS = KINDS[1:5], KINDS[5:]

# How often each kind of scene comes up. Those that are no function are kinds of packages.tsv.
SCENES = {"photo": 22, "painting": 1.5, "object": 5, "texture": 9, "science": 4, "screen": 9, "drawing": 3, "sprite": 10, "labels": 1, "sensor": 15,
          "page": 7, "drawn screen": 1.5, "diagram": 2, "barcode": 1.5, "drawn labels": 3, "leaves": 2, "relief": 2.5, "night": 4.5, "strokes": 1, "pixel art": 1}
DRAWN = {"page": drawn.page, "drawn screen": drawn.screen, "diagram": drawn.diagram, "barcode": drawn.barcode, "drawn labels": drawn.labels,
         "leaves": drawn.leaves, "relief": drawn.relief, "night": drawn.night, "strokes": drawn.strokes, "pixel art": drawn.pixel_art}
CONTINUOUS = {"photo", "painting", "object", "texture", "science", "leaves", "relief"}

# A change shows from so many grey levels, deviations of a sensor's noise, or times the picture's own roughness.
SHOWS, SHOWS_DEVIATIONS, SHOWS_ROUGHNESS = 32, 7, 6


@dataclass
class Example:
    scene: str
    image: Array
    # The largest value of its type: 255, 65535, or 0 for floats.
    top: int = 255
    outside: Array | None = None
    # For each kind, how far each sample was moved. From 1 it shows.
    damage: dict[str, Array] = field(default_factory=dict)
    # The kinds for which neither answer is wrong.
    moot: set[str] = field(default_factory=set)

    def change(self, kind: str, image: Array, shows: Array | float, before: Array | None = None) -> None:
        self.damage[kind], self.image = abs(image - (self.image if before is None else before)) / shows, image


def size(rng: Rng) -> tuple[int, int]:
    if chance(rng, 0.01):
        return one_of(rng, [(whole(rng, 1, 15), whole(rng, 40, 500)), (whole(rng, 40, 500), whole(rng, 1, 15)), (whole(rng, 6, 15), whole(rng, 6, 15))])
    side = between(rng, *weighted(rng, {(16, 48): 14, (48, 128): 22, (128, 300): 42, (300, 560): 19, (560, 1000): 3}))
    return max(int(side * rng.uniform(0.7, 1.1)), 16), int(side)


def crop(rng: Rng, source: Array, height: int, width: int, shrink: float) -> Array:
    """A part of a picture, made up to `shrink` times smaller, and flipped or turned."""
    shrink = max(min(shrink, source.shape[0] / height, source.shape[1] / width), 1)
    tall, broad = int(height * shrink), int(width * shrink)
    top, left = whole(rng, 0, source.shape[0] - tall), whole(rng, 0, source.shape[1] - broad)
    part = source[top : top + tall, left : left + broad]
    if shrink > 1:
        # Cheap resizing aliases, and many pictures have been through it.
        rough = one_of(rng, [1, 1.5, 2, 2, 3])
        part = resize(part, int(height * min(rough, shrink)), int(width * min(rough, shrink)), cv2.INTER_LINEAR)
        part = resize(part, height, width)
    return part[:, :: one_of(rng, [1, -1])].astype(np.float32)


def telling_crop(rng: Rng, source: Array, height: int, width: int, shrink: float) -> Array:
    """The busier of two crops, since much of a wallpaper or a screenshot is blank."""
    return max((crop(rng, source, height, width, shrink) for _ in range(2)), key=lambda part: abs(np.diff(part[::8], axis=1)).mean() if part.shape[1] > 1 else 0)


def photograph(rng: Rng, use: str, height: int, width: int) -> Array:
    """Part of a photograph. The packages have few, so some get other colours, or cut-out objects laid on them."""
    pictures = sources.pictures(use)
    image = telling_crop(rng, one_of(rng, pictures["photo"]), height, width, between(rng, 0.8, 12 if height > 48 else 60))[..., :3]
    if chance(rng, 0.3):
        image = image[..., rng.permutation(image.shape[2])]
    for _ in range(whole(rng, 1, 10) if "object" in pictures and chance(rng, 0.35) else 0):
        source = one_of(rng, pictures["object"])
        factor = min(between(rng, 0.15, 1.2) * max(height, width) / max(source.shape), 1)
        thing = resize(source, int(source.shape[0] * factor), int(source.shape[1] * factor))
        part = image[whole(rng, 0, height * 3 // 4) :, whole(rng, 0, width * 3 // 4) :][: thing.shape[0], : thing.shape[1]]
        thing = thing[: part.shape[0], : part.shape[1]].astype(np.float32)
        part += (thing[..., 3:] / 255 if thing.shape[2] == 4 else 1) * (thing[..., : min(part.shape[2], thing.shape[2])] - part)
    return np.ascontiguousarray(image)


def clean(rng: Rng, use: str, scene: str) -> Example:
    """An 8-bit picture with no noise."""
    height, width = size(rng)
    if scene in DRAWN:
        image = DRAWN[scene](rng, max(min(height, 640), 16), max(min(width, 640), 16))[:height, :width]
    elif scene == "photo":
        image = photograph(rng, use, height, width)
    else:
        source = one_of(rng, sources.pictures(use)[scene])
        if chance(rng, 0.5 if scene == "object" else 0.05):  # a thumbnail
            tall, broad = (max(16, side * 30 // max(source.shape)) for side in source.shape[:2])
            source = resize(source, tall, broad, one_of(rng, [cv2.INTER_AREA, cv2.INTER_LINEAR]))
        image = telling_crop(rng, source, height, width, between(rng, 1, 4) if chance(rng, 0.2) else 1)
    outside = None
    if image.shape[2] == 4:
        image, opacity = image[..., :3], image[..., 3:] / 255
        if chance(rng, 0.35) and opacity.any():
            outside = opacity == 0
        else:
            image = image * opacity + one_of(rng, [255, 255, 0, 0, whole(rng, 0, 255)]) * (1 - opacity)
    image = np.ascontiguousarray(image, np.float32)
    if chance(rng, 0.35 if scene in CONTINUOUS else 0.1):
        image = grey(image)
    if chance(rng, 0.04):
        image = 255 - image
    plain = scene == "night" or outside is not None or min(image.shape[:2]) < 16
    return Example(scene, to_bytes(image).astype(np.float32) if plain else treatments.treat(rng, image, scene in CONTINUOUS), outside=outside)


def visible(image: Array) -> Array:
    """The change that shows at each sample of an 8-bit picture. In a halftone none does."""
    roughness = abs(image - planes(cv2.medianBlur(np.ascontiguousarray(image, np.float32), 3)))
    return np.maximum(SHOWS_ROUGHNESS * planes(cv2.blur(roughness, (11, 11))), SHOWS)


def add_levels(e: Example, struck: Array, salt: float, shows: Array | float) -> None:
    moved = abs(struck - e.image) / shows
    e.damage["salt"], e.damage["pepper"], e.image = moved * (struck == salt), moved * (struck != salt), struck


def add_impulses(rng: Rng, e: Example, kind: str) -> None:
    if kind == "smeared":
        struck, smear = impulses.salt_pepper(rng, e.image, 255, 0, 2e-3, 0.3) if chance(rng, 0.85) else impulses.any_value(rng, e.image, 255, 0), impulses.smear(rng)
        before = smear(e.image)
        e.change("smeared", smear(struck), visible(before), before)
        e.outside = None
        return
    shows = visible(e.image)
    if kind in ("random", "both"):
        e.change("random", np.rint(impulses.any_value(rng, e.image, 255, 0)), shows)
    if kind in ("levels", "both"):
        salt, pepper = (255, 0) if kind == "both" or chance(rng, 0.9) else one_of(rng, [(235, 16), (254, 1), (whole(rng, 200, 255), whole(rng, 0, 40))])
        if salt < 255 and chance(rng, 0.7):
            e.image = np.rint(pepper + e.image * (salt - pepper) / 255)
        add_levels(e, impulses.salt_pepper(rng, e.image, salt, pepper, most=0.3 if kind == "both" else 0.99 if e.scene in CONTINUOUS else 0.8), salt, shows)
        if kind == "both":
            e.damage["random"] *= (e.image != salt) & (e.image != pepper)


def lay_dust(rng: Rng, image: Array, opacity: Array) -> Array:
    """Light or dark dust, which a scanner's sharpening may ring."""
    shade = one_of(rng, [rng.uniform(200, 275), rng.uniform(200, 275), rng.uniform(-10, 50)]) + rng.normal(0, 6, image.shape[2])
    change = opacity * (shade.astype(np.float32) - image)
    return image + (treatments.sharpen(rng, change) if chance(rng, 0.25) else change)


def add_defect(rng: Rng, e: Example, kind: str) -> None:
    """For an 8-bit picture."""
    height, width, count = e.image.shape
    if kind == "lines":
        struck = defects.lines(rng, e.image, 255, 0, SHOWS)
    elif kind == "specks" and e.scene == "page":
        paper = np.median(e.image)
        struck = np.where(defects.dirt(rng, height, width), np.where(abs(e.image - paper) < 60, e.image.min() if paper > 128 else e.image.max(), paper), e.image)
        struck = e.image + blur(struck - e.image, 0.6 * (len(np.unique(e.image[::3, ::3])) > 2))
    elif kind == "specks":
        struck = lay_dust(rng, e.image, defects.dust(rng, height, width, between(rng, 0.8, 4)))
    else:
        field = (defects.rays if kind == "cosmic" else defects.spots)(rng, height, width)
        struck = e.image + (defects.demosaiced(rng, field) if count == 3 and chance(rng, 0.6) else field) * rng.uniform(60, 130) * (-1 if kind == "dead" else 1)
        e.moot |= {"specks", "impulses", "pepper" if kind == "dead" else "salt"} if ((struck > 255) | (struck < 0)).sum() > (field > 0.1).sum() / 2 else {"specks"}
    quality = whole(rng, 75, 97) if e.scene != "page" and chance(rng, 0.3) else 0
    struck, before = (jpeg(v, quality) if quality else to_bytes(v).astype(np.float32) for v in (struck, e.image))
    e.change(kind, struck, visible(before), before)


def sensor_frame(rng: Rng, use: str, damaged: bool) -> Example:
    image, deviation = sensor.frame(rng, photograph(rng, use, *(max(side, 24) for side in size(rng))))
    e, shows = Example("sensor", image, one_of(rng, [65535, 65535, 0])), SHOWS_DEVIATIONS * deviation
    height, width = image.shape[:2]
    high = one_of(rng, [float(v) for v in (4095, 16383, 65535, 65535) if v > image.max()] or [float(image.max())])
    low, typical = min(0, float(image.min())), float(np.median(shows))
    kinds = {"levels": 2.5, "blind": 0.4, "random": 1, "hot": 2.5, "dead": 0.7, "hot dead": 1, "cosmic": 2, "hot cosmic": 0.5, "lines": 1.3, "hot lines": 0.3}
    for kind in weighted(rng, kinds).split() if damaged else []:
        if kind == "levels":
            add_levels(e, impulses.salt_pepper(rng, e.image, high, low), high, shows)
        elif kind == "blind":
            add_levels(e, impulses.blind_pixels(rng, e.image, low), high, 3 * shows)
        elif kind == "random":
            e.change(kind, impulses.any_value(rng, e.image, one_of(rng, [high, float(image.max())]), low), shows)
        elif kind == "dead":
            e.change(kind, e.image - (e.image - low) * np.tanh(0.7 * defects.spots(rng, height, width)) * rng.uniform(0.5, 1), shows)
        elif kind == "lines":
            e.change(kind, defects.lines(rng, e.image, high, low, shows), shows)
        else:
            field = (defects.spots if kind == "hot" else defects.rays)(rng, height, width)
            e.change(kind, e.image + field * typical * between(rng, 2, 40), shows)
    e.image = np.rint(e.image.clip(0, 65535)) if e.top else (e.image - one_of(rng, [0, np.median(image)])) * one_of(rng, [1, 1, between(rng, 1e-6, 1e3)])
    if chance(rng, 0.03):  # a margin without data, which the file does not declare
        inside = np.arange(width)[:, None] >= whole(rng, 1, width // 2)
        e.image, e.damage = np.where(inside, e.image, np.float32(0 if e.top else -9999)), {name: moved * inside for name, moved in e.damage.items()}
    return e


def make(rng: Rng, use: str) -> Example:
    scene, damaged = weighted(rng, SCENES), chance(rng, 0.56)
    if scene == "sensor":
        return sensor_frame(rng, use, chance(rng, 0.62))
    e = clean(rng, use, scene)
    if damaged:
        kinds = {"levels": 10, "random": 5.5, "smeared": 7, "both": 0.9}
        if min(e.image.shape[:2]) >= 64 and scene in ("photo", "page"):
            kinds |= {"specks": 12, "lines": 1.5} if scene == "page" else {"specks": 8, "lines": 3.5, "hot": 2, "dead": 0.5, "cosmic": 0.7}
        kind = weighted(rng, kinds)
        (add_defect if kind in DEFECTS else add_impulses)(rng, e, kind)
        if kind == "levels" and chance(rng, 0.04):
            e.image, e.damage = np.pad(e.image, ((30, 30), (30, 30), (0, 0)), constant_values=one_of(rng, [0, 255])), {
                name: np.pad(moved, ((30, 30), (30, 30), (0, 0))) for name, moved in e.damage.items()}
            e.outside = None
    if chance(rng, 0.08):  # the same picture in a deeper type
        e.top, factor = one_of(rng, [(65535, 257), (65535, 16), (0, 1 / 255), (0, 1)])
        e.image = e.image * np.float32(factor)
    return e
