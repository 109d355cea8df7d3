"""Labelled examples as the classifier sees them. The program's own code chooses the tiles and describes them."""
import pickle
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from multiprocessing import Pool
from pathlib import Path
from typing import IO

import cv2
import numpy as np

from . import examples, sources
from .common import CACHE, ROOT, Array
from .examples import DEFECTS, IMPULSES, KINDS, Example

# These are as in package classify.
SIDE, CHANNELS, GROUPS, SHRINK = 32, 6, 7, 4
# A tile is labelled in squares of CELL samples a side.
CELL = 4
# A label is YES, NO, or MOOT if the damage barely shows. A picture needs FEWEST cells of its tiles in which it does.
YES, NO, MOOT, FEWEST = 1, 0, -1, 4
# So many pictures share a file, and a seed.
SHARD = 500


@dataclass
class View:
    scene: str
    # The row of its first tile in the shard's features.
    first: int
    # Each pick has a group, a tile and whether a glance includes it.
    picks: Array
    facts: Array
    labels: Array
    # The labels of each tile's cells: tiles x kinds x rows x columns.
    cells: Array


class Viewer:
    """The program train/views, running."""

    def __init__(self) -> None:
        self.process = subprocess.Popen([CACHE / "views"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)

    def look(self, e: Example) -> tuple[Array, Array, Array, Array]:
        """Returns the tiles' places, the picks, the facts and the tiles' features."""
        pipe, answer = self.process.stdin, self.process.stdout
        assert pipe and answer
        height, width, count = e.image.shape
        pipe.write(np.array([width, height, count, e.top], "<i4").tobytes())
        pipe.write(e.image.transpose(2, 0, 1).astype({255: "u1", 65535: "<u2", 0: "<f4"}[e.top]).tobytes())
        pipe.write(bytes(height * width) if e.outside is None else e.outside.tobytes())
        pipe.flush()
        tiles, picks, facts = read(answer, "<i4", 3)
        return read(answer, "<i4", tiles, 4), read(answer, "<i4", picks, 3), read(answer, "<f4", facts), read(answer, "i1", tiles, SIDE, SIDE, CHANNELS)


def read(stream: IO[bytes], kind: str, *shape: int) -> Array:
    return np.frombuffer(stream.read(int(np.prod(shape)) * np.dtype(kind).itemsize), kind).reshape(shape)


def label(e: Example, tiles: Array) -> tuple[Array, Array]:
    """Returns the picture's labels and those of its tiles' cells."""
    labels, cells = np.zeros(len(KINDS), np.int8), np.zeros((len(tiles), len(KINDS), SIDE // CELL, SIDE // CELL), np.int8)
    for kind, moved in e.damage.items():
        k, moved = KINDS.index(kind), np.broadcast_to(moved if e.outside is None else moved * ~e.outside, e.image.shape)
        for i, (plane, x, y, reduced) in enumerate(tiles):
            step = SHRINK if reduced else 1
            part = moved[y * step : (y + SIDE) * step, x * step : (x + SIDE) * step, plane].astype(np.float32)
            most = cv2.dilate(part, np.ones((CELL * step, CELL * step)), anchor=(0, 0))[:: CELL * step, :: CELL * step]
            shows = (most >= 1) & (not reduced or kind in ("specks", "lines"))
            cells[i, k, : most.shape[0], : most.shape[1]] = np.where(shows, YES, np.where(most > 0.1, MOOT, NO))
        labels[k] = YES if (cells[:, k] == YES).sum() >= FEWEST else MOOT if moved.max() > 0.1 else NO
    moot = set(e.moot)
    if any(labels[KINDS.index(kind)] for kind in IMPULSES):
        moot |= set(DEFECTS)  # they are judged on the restored picture
    for truth in (labels[None], cells):
        # "impulses" is any kind of them, and a ray is a bright spot too.
        for whole, parts in (("impulses", IMPULSES), ("hot", ["hot", "cosmic"])):
            each = truth[:, [KINDS.index(kind) for kind in parts]]
            truth[:, KINDS.index(whole)] = np.where(each.max(1) == YES, YES, each.min(1))
    for kind in moot:
        labels[KINDS.index(kind)] = labels[KINDS.index(kind)] or MOOT
    return labels, cells


def write_shard(path: Path) -> None:
    use, seed, number = path.stem.split("-")
    rng, viewer = np.random.default_rng([int(seed), int(number), use == "tune"]), Viewer()
    views, rows = [], 0
    with open(path.with_suffix(".tiles"), "wb") as stored:
        for _ in range(SHARD):
            e = examples.make(rng, use)
            tiles, picks, facts, features = viewer.look(e)
            views.append(View(e.scene, rows, picks, facts, *label(e, tiles)))
            stored.write(features.tobytes())
            rows += len(tiles)
    viewer.process.communicate()
    path.write_bytes(pickle.dumps(views))


def shards(use: str, seed: int, pictures: int) -> Iterator[tuple[list[View], Array]]:
    """Yields views with the features of their tiles, and makes those that the cache lacks."""
    paths = [CACHE / "shards" / f"{use}-{seed}-{number}.views" for number in range(max(pictures // SHARD, 1))]
    if missing := [path for path in paths if not path.exists()]:
        missing[0].parent.mkdir(parents=True, exist_ok=True)
        subprocess.run(["go", "build", "-o", CACHE / "views", "./train/views"], cwd=ROOT, check=True)
        sources.pictures(use), sources.fonts()  # once, for all of the processes
        with Pool() as pool:
            pool.map(write_shard, missing, 1)
    for path in paths:
        yield pickle.loads(path.read_bytes()), np.memmap(path.with_suffix(".tiles"), np.int8, "r").reshape(-1, SIDE, SIDE, CHANNELS)
