"""Trains the U-Net that finds dust on photographs, and then sets its thresholds."""
import itertools
from collections.abc import Callable, Iterator

import cv2
import numpy as np
import torch

from . import defects, drawn, examples, sources, treatments, unet
from .common import ROOT, Array, Rng, between, blur, chance, grey, jpeg, normal, one_of, planes, resize, to_bytes, weighted, whole
from .unet import UNet

CROP = 96
# In setting the thresholds, harm to the scene counts so many times as much as dust that is left.
HARM = 4
# A source makes a scan of some side from the pictures for a use, with dust if asked, and the same without.
Source = Callable[[Rng, str, int, bool], tuple[Array, Array]]


def features(image: Array) -> Array:
    """Brightness, its fine detail, and two colour differences. Package specks works out the same."""
    red, green, blue = np.broadcast_to(image, (*image.shape[:2], 3)).astype(np.float32).transpose(2, 0, 1)
    luma = (red + 2 * green + blue) / 4
    detail = luma - cv2.blur(luma, (5, 5), borderType=cv2.BORDER_REPLICATE)
    return np.dstack([luma / 64 - 2, 3 * detail / (abs(detail) + 24), (red - green) / 64, (blue - green) / 64])


def scene(rng: Rng, use: str, side: int) -> Array:
    """Mostly photographs, and some print and line art, which are no dust."""
    kind = weighted(rng, {"photo": 14, "texture": 2.5, "painting": 1, "science": 0.5, "object": 1.5, "leaves": 0.5, "relief": 0.3})
    if kind in examples.DRAWN:
        image = examples.DRAWN[kind](rng, side, side)
    elif kind == "photo":
        image = examples.photograph(rng, use, side, side)
    else:
        image = examples.telling_crop(rng, one_of(rng, sources.pictures(use)[kind]), side, side, between(rng, 1, 3))
        image = image[..., :3] * image[..., 3:] / 255 + rng.uniform(0, 1) * (255 - image[..., 3:]) if image.shape[2] == 4 else image
    image = np.pad(image, [(0, side - image.shape[0]), (0, side - image.shape[1]), (0, 0)], "symmetric")
    if chance(rng, 0.05):
        image = drawn.caption(rng, image)
    elif chance(rng, 0.05):
        image = np.where(np.arange(side)[:, None] > whole(rng, -side, side // 2), grey(drawn.page(rng, side, side).astype(np.float32)), image)
    image = grey(image.astype(np.float32)) if chance(rng, 0.4) else image
    return (treatments.tone(rng, image) if chance(rng, 0.3) else image).clip(0, 255).astype(np.float32)


def scan(rng: Rng, use: str, side: int, dusty: bool) -> tuple[Array, Array]:
    """A scan with dust if asked, and the same without."""
    image, scale = scene(rng, use, side), between(rng, 0.7, 4.5)
    if chance(rng, 0.45):  # a fine scan resolves more than the picture holds
        factor = rng.uniform(1, max(scale, 1.5))
        image = resize(image[: int(side / factor), : int(side / factor)], side, side, cv2.INTER_CUBIC)
    elif chance(rng, 0.3):
        image = treatments.sharpen(rng, image)
    if chance(rng, 0.5):
        grain = blur(normal(rng, image.shape if chance(rng, 0.4) else (side, side, 1)), rng.uniform(0, 0.4) * scale)
        image = image + between(rng, 1, 12) * grain / grain.std()
    struck = image
    for _ in range(one_of(rng, [1, 1, 1, 2, 3]) * dusty):
        struck = examples.lay_dust(rng, struck, defects.dust(rng, side, side, scale))
        scale = between(rng, 0.7, max(scale, 0.8))
    quality = whole(rng, 60, 97) * chance(rng, 0.4)
    noisy, clean = (to_bytes(jpeg(v, quality) if quality else v) for v in (struck, image))
    # JPEG's ripple is left out of the truth, since no mask could hold it.
    return noisy, np.where(abs(struck - image).max(2, keepdims=True) > 3, clean, noisy)


def old_print(rng: Rng, use: str, side: int, dusty: bool) -> tuple[Array, Array]:
    """A soft, faded and grainy picture, whose fine dust is faint too. The scanner sharpens it all."""
    factor, fade, grain = between(rng, 1, 3), between(rng, 0.3, 0.9), blur(normal(rng, (side, side, 1)), rng.uniform(0, 0.9))
    image = resize(examples.photograph(rng, use, int(side / factor), int(side / factor)), side, side, cv2.INTER_CUBIC)
    image = blur(grey(image) if chance(rng, 0.7) else image, rng.uniform(0.5, 1.2)) * rng.uniform(0.4, 1) + between(rng, 2, 14) * grain / grain.std()
    struck = image
    for _ in range(whole(rng, 1, 2) * dusty):
        opacity = defects.dust(rng, side, side, one_of(rng, [rng.uniform(0.5, 1), between(rng, 0.8, 3)]))
        if chance(rng, 0.2):  # mould and drops leave rings
            opacity = (opacity - rng.uniform(0.4, 0.9) * cv2.erode(opacity, np.ones((3, 3)))[..., None]).clip(0)
        struck = examples.lay_dust(rng, struck, opacity * rng.uniform(0.5, 1))
    tint, black, sharpness = (1 - between(rng, 0.02, 0.9) * np.array([0, 0.3, 1], np.float32)) ** chance(rng, 0.6), rng.uniform(0, 50), one_of(rng, [0, between(rng, 0.5, 3)])
    noisy, clean = (to_bytes(black * tint + fade * (image * tint + (v - image) + sharpness * (v - blur(v, 0.9)))) for v in (struck, image))
    return noisy, clean


def any_scan(rng: Rng, use: str, side: int, dusty: bool) -> tuple[Array, Array]:
    return (old_print if chance(rng, 0.45) else scan)(rng, use, side, dusty)


def costs(noisy: Array, clean: Array) -> tuple[Array, Array]:
    """The squared error of each pixel if it is left, and about what it would be if it were filled."""
    truth = clean.astype(np.float32)
    return ((noisy - truth) ** 2).mean(2), ((truth - blur(truth, 1.8)) ** 2).mean(2)


def example(rng: Rng, source: Source) -> tuple[Array, Array, Array]:
    """A scan, its mask, and each pixel's weight in 32nds. A mistake counts by the harm that it does."""
    noisy, clean = source(rng, "train", 2 * CROP, chance(rng, 0.8))
    left, filled = costs(noisy, clean)
    mask = left > 60 + 0.3 * blur(filled, 1.5)
    weight = np.where(mask, np.clip(np.sqrt(left) / 25, 0.5, 4), np.where(left > 16, 0.1, 1 + np.minimum(np.sqrt(filled) / 15, 4)))
    return noisy, mask, (32 * weight).astype(np.uint8)


def crops(rng: Rng, source: Source, pictures: int) -> Iterator[unet.Crop]:
    """Draws from a pool of scans, and renews it slowly."""
    pool = [example(rng, source) for _ in range(pictures)]
    for i in itertools.count():
        if i % 8 == 0:
            pool[i // 8 % pictures] = example(rng, source)
        y, x, turns = whole(rng, 0, CROP), whole(rng, 0, CROP), whole(rng, 0, 3)
        noisy, mask, weight = (np.rot90(v[y : y + CROP, x : x + CROP], turns) for v in one_of(rng, pool))
        yield features(noisy), mask, weight / 32


def specks_of(logits: Array, outline: float, noisy: Array, clean: Array) -> tuple[Array, Array, Array]:
    """For each region: its peak, whether it is light, and how filling it would change the mean squared error."""
    labels, peaks = unet.regions(logits, outline)
    filled, luma = planes(cv2.inpaint(noisy, (labels > 0).astype(np.uint8), 2, cv2.INPAINT_NS)), grey(noisy.astype(np.float32))
    changes = ((filled - clean.astype(np.float32)) ** 2 - (noisy - clean.astype(np.float32)) ** 2).mean(2) / labels.size
    return peaks[1:], np.bincount(labels.ravel(), (luma - blur(luma, 4)).ravel())[1:] > 0, np.bincount(labels.ravel(), changes.ravel())[1:]


def thresholds(net: UNet, rng: Rng, pictures: int) -> tuple[float, ...]:
    """Searches for those that give the tuning scans the highest PSNR. Package specks also asks more of a wide speck.

    A speck is what joins above `outline`. It goes if its peak exceeds `clean`, less `slope` for each doubling of the
    specks of its shade a megapixel that exceed `sure`, down to `floor`.
    """
    scans = [any_scan(rng, "tune", 384, i % 3 > 0) for i in range(pictures)]
    logits, errors = [net.logits(features(noisy)) for noisy, _ in scans], np.array([costs(*pair)[0].mean() for pair in scans])
    scores: dict[tuple[float, ...], float] = {}
    for outline in (-1, -0.5, 0):
        found = [specks_of(own, outline, *pair) for own, pair in zip(logits, scans)]
        peaks, light, changes = (np.concatenate([own[i] for own in found]) for i in range(3))
        changes = np.where(changes > 0, HARM * changes, changes)
        picture = np.repeat(np.arange(pictures), [len(own[0]) for own in found])
        for sure in (0.5, 1, 1.5, 2, 3, 4):
            certain = np.bincount(2 * picture + light, peaks > sure)[2 * picture + light]
            doublings = np.log2(1 + certain * 1e6 / 384**2 / 16)
            for clean_at, slope, floor in itertools.product(np.arange(1, 9.0), np.arange(0, 2.1, 0.25), (-0.5, 0, 0.5, 1, 2)):
                after = errors + np.bincount(picture, changes * (peaks > np.maximum(clean_at - slope * doublings, floor)), pictures)
                # 0.65 is 50 dB, above which nothing shows.
                scores[outline, sure, clean_at, slope, floor] = -np.log10(np.maximum(after, 0.65)).mean()
    return max(scores, key=scores.__getitem__)


def train(seed: int, effort: float) -> None:
    torch.manual_seed(seed)
    net = UNet([[16], [32], [32, 32], [48], [48, 48]])
    net.fit(crops(np.random.default_rng(seed), scan, int(4000 * effort)), 8, int(24000 * effort))
    finish(net, seed, effort)


def finish(net: UNet, seed: int, effort: float) -> None:
    """Goes on gently with old prints too, once the network knows plain dust."""
    net.fit(crops(np.random.default_rng([seed, 2]), any_scan, int(1500 * effort)), 8, int(4000 * effort), 6e-4)
    limits = thresholds(net, np.random.default_rng([seed, 1]), max(int(240 * effort), 4))
    print("thresholds: outline {}, sure {}, clean {}, slope {}, floor {}".format(*limits))
    net.write(ROOT / "internal/median/defect/specks", limits)
