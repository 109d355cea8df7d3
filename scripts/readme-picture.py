#!/usr/bin/python3
"""Makes the README's picture: five kinds of noise above, and each restored below.

Usage: scripts/readme-picture.py [SPRESTORE]

Needs Pillow. The noise comes from `sprestore noise`, on the images in testimages/.
"""
import io
import subprocess
import sys
from pathlib import Path

from PIL import Image, ImageDraw

ROOT = Path(__file__).resolve().parent.parent
WIDTH, HEIGHT, GAP, CAPTION = 172, 120, 4, 16

# The caption, the source, the corner of its crop, the kind and density of noise, and the flags that restore it.
PANELS = [
    ("salt and pepper, 50%", "camera", (150, 85), "salt-pepper", 0.5, ""),
    ("5%, saved as JPEG", "camera", (150, 85), "jpeg", 0.05, ""),
    ("cosmic rays", "cell", (330, 300), "cosmic", 0.01, "--detect cosmic"),
    ("dust", "astronaut", (140, 55), "specks", 0.005, "--detect specks"),
    ("bad lines", "camera", (150, 85), "lines", 0.03, "--detect lines"),
]


def main(program="sprestore"):
    def run(*args, data=None):
        return subprocess.run([program, *map(str, args), "-q"], input=data, check=True, stdout=subprocess.PIPE).stdout

    sheet = Image.new("RGB", (len(PANELS) * (WIDTH + GAP) - GAP, 2 * (HEIGHT + CAPTION) + GAP), "white")
    draw = ImageDraw.Draw(sheet)
    for i, (caption, source, (x, y), kind, density, flags) in enumerate(PANELS):
        noisy = run("noise", "--kind", kind, "--density", density, ROOT / "testimages" / f"{source}.png")
        left = i * (WIDTH + GAP)
        for row, data in enumerate((noisy, run(*flags.split(), data=noisy))):
            crop = Image.open(io.BytesIO(data)).crop((x, y, x + WIDTH, y + HEIGHT))
            sheet.paste(crop, (left, CAPTION + row * (HEIGHT + GAP)))
        draw.text((left + 2, 2), caption, "black")
        draw.text((left + 2, sheet.height - CAPTION + 3), f"sprestore {flags}", "black")
    sheet.save(ROOT / "docs" / "img" / "before-after.png", optimize=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
