"""Fetches the Debian packages of packages.tsv, and decodes their pictures."""
import csv
import gzip
import pickle
import re
import struct
import subprocess
import zipfile
import zlib
from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from PIL import Image

from .common import CACHE, ROOT, Array

# So many pictures of a row are kept, up to this many pixels a side. Photographs keep more, for their fine detail.
MOST_FILES, LONGEST, LONGEST_PHOTO = 500, 1024, 2560
# One training picture in so many sets the thresholds instead, and gives no gradient.
TUNING_ONE_IN = 8

Image.MAX_IMAGE_PIXELS = None  # decode has a limit of its own


@dataclass(frozen=True)
class Row:
    package: str
    use: str
    kind: str
    files: str


def rows() -> list[Row]:
    with open(ROOT / "train/packages.tsv", encoding="utf-8") as table:
        return [Row(r["package"], r["use"], r["kind"], r["files"]) for r in csv.DictReader(table, delimiter="\t")]


def unpack(package: str) -> Path:
    """Unpacks a package into the cache. Nothing is installed."""
    folder, debs = CACHE / "packages" / package, CACHE / "debs"
    if not folder.exists():
        debs.mkdir(parents=True, exist_ok=True)
        folder.parent.mkdir(exist_ok=True)
        subprocess.run(["apt-get", "download", "-qq", package], cwd=debs, check=True)
        partial = folder.with_name(package + ".part")
        subprocess.run(["dpkg-deb", "-x", next(debs.glob(package + "_*.deb")), partial], check=True)
        for archive in list(partial.rglob("*.pk3")):
            zipfile.ZipFile(archive).extractall(partial)
        partial.rename(folder)
    return folder


def files(row: Row) -> list[Path]:
    """Some of a row's files, in an order that depends only on their names."""
    folder = unpack(row.package)
    found = [p for p in folder.rglob("*") if p.is_file() and not p.is_symlink() and re.search(row.files, str(p.relative_to(folder)))]
    return sorted(found, key=lambda p: zlib.crc32(bytes(p.relative_to(folder))))[:MOST_FILES]


def slices(path: Path) -> list[Array]:
    """Some slices of a NIfTI volume."""
    data = gzip.decompress(path.read_bytes())
    shape, kind = struct.unpack_from("<3h", data, 42)[::-1], {2: "u1", 4: "<i2", 16: "<f4"}[data[70]]
    volume = np.frombuffer(data, kind, int(np.prod(shape)), int(struct.unpack_from("<f", data, 108)[0])).reshape(shape)
    volume = (volume * min(1, 255 / float(volume.max()))).astype(np.uint8)
    return [np.take(volume, int(shape[axis] * at), axis)[..., None] for axis in range(3) for at in np.linspace(0.3, 0.7, 8)]


def decode(path: Path, longest: int) -> list[Array]:
    """A file's pictures as bytes, with 1, 3 or 4 planes. There are none if it cannot be read, or is tiny or blank."""
    if path.name.endswith(".nii.gz"):
        return slices(path)
    try:
        with Image.open(path) as opened:
            if min(opened.size) < 16 or opened.mode.startswith(("I", "F")) or opened.width * opened.height > 3e7:
                return []
            image = np.asarray(opened.convert("RGBA"))
    except OSError:
        return []
    top, left = (max(0, (side - longest) // 2) for side in image.shape[:2])
    image = image[top : top + longest, left : left + longest]
    if (image[..., 3] == 255).all():
        image = image[..., :1] if (image[..., :3] == image[..., :1]).all() else image[..., :3]
    return [image.copy()] if (image != image[0, 0]).any() else []


@cache
def pictures(use: str) -> dict[str, list[Array]]:
    """The pictures for "train", "tune" or "test", by kind."""
    found: dict[str, list[Array]] = defaultdict(list)
    for row in rows():
        if row.kind == "font" or (row.use == "test") != (use == "test"):
            continue
        stored = CACHE / f"{row.package}-{row.kind}-{zlib.crc32(row.files.encode()):08x}.pickle"
        if not stored.exists():
            longest = LONGEST_PHOTO if row.kind == "photo" else LONGEST
            stored.write_bytes(pickle.dumps([image for path in files(row) for image in decode(path, longest)]))
        for i, image in enumerate(pickle.loads(stored.read_bytes())):
            if use == "test" or (i % TUNING_ONE_IN == TUNING_ONE_IN - 1) == (use == "tune"):
                found[row.kind].append(image)
    return found


@cache
def fonts() -> list[Path]:
    return [path for row in rows() if row.kind == "font" for path in files(row)]
