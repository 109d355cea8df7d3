"""Trains the classifier in two steps: a trunk that describes tiles, then a head that judges pictures by them."""
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from . import export, views
from .common import CACHE, ROOT, Array
from .examples import KINDS
from .export import Conv
from .views import CHANNELS, GROUPS, MOOT, NO, YES

FOLDER = ROOT / "internal/median/classify"
FEATURES, FACTS, GAIN = 32, 15, 1 / 32
# The share of clean tuning pictures that may be changed, draw advice about impulses, and draw advice about each defect.
FALSE_CHANGES, FALSE_ADVICE, FALSE_DEFECTS = 0.003, 0.016, 0.003


class Trunk(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.blocks = nn.Sequential(Conv(CHANNELS, 16), Conv(16, 32, 2), Conv(32, 32, 2), Conv(32, 32), Conv(32, 48, 2), Conv(48, 48))
        self.describe = nn.Linear(2 * 48, FEATURES)
        # These two only give it something to learn from.
        self.cells, self.tile = nn.Conv2d(32, len(KINDS), 1), nn.Linear(FEATURES, len(KINDS))

    def forward(self, tiles: Tensor) -> tuple[Tensor, Tensor]:
        """Returns the tiles' descriptions, and the logits of their cells."""
        fine = self.blocks[:4](tiles)
        coarse = self.blocks[4:](fine)
        return torch.relu(self.describe(torch.cat([coarse.mean((2, 3)), coarse.amax((2, 3))], 1))), self.cells(fine)


def head() -> nn.Sequential:
    return nn.Sequential(nn.Linear(2 * GROUPS * FEATURES + FACTS, 48), nn.ReLU(), nn.Linear(48, len(KINDS)))


def as_input(features: Array) -> Tensor:
    return torch.from_numpy(features.astype(np.float32)).permute(0, 3, 1, 2)


def loss(logits: Tensor, labels: Tensor) -> Tensor:
    return functional.binary_cross_entropy_with_logits(logits, labels.clamp(min=0).float(), reduction="none") * (labels != MOOT)


@dataclass
class Examples:
    views: list[views.View]
    # Each view's tiles' features.
    tiles: list[Array]

    @staticmethod
    def load(use: str, seed: int, pictures: int) -> "Examples":
        pairs = [(v, tiles[v.first : v.first + len(v.cells)]) for shard, tiles in views.shards(use, seed, pictures) for v in shard]
        return Examples([v for v, _ in pairs], [t for _, t in pairs])


def batches(rng: np.random.Generator, losses: Array, steps: int, size: int) -> Iterator[Array]:
    """Draws tiles, and more often those that were hard the last time."""
    for _ in range(0, steps, 2000):
        weights = np.minimum(losses, 1) + 0.5 * losses.mean()
        yield from rng.choice(len(losses), (2000, size), p=weights / weights.sum(), replace=len(losses) < 4000 * size)


def train_trunk(rng: np.random.Generator, data: Examples, steps: int) -> Trunk:
    trunk = Trunk().to(memory_format=torch.channels_last)
    where = np.array([(i, j) for i, tiles in enumerate(data.tiles) for j in range(len(tiles))])
    # A small picture has few tiles, and matters as much as a large one.
    losses = np.array([(12 / len(data.tiles[i])) ** 0.5 for i in where[:, 0]])
    optimiser = torch.optim.AdamW(trunk.parameters(), weight_decay=0.03)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 4e-3, total_steps=steps, pct_start=0.05)
    recent = 0.0
    for step, batch in zip(range(steps), batches(rng, losses, steps, 48)):
        tiles, cells = np.array([data.tiles[i][j] for i, j in where[batch]]), np.array([data.views[i].cells[j] for i, j in where[batch]])
        if step % 2:
            tiles, cells = np.ascontiguousarray(tiles.swapaxes(1, 2)), cells.swapaxes(2, 3)
        labels = np.where(cells.max((2, 3)) == YES, YES, cells.min((2, 3)))
        described, cell_logits = trunk(as_input(tiles) * GAIN)
        each = loss(trunk.tile(described), torch.from_numpy(labels)).sum(1)
        optimiser.zero_grad()
        (each.mean() + 3 * loss(cell_logits, torch.from_numpy(cells)).sum(1).mean()).backward()
        optimiser.step()
        schedule.step()
        losses[batch], recent = each.detach().numpy(), 0.998 * recent + 0.002 * each.mean().item()
        if step % 2000 == 1999:
            print(f"trunk: step {step + 1} of {steps}, loss {recent:.3f}", flush=True)
    for i, block in enumerate(trunk.blocks):
        block.fold(GAIN if i == 0 else 1)
    export.round_weights(trunk)
    return trunk


