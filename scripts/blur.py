#!/usr/bin/python3
"""Makes the picture and the figures of deblurring in docs/, and times it beside scikit-image's Richardson-Lucy.

Usage: scripts/blur.py [SPRESTORE]

Needs python3-skimage.
"""
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from PIL import Image
from skimage import metrics, restoration

ROOT = Path(__file__).resolve().parent.parent
CLEAN = ROOT / "testimages/camera.png"
CROP = np.s_[70:230, 150:330]


def shake(length: float) -> np.ndarray:
    """A curved stroke of about that many pixels."""
    t = np.linspace(-0.5, 0.5, 2000)
    x, y = 7 + length * t, 7 + length * (0.4 * t + t * t - 1 / 12)
    weights = [np.maximum(1 - abs(np.arange(15)[:, None] - place), 0) for place in (y, x)]
    kernel = weights[0] @ weights[1].T
    return (kernel / kernel.sum()).astype(np.float32)


def main(program: str = "sprestore") -> None:
    def run(*args: object) -> bytes:
        return subprocess.run([program, *map(str, args)], check=True, stdout=subprocess.PIPE).stdout

    with tempfile.TemporaryDirectory() as folder:
        true, wrong, noisy, out = (Path(folder, name) for name in ("true.tif", "wrong.tif", "noisy.png", "out.png"))
        Image.fromarray(shake(10)).save(true)
        Image.fromarray(shake(11)).save(wrong)
        run("noise", "--psf", true, "--density", 0.5, CLEAN, "-o", noisy)
        panels = [np.asarray(Image.open(noisy))]
        runs: dict[str, list[object]] = {"edge": ["--psf", true], "detail": ["--psf", true, "--model", "detail"], "edge, 10% too long": ["--psf", wrong], "no kernel": []}
        for name, flags in runs.items():
            report = json.loads(run(*flags, "-j", 1, "--ref", CLEAN, noisy, "-o", out))
            print(f"{name}: {report['quality']['psnr']:.1f} dB in {report['seconds']['detect'] + report['seconds']['solve']:.2f} s")
            panels.append(np.asarray(Image.open(out)))

        # Richardson-Lucy knows nothing of impulses, so it starts from the picture without them. Padding spares it the border.
        start = time.perf_counter()
        sharp = restoration.richardson_lucy(np.pad(panels.pop() / 255, 16, "symmetric"), shake(10), 50)[16:-16, 16:-16]
        seconds = time.perf_counter() - start
        print(f"Richardson-Lucy, 50 steps: {metrics.peak_signal_noise_ratio(np.asarray(Image.open(CLEAN)) / 255, sharp):.1f} dB in {seconds:.2f} s")
        sheet = np.hstack([np.pad(panel[CROP], ((0, 0), (0, 4)), constant_values=255) for panel in panels])[:, :-4]
        Image.fromarray(sheet).save(ROOT / "docs/img/blur.png", optimize=True)

        means = run("bench", "-j", 1, "-m", "all", "--psf", true, "--densities", "0.3,0.7", "--max-iter", 1000, ROOT / "testimages/text.png")
        sys.stdout.buffer.write(means)


if __name__ == "__main__":
    main(*sys.argv[1:])
