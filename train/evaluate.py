"""Measures the built program on the packages that training never saw, and prints the manual's tables."""
import json
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from . import defects, examples, sources
from .common import Array, Rng, between, jpeg, one_of, planes, to_bytes, uniform

Report = dict[str, Any]
PICTURES_OF_A_KIND, SIDE = 50, 256


def run(program: Path, images: Sequence[Array], *flags: str) -> tuple[list[Array], list[Report]]:
    with tempfile.TemporaryDirectory() as folder:
        names = [f"{i:05d}.png" for i in range(len(images))]
        Path(folder, "in").mkdir()
        for name, image in zip(names, images):
            cv2.imwrite(f"{folder}/in/{name}", image[..., [2, 1, 0, 3][: image.shape[2]]] if image.shape[2] > 1 else image)
        lines = subprocess.run([program, "in", "-d", "out", *flags], cwd=folder, capture_output=True, check=True).stdout.splitlines()
        outputs = [planes(cv2.imread(f"{folder}/out/{name}", cv2.IMREAD_UNCHANGED))[..., 2::-1] for name in names]
        return outputs, sorted(map(json.loads, lines), key=lambda report: str(report["input"]))


def psnr(a: Array, b: Array) -> float:
    """It stops at 50 dB, above which single samples decide."""
    return min(float(10 * np.log10(255**2 / (np.mean((a.astype(np.float32) - b) ** 2) + 1e-9))), 50)


def salt_pepper(rng: Rng, image: Array, density: Array | float) -> Array:
    draw = uniform(rng, image.shape)
    return np.where(draw < density / 2, 255, np.where(draw < density, 0, image)).astype(np.uint8)


def bursts(rng: Rng, image: Array) -> Array:
    struck = uniform(rng, (SIDE // 8, SIDE // 8, 1)) < 0.05
    return salt_pepper(rng, image, 0.5 * struck.repeat(8, 0).repeat(8, 1)[: image.shape[0], : image.shape[1]])


def any_value(rng: Rng, image: Array, density: float) -> Array:
    return np.where(uniform(rng, (*image.shape[:2], 1)) < density, rng.integers(0, 256, image.shape, np.uint8), image)


NOISES: dict[str, Callable[[Rng, Array], Array]] = {
    "salt and pepper, 0.1%": lambda rng, image: salt_pepper(rng, image, 0.001),
    "2%": lambda rng, image: salt_pepper(rng, image, 0.02),
    "20%": lambda rng, image: salt_pepper(rng, image, 0.2),
    "60%": lambda rng, image: salt_pepper(rng, image, 0.6),
    "in bursts of 8x8": bursts,
    "5%, then JPEG 85": lambda rng, image: to_bytes(jpeg(salt_pepper(rng, image, 0.05), 85)),
    "any value, 5%": lambda rng, image: any_value(rng, image, 0.05),
    "30%": lambda rng, image: any_value(rng, image, 0.3),
}


def crops(rng: Rng) -> list[Array]:
    """Parts of some pictures of each kind, on white."""
    chosen = []
    for kind, pictures in sorted(sources.pictures("test").items()):
        large = [p for p in pictures if min(p.shape[:2]) >= 32]
        for _ in range(PICTURES_OF_A_KIND):
            image = examples.telling_crop(rng, one_of(rng, large), SIDE, SIDE, between(rng, 1, 6) if kind == "photo" else 1)
            chosen.append(to_bytes(255 + (image[..., :3] - 255) * image[..., 3:] / 255 if image.shape[2] == 4 else image))
    return chosen


def table(*rows: Sequence[object]) -> None:
    lines = ["| " + " | ".join(map(str, row)) + " |" for row in rows]
    print(lines[0], "|" + "---|" * len(rows[0]), *lines[1:], "", sep="\n", flush=True)


def judge_clean(program: Path) -> None:
    rows = []
    for kind, pictures in sorted(sources.pictures("test").items()):
        reports = run(program, pictures)[1]
        rows.append((kind, len(reports), sum(r["noisy"] > 0 for r in reports), sum(not r["noisy"] and "suggest" in r for r in reports)))
    table(("Clean pictures", "Tried", "Changed", "Left, with advice"), *rows, ("all", *np.sum([row[1:] for row in rows], 0)))


def judge_noisy(program: Path, rng: Rng) -> None:
    rows, clean = [], crops(rng)
    for name, damage in NOISES.items():
        # A picture counts if some of its noise shows.
        pairs = [(noisy, image) for image in clean if (cv2.absdiff(noisy := damage(rng, image), image) > examples.SHOWS).sum() >= 3]
        noisy_ones = [noisy for noisy, _ in pairs]
        (outputs, reports), published = run(program, noisy_ones), run(program, noisy_ones, "--detect", "median")[0]
        rivals = [max(psnr(v, image) for v in (rule, *(planes(cv2.medianBlur(noisy, k)) for k in (3, 5, 7)))) for (noisy, image), rule in zip(pairs, published)]
        ours = [psnr(out, image) for out, (_, image) in zip(outputs, pairs)]
        counts = (sum(not r["noisy"] and "suggest" in r for r in reports), sum(not r["noisy"] and "suggest" not in r for r in reports),
                  sum(a < b - 1 for a, b in zip(ours, rivals)))
        rows.append((name, len(pairs), *counts, f"{np.mean(ours):.1f}", f"{np.mean(rivals):.1f}"))
    table(("Noise", "Tried", "Left, with advice", "Left in silence", "Over 1 dB below the best filter", "Mean dB", "The best filter's"), *rows)


def judge_dust(program: Path, rng: Rng) -> None:
    photos = [to_bytes(examples.photograph(rng, "test", 384, 384)) for _ in range(40)]
    rows, harm = [], np.mean([psnr(out, photo) for out, photo in zip(run(program, photos, "--detect", "specks")[0], photos)])
    for scale in (1, 2, 4):
        dusty = [to_bytes(examples.lay_dust(rng, photo.astype(np.float32), defects.dust(rng, photo.shape[0], photo.shape[1], scale))) for photo in photos]
        outputs, advised = run(program, dusty, "--detect", "specks")[0], sum("specks" in r.get("suggest", "") for r in run(program, dusty)[1])
        rows.append((scale, len(photos), advised, f"{np.mean([psnr(o, p) - psnr(d, p) for o, d, p in zip(outputs, dusty, photos)]):.1f}"))
    table(("Size of the dust", "Tried", "`specks` advised", "dB gained"), *rows)
    print(f"`specks` leaves the same photographs, clean, at {harm:.1f} dB.")


def evaluate(program: Path, seed: int) -> None:
    judge_clean(program)
    judge_noisy(program, np.random.default_rng(seed))
    judge_dust(program, np.random.default_rng(seed))