def summary(view: views.View, described: Array, glance: bool) -> Array:
    """The head's input: the mean and the maximum of each group's descriptions, and the facts."""
    pooled = np.zeros((GROUPS, 2, FEATURES), np.float32)
    picks = view.picks[view.picks[:, 2] == 1] if glance else view.picks
    for group in np.unique(picks[:, 0]):
        own = described[picks[picks[:, 0] == group, 1]]
        pooled[group] = own.mean(0), own.max(0)
    return np.concatenate([pooled.ravel(), view.facts])


@torch.no_grad()
def summaries(trunk: Trunk, data: Examples) -> Tensor:
    """Pictures x (look, glance) x inputs."""
    rows = []
    for view, tiles in zip(data.views, data.tiles):
        # The library prepares itself anew for each size of batch, so there are few sizes.
        described = trunk(as_input(np.resize(tiles, (-(-len(tiles) // 4) * 4, *tiles.shape[1:]))))[0].numpy()
        rows.append([summary(view, described, glance) for glance in (False, True)])
    return torch.from_numpy(np.array(rows))


def labels_of(data: Examples) -> Tensor:
    return torch.from_numpy(np.array([v.labels for v in data.views]))


def train_head(inputs: Tensor, labels: Tensor, steps: int = 12000) -> nn.Sequential:
    model, scale = head(), inputs[:, 0].std(0) + 0.1
    optimiser = torch.optim.AdamW(model.parameters(), weight_decay=0.2)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 2e-3, total_steps=steps)
    for _ in range(steps):
        batch = torch.randint(len(inputs), (128,))
        logits = model(functional.dropout(inputs[batch] / scale, 0.1))
        optimiser.zero_grad()
        loss(logits, labels[batch, None].expand_as(logits)).sum(2).mean().backward()
        optimiser.step()
        schedule.step()
    model[0].weight.data /= scale
    export.round_weights(model)
    return model


def thresholds(logits: Tensor, labels: Tensor) -> Tensor:
    """The logits from which each kind is advised, and last the one from which impulses are restored."""
    clean = logits[(labels == NO).all(1)]
    advised = torch.quantile(clean, 1 - FALSE_DEFECTS, 0).clamp(min=0)
    advised[0] = torch.quantile(clean[:, 0], 1 - FALSE_ADVICE)
    return torch.cat([advised, torch.quantile(clean[:, :1], 1 - FALSE_CHANGES, 0).clamp(min=0)])


@torch.no_grad()
def write(trunk: Trunk, model: nn.Sequential, limits: Tensor, tuning: Examples) -> None:
    dense = [export.layer(m.weight, m.bias, relu=m is not model[2]) for m in (trunk.describe, model[0], model[2])]
    export.save(FOLDER / "weights.bin", export.convolutions(trunk.blocks) + b"".join(dense) + export.constants(limits))
    # The program's tests compare it with what PyTorch makes of three tiles, the first two of one group.
    view, tiles = next((v, t) for v, t in zip(tuning.views, tuning.tiles) if len(t) > 3 and v.labels[0] == YES)
    view = views.View("", 0, np.array([[0, 0, 1], [0, 1, 1], [2, 2, 1]]), view.facts, view.labels, view.cells)
    logits = model(torch.from_numpy(summary(view, trunk(as_input(tiles[:3]))[0].numpy(), False)))
    export.save(FOLDER / "testdata/pytorch.bin", tiles[:3].tobytes() + view.facts.tobytes() + logits.numpy().tobytes())


def train(seed: int, effort: float) -> None:
    torch.manual_seed(seed)
    data, tuning = Examples.load("train", seed, int(64000 * effort)), Examples.load("tune", seed, int(10000 * effort))
    trunk = train_trunk(np.random.default_rng(seed), data, int(46000 * effort))
    torch.save(trunk, CACHE / "trunk.pt")
    torch.manual_seed(seed)  # so that the head can be trained again from the saved trunk
    model = train_head(summaries(trunk, data), labels_of(data))
    with torch.no_grad():
        limits = thresholds(model(summaries(trunk, tuning)[:, 0]), labels_of(tuning))
    print("thresholds:", *(f"{kind} {limit:.1f}" for kind, limit in zip([*KINDS, "restore"], limits)))
    write(trunk, model, limits, tuning)
