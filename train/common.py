"""Types and small helpers that the training's files share."""
import math
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypeVar

import cv2
import numpy as np
from numpy.typing import NDArray

# A picture is height x width x planes, in float32 until it is stored.
Array = NDArray[Any]
Rng = np.random.Generator
T = TypeVar("T")

ROOT = Path(__file__).resolve().parent.parent
CACHE = Path(os.environ.get("SPRESTORE_TRAIN_CACHE", Path.home() / ".cache/sprestore-train"))

cv2.setNumThreads(1)


def chance(rng: Rng, probability: float) -> bool:
    return bool(rng.random() < probability)


def between(rng: Rng, low: float, high: float) -> float:
    """A number whose logarithm is uniform."""
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def whole(rng: Rng, low: int, high: int) -> int:
    """A whole number, with both ends included."""
    return int(rng.integers(low, max(low, high) + 1))


def one_of(rng: Rng, choices: Sequence[T]) -> T:
    return choices[int(rng.integers(len(choices)))]


def weighted(rng: Rng, weights: dict[T, float]) -> T:
    shares = np.array(list(weights.values()), float)
    return list(weights)[int(rng.choice(len(shares), p=shares / shares.sum()))]


def normal(rng: Rng, shape: Sequence[int]) -> Array:
    return rng.standard_normal(tuple(shape), np.float32)


def uniform(rng: Rng, shape: Sequence[int]) -> Array:
    return rng.random(tuple(shape), np.float32)


def planes(image: Array) -> Array:
    """Gives back the last axis, which OpenCV drops from a grey picture."""
    return image if image.ndim == 3 else image[..., None]


def blur(image: Array, sigma: float) -> Array:
    return cv2.GaussianBlur(image, (0, 0), sigma).reshape(image.shape) if sigma > 0.2 else image


def resize(image: Array, height: int, width: int, how: int = cv2.INTER_AREA) -> Array:
    return planes(cv2.resize(image, (max(width, 1), max(height, 1)), interpolation=how))


def to_bytes(image: Array) -> Array:
    return np.clip(image + 0.5, 0, 255).astype(np.uint8)


def grey(image: Array) -> Array:
    return planes(cv2.cvtColor(image, cv2.COLOR_RGB2GRAY)) if image.shape[2] == 3 else image


def jpeg(image: Array, quality: int) -> Array:
    coded = cv2.imencode(".jpg", to_bytes(image[..., ::-1]), [cv2.IMWRITE_JPEG_QUALITY, quality])[1]
    return planes(cv2.imdecode(coded, cv2.IMREAD_UNCHANGED))[..., ::-1].astype(np.float32)


def smooth_field(rng: Rng, height: int, width: int, scale: float) -> Array:
    """Gaussian noise of about unit deviation that changes over `scale` pixels."""
    coarse = normal(rng, (int(height / scale) + 3, int(width / scale) + 3))
    return resize(coarse, height, width, cv2.INTER_CUBIC)


def fractal(rng: Rng, height: int, width: int, roughness: float) -> Array:
    """Noise of unit deviation at all scales. Each octave has `roughness` times the amplitude of the next coarser."""
    field = normal(rng, (3, 3, 1))
    for octave, halvings in enumerate(range(int(math.log2(max(height, width, 2))) - 1, -1, -1)):
        field = resize(field, -(-height >> halvings), -(-width >> halvings), cv2.INTER_CUBIC)
        field += roughness ** (octave + 1) * normal(rng, field.shape)
    return (field - field.mean()) / (field.std() + 1e-6)
