"""Trains the U-Net that finds cosmic rays among stars and spectra, on simulated frames."""
import itertools
from collections.abc import Iterator

import cv2
import numpy as np
import torch

from . import defects, examples, sensor, unet
from .common import ROOT, Array, Rng, between, blur, chance, grey, normal, one_of, planes, resize, uniform, weighted, whole
from .unet import UNet

SIDE, CROP, CELL = 128, 64, 32
# The share of the pixels away from any ray that may be flagged in the tuning frames, weighted by their light.
FALSE_SHARE = 5e-4


def compress(v: Array) -> Array:
    return np.sign(v) * np.log2(1 + abs(v))


def features(frame: Array, deviation: float, present: Array) -> Array:
    """The height over the sky and over the 3x3 median in deviations, the ratio of the two, and 1. Package cosmic works out the same."""
    cells = frame.reshape(len(frame) // CELL, CELL, -1, CELL)[:, ::2, :, ::2]
    sky = resize(np.quantile(cells, 0.4, (1, 3)).astype(np.float32), frame.shape[0], frame.shape[1], cv2.INTER_LINEAR)[..., 0]
    height = (frame - sky) * present / deviation
    median = cv2.medianBlur(height, 3)
    return present[..., None] * np.dstack([compress(height / 2) / 3, compress((height - median) / 2) / 3, compress(4 * (height - median) / (abs(median) + 3)) / 2, np.ones_like(frame)])


def tracks(rng: Rng) -> Array:
    """Hits and tracks of about unit height, anywhere between the pixels, and spread by diffusion."""
    fine, reach = np.zeros((4 * SIDE, 4 * SIDE), np.float32), between(rng, 1.5, 9)
    for _ in range(int(between(rng, 3, 60))):
        start, step = rng.uniform(0, 4 * SIDE, 2), 4 * rng.normal(0, reach * one_of(rng, [0, 0, 0.5, 1, 1, 2]), 2)
        if chance(rng, 0.06):  # a long one, which may run almost along a sky line or an order
            step = 4 * between(rng, 12, 80) * rng.permutation([1, one_of(rng, [-1, 1]) * between(rng, 0.08, 1)])
        along = np.linspace(0, 1, int(np.hypot(*step)) + 4)[:, None]
        at = (start + along * step + (along - 0.5) ** 2 * rng.normal(0, 4, 2) * chance(rng, 0.15)).astype(int) % (4 * SIDE)
        charge = np.exp(rng.uniform(0, 0.6) * rng.normal(size=len(at) // 4 + 1)).repeat(4)[: len(at)]
        np.add.at(fine, tuple(at.T), rng.lognormal(0, 0.9) / 4 * charge)
    return 16 * resize(blur(fine, 4 * one_of(rng, [0, rng.uniform(0.1, 0.42), rng.uniform(0.25, 0.42)])), SIDE, SIDE)


def exposure(rng: Rng, use: str) -> tuple[Array, Array]:
    """A clean frame, and the deviation of its noise."""
    kind = weighted(rng, {"sky": 10, "spectrum": 5, "cells": 1, "radiograph": 1, "photograph": 1})
    photo = np.zeros((SIDE, SIDE, 1), np.float32)
    if kind in ("radiograph", "photograph"):
        photo = resize(grey(examples.photograph(rng, use, SIDE, SIDE)), SIDE, SIDE)
    if kind == "photograph":
        return photo, np.full_like(photo, max(1.5 * float(np.median(abs(photo - planes(cv2.medianBlur(photo, 5))))), 1))
    frame, deviation = sensor.expose(rng, getattr(sensor, kind)(rng, SIDE, SIDE, photo))
    if chance(rng, 0.15):  # bad columns and cold pixels are for other modes
        frame[whole(rng, -SIDE, SIDE // 3) * chance(rng, 0.3) :, whole(rng, 0, SIDE - 1)] += np.median(deviation) * between(rng, 3, 300) * one_of(rng, [1, 1, -0.1])
    if chance(rng, 0.15):
        frame -= defects.spots(rng, SIDE, SIDE) * deviation * between(rng, 3, 20)
    return (frame.swapaxes(0, 1), deviation.swapaxes(0, 1)) if chance(rng, 0.5) else (frame, deviation)


def presence(rng: Rng) -> Array:
    """The pixels that have a reading: all but holes, all but some columns, or only rows far apart, as in a one-row spectrum."""
    if chance(rng, 0.3):
        return np.broadcast_to(np.arange(SIDE)[:, None] % 16 < whole(rng, 1, 2), (SIDE, SIDE))
    field = blur(uniform(rng, (SIDE, SIDE)), one_of(rng, [0, 3])) if chance(rng, 0.5) else np.broadcast_to(uniform(rng, (1, SIDE)), (SIDE, SIDE))
    return field < np.quantile(field, 1 - between(rng, 0.003, 0.1))


def example(rng: Rng, use: str) -> tuple[Array, Array, Array]:
    """A frame's features, the rays' heights in deviations, and the scene's."""
    frame, deviation = exposure(rng, use)
    field = weighted(rng, {tracks: 8, lambda rng: defects.rays(rng, SIDE, SIDE): 2, lambda rng: 0 * frame: 1})(rng)
    if chance(rng, 0.3):
        field = field + defects.spots(rng, SIDE, SIDE)
    sky = float(np.quantile(deviation, 0.4))
    rays = field * sky * between(rng, 8, 150)
    rays += np.sqrt(rays.clip(0)) * normal(rng, rays.shape) * rng.uniform(0, 1) * (sky > 8)
    # The program measures the sky's noise, and can be some way off.
    present = presence(rng) if chance(rng, 0.12) else np.ones((SIDE, SIDE), bool)
    inputs, rays = features(np.ascontiguousarray((frame + rays)[..., 0], np.float32), sky * between(rng, 0.7, 1.8), present), rays * present[..., None]
    return inputs.astype(np.float16), (rays / deviation)[..., 0], ((frame - np.quantile(frame, 0.4)) / sky)[..., 0]


def harm(rays: Array, light: Array) -> Array:
    """What flagging a pixel costs: more on a star, and next to nothing beside a ray."""
    return np.where(cv2.dilate(rays, np.ones((3, 3))) > 3, 0.15, 1) * (1 + np.log2(1 + light.clip(0) / 8))


def crops(rng: Rng, frames: int) -> Iterator[unet.Crop]:
    def labelled() -> unet.Crop:
        inputs, rays, light = example(rng, "train")
        return inputs, rays > 3, np.where(rays > 3, np.clip(rays / 4, 1, 4), (rays < 1.5) * harm(rays, light)).astype(np.float16)

    pool = [labelled() for _ in range(frames)]
    for i in itertools.count():
        if i % 12 == 0:
            pool[i // 12 % frames] = labelled()
        y, x, turns = whole(rng, 0, SIDE - CROP), whole(rng, 0, SIDE - CROP), whole(rng, 0, 3)
        inputs, mask, weight = (np.rot90(v[y : y + CROP, x : x + CROP], turns) for v in one_of(rng, pool))
        yield inputs, mask, weight


def thresholds(net: UNet, rng: Rng, frames: int) -> tuple[float, float]:
    """The outline and the peak that find most of the pixels over 5 deviations, within FALSE_SHARE."""
    cases = [(net.logits(inputs), rays, light) for inputs, rays, light in (example(rng, "tune") for _ in range(frames))]
    scores = {}
    for outline, peak in itertools.product((-2, -1.5, -1, -0.5, 0), (0, 0.5, 1, 1.5, 2, 3, 4)):
        found = wrong = 0.0
        for logits, rays, light in cases:
            labels, peaks = unet.regions(logits, outline)
            flagged = (peaks > peak)[labels]
            found, wrong = found + flagged[rays > 5].sum(), wrong + (harm(rays, light) * flagged)[cv2.dilate(rays, np.ones((3, 3))) < 1].sum()
        scores[outline, peak] = min(FALSE_SHARE - wrong / frames / SIDE**2, 0), found
    return max(scores, key=scores.__getitem__)


def train(seed: int, effort: float) -> None:
    torch.manual_seed(seed)
    net = UNet([[16, 16], [32], [32, 32], [32]])
    net.fit(crops(np.random.default_rng(seed), int(3000 * effort)), 16, int(12000 * effort))
    limits = thresholds(net, np.random.default_rng([seed, 1]), max(int(600 * effort), 4))
    print("thresholds: outline {}, peak {}".format(*limits))
    net.write(ROOT / "internal/median/defect/cosmic", limits)
