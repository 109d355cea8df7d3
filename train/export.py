"""Writes layers as package network reads them."""
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn

LANES = 16


class Conv(nn.Module):
    """A convolution with batch normalisation and a ReLU."""

    def __init__(self, inputs: int, outputs: int, stride: int = 1, size: int = 3) -> None:
        super().__init__()
        self.conv, self.norm = nn.Conv2d(inputs, outputs, size, stride, size // 2, bias=False), nn.BatchNorm2d(outputs)

    def forward(self, x: Tensor) -> Tensor:
        return torch.relu_(self.norm(self.conv(x)))

    def fold(self, gain: float = 1) -> None:
        """Ends training. The normalisation, and a gain that the input had, become part of the weights."""
        if isinstance(self.norm, nn.Identity):
            return
        self.conv = torch.nn.utils.fuse_conv_bn_eval(self.conv.eval(), self.norm.eval())
        self.conv.weight.data *= gain
        self.norm = nn.Identity()


def round_weights(model: nn.Module) -> None:
    """Leaves the bits that the file keeps."""
    for parameter in model.parameters():
        parameter.data = parameter.data.bfloat16().float()


def words(values: Tensor) -> bytes:
    return (values.detach().bfloat16().float().numpy().view("<u4") >> 16).astype("<u2").tobytes()


def layer(weight: Tensor, bias: Tensor, stride: int = 1, relu: bool = True) -> bytes:
    """A dense layer's weight has two axes, and a convolution's four."""
    weight = weight[..., None, None] if weight.ndim == 2 else weight
    outputs, inputs, size, _ = weight.shape
    padding = -outputs % LANES
    grouped = torch.cat([weight, weight.new_zeros(padding, inputs, size, size)]).reshape((outputs + padding) // LANES, LANES, inputs, size, size)
    header = np.array([inputs, outputs, size, stride, relu], "<u2").tobytes()
    return header + words(torch.cat([bias, bias.new_zeros(padding)])) + words(grouped.permute(0, 3, 4, 2, 1).flatten())


def constants(values: Tensor) -> bytes:
    """A layer with no inputs, which gives its bias."""
    return layer(torch.zeros(len(values), 0), values, relu=False)


def convolutions(blocks: Iterable[Conv]) -> bytes:
    return b"".join(layer(b.conv.weight, b.conv.bias, b.conv.stride[0]) for b in blocks)


def save(path: Path, data: bytes) -> None:
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(data)
    print(f"wrote {path}: {len(data)} bytes")
