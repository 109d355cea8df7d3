"""python3 -m train classifier|dust|cosmic|evaluate, from the repository's root."""
import argparse
import subprocess
from pathlib import Path

from .common import CACHE, ROOT


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m train", description="Trains sprestore's networks, or evaluates the program.")
    parser.add_argument("task", choices=["classifier", "dust", "cosmic", "evaluate"])
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--effort", type=float, default=1, help="scales the examples and the steps; 0.01 tries the machinery")
    parser.add_argument("--program", type=Path, help="the sprestore to evaluate (default: build this tree's)")
    args = parser.parse_args()
    CACHE.mkdir(parents=True, exist_ok=True)
    if args.task == "evaluate":
        from .evaluate import evaluate

        if not args.program:
            subprocess.run(["go", "build", "-o", CACHE / "sprestore", "."], cwd=ROOT, check=True)
        evaluate((args.program or CACHE / "sprestore").resolve(), args.seed)
        return
    # Evaluating needs no PyTorch.
    import torch

    from . import classifier, cosmic, dust

    torch.set_num_threads(1)  # the sums' order, and so the weights, would depend on the number
    {"classifier": classifier, "dust": dust, "cosmic": cosmic}[args.task].train(args.seed, args.effort)


main()
