#!/usr/bin/python3
"""Makes the before-and-after pictures of docs/noise.md, and prints the PSNR of each.

Usage: scripts/noise-pictures.py [SPRESTORE]

Needs Pillow. The noise comes from `sprestore noise`, on the images in testimages/.
"""
import json
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

ROOT = Path(__file__).resolve().parent.parent
WIDTH, HEIGHT, GAP = 128, 88, 4

# The picture's name, its source, the corner of its crop, the kind and density of noise, and the mode.
PICTURES = [
    ("salt-pepper", "camera", (170, 100), "salt-pepper", 0.3, "salt-pepper"),
    ("jpeg", "camera", (170, 100), "jpeg", 0.05, "salt-pepper"),
    ("random", "camera", (170, 100), "random", 0.2, "salt-pepper"),
    ("hot", "cell", (340, 300), "hot", 0.01, "hot"),
    ("dead", "cell", (365, 330), "dead", 0.01, "dead"),
    ("cosmic", "cell", (340, 300), "cosmic", 0.01, "cosmic"),
    ("specks", "astronaut", (250, 20), "specks", 0.01, "specks"),
    ("page", "text", (110, 45), "specks", 0.01, "specks"),
    ("lines", "camera", (170, 100), "lines", 0.03, "lines"),
]


def main(program="sprestore"):
    def run(*args):
        return subprocess.run([program, *map(str, args)], check=True, stdout=subprocess.PIPE).stdout

    with tempfile.TemporaryDirectory() as folder:
        clean, noisy, restored = (Path(folder, name + ".png") for name in ("clean", "noisy", "restored"))
        for name, source, (x, y), kind, density, mode in PICTURES:
            image = Image.open(ROOT / "testimages" / f"{source}.png")
            if name == "page":
                image = image.point(lambda v: 255 * (v > 95))
            image.save(clean)
            run("noise", "--kind", kind, "--density", density, clean, "-o", noisy)
            reports = (run("-q", "--detect", m, "--ref", clean, noisy, "-o", restored, "-r", "-") for m in ("none", mode))
            print(name, " to ".join(f"{json.loads(report)['quality']['psnr']:.1f}" for report in reports), "dB")

            pair = Image.new(image.mode, (2 * WIDTH + GAP, HEIGHT), "grey")
            for i, path in enumerate((noisy, restored)):
                pair.paste(Image.open(path).crop((x, y, x + WIDTH, y + HEIGHT)), (i * (WIDTH + GAP), 0))
            pair.save(ROOT / "docs" / "img" / f"kind-{name}.png", optimize=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
