"""The U-Net that package segment runs, which gives the log-odds that each pixel is damaged."""
from collections.abc import Iterator, Sequence
from pathlib import Path

import cv2
import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from . import export
from .common import CACHE, Array
from .export import Conv

INPUTS = 4
# A square of features, its mask, and each pixel's weight.
Crop = tuple[Array, Array, Array]


class UNet(nn.Module):
    def __init__(self, levels: Sequence[Sequence[int]]) -> None:
        """Takes the widths of the layers at each resolution. The two coarsest end alike, so that they can be added."""
        super().__init__()
        self.down, inputs = nn.ModuleList(), INPUTS
        for depth, widths in enumerate(levels):
            self.down.append(nn.Sequential(*(Conv(a, b, 2 if depth and not i else 1) for i, (a, b) in enumerate(zip([inputs, *widths], widths)))))
            inputs = widths[-1]
        ends = [widths[-1] for widths in levels[-2::-1]]
        self.up = nn.ModuleList([*(Conv(a, b) for a, b in zip(ends, ends[1:])), Conv(ends[-1], ends[-1], size=1)])
        self.last = nn.Conv2d(ends[-1], 1, 3, padding=1)
        nn.init.constant_(self.last.bias, -4)

    def forward(self, x: Tensor) -> Tensor:
        skips = []
        for level in self.down:
            skips.append(x := level(x))
        for block, skip in zip(self.up, skips[-2::-1]):
            x = block(skip + functional.interpolate(x, scale_factor=2))
        return self.last(x)[:, 0]

    def blocks(self) -> list[Conv]:
        return [m for m in self.modules() if isinstance(m, Conv)]

    def fit(self, crops: Iterator[Crop], batch: int, steps: int, rate: float = 3e-3) -> None:
        self.to(memory_format=torch.channels_last)
        optimiser = torch.optim.AdamW(self.parameters(), weight_decay=0.03)
        schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, rate, total_steps=steps, pct_start=0.05)
        recent = 0.0
        for step in range(steps):
            inputs, masks, weights = (torch.from_numpy(np.array(v, np.float32)) for v in zip(*(next(crops) for _ in range(batch))))
            loss = functional.binary_cross_entropy_with_logits(self(inputs.permute(0, 3, 1, 2)), masks, weights)
            optimiser.zero_grad()
            loss.backward()
            optimiser.step()
            schedule.step()
            recent = 0.998 * recent + 0.002 * loss.item()
            if step % 2000 == 1999:
                print(f"step {step + 1} of {steps}, loss {recent:.4f}", flush=True)
        for block in self.blocks():
            block.fold()
        export.round_weights(self)
        torch.save(self, CACHE / f"unet-{len(self.down)}.pt")

    @torch.no_grad()
    def logits(self, features: Array) -> Array:
        return self(torch.from_numpy(features.astype(np.float32)).permute(2, 0, 1)[None])[0].numpy()

    def write(self, folder: Path, thresholds: Sequence[float]) -> None:
        last = export.layer(self.last.weight, self.last.bias, relu=False)
        export.save(folder / "weights.bin", export.convolutions(self.blocks()) + last + export.constants(torch.tensor(thresholds).float()))
        # The program's tests compare it with what PyTorch makes of a sawtooth.
        sawtooth = (np.arange(64 * 64 * INPUTS) * 37 % 101).reshape(64, 64, INPUTS) / 64 - 0.75
        export.save(folder / "testdata/pytorch.bin", self.logits(sawtooth).tobytes())


def regions(logits: Array, outline: float) -> tuple[Array, Array]:
    """Labels what joins above a logit, and returns each label's highest. Label 0 is the rest."""
    count, labels = cv2.connectedComponents((logits > outline).astype(np.uint8))
    peaks, inside = np.full(count, -np.inf), labels > 0
    np.maximum.at(peaks, labels[inside], logits[inside])
    return labels, peaks
