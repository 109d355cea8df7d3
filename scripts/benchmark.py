#!/usr/bin/python3
"""Measures time, memory and PSNR of sprestore beside other tools, in one run.

Usage: scripts/benchmark.py [--only PART]... [--plot FILE.svg] [IMAGE]

Needs Debian or Ubuntu, and installs the peers from there if they are missing.
Prints Markdown tables. IMAGE is a clean picture, by default testimages/camera.png.
"""
import argparse
import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PACKAGES = "netpbm libvips-tools imagemagick gmic python3-skimage python3-matplotlib time".split()
BASELINE = "pgmmedian 5x5"
# Side, density, and whether the fills that take minutes on a large image run too.
CASES = [(512, 0.2, True), (512, 0.7, True), (4096, 0.001, False), (4096, 0.5, False)]
PLOTTED = 1
BUDGET = 5  # seconds of timing, after which a tool gets no more rounds in a case

SKIMAGE = """
import sys, numpy as np
from skimage import filters, io, restoration
x = io.imread("in.pgm")
if sys.argv[1] == "median":
    y = filters.median(x, np.ones((5, 5)))
else:
    y = (255 * restoration.inpaint_biharmonic(x / 255, (x == 0) | (x == 255))).clip(0, 255).round()
io.imsave("out.pgm", y.astype(np.uint8), check_contrast=False)
"""


@dataclass
class Tool:
    """A command that turns in.pgm into out.pgm, or into its standard output if piped."""

    name: str
    command: list
    piped: bool = False
    slow: bool = False
    env: dict = field(default_factory=dict)


@dataclass
class Row:
    name: str
    seconds: float
    megabytes: float
    psnr: float


def tools(binary):
    def ours(name, *flags, **more):
        return Tool(name, [binary, "-q", *flags, "in.pgm"], piped=True, **more)

    def pgmmedian(side):
        return Tool(f"pgmmedian {side}x{side}", f"/usr/bin/pgmmedian -width {side} -height {side} in.pgm".split(), piped=True)

    def gmic(name, filter, **more):
        return Tool(name, ["/usr/bin/gmic", "-v", "-1", "in.pgm", *filter.split(), "round", "cut", "0,255", "output", "out.pgm"], **more)

    return [
        ours("sprestore"),
        ours("sprestore -j 1", "-j", "1"),
        ours("sprestore, AVX2 at most", env={"SPRESTORE_KERNEL": "avx2"}),
        ours("sprestore, portable", env={"SPRESTORE_KERNEL": "portable"}),
        ours("sprestore --model detail", "--model", "detail"),
        ours("sprestore --model detail, AVX2 at most", "--model", "detail", slow=True, env={"SPRESTORE_KERNEL": "avx2"}),
        pgmmedian(5),
        pgmmedian(11),
        Tool("vips rank 5x5", "/usr/bin/vips rank in.pgm out.pgm 5 5 12".split()),
        Tool("ImageMagick -median 5", "/usr/bin/convert in.pgm -median 5 out.pgm".split()),
        gmic("G'MIC median 5", "median 5"),
        gmic("G'MIC inpaint_pde", "+fill i==0||i==255 inpaint_pde[0] [1] keep[0]", slow=True),
        Tool("scikit-image median 5x5", [sys.executable, "-c", SKIMAGE, "median"]),
        Tool("scikit-image biharmonic", [sys.executable, "-c", SKIMAGE, "biharmonic"], slow=True),
    ]


def install():
    if subprocess.run(["dpkg", "-s", *PACKAGES], capture_output=True).returncode:
        apt = ["apt-get"] if os.geteuid() == 0 else ["sudo", "apt-get"]
        subprocess.run([*apt, "update", "-qq"], check=True, stdout=sys.stderr)
        subprocess.run([*apt, "install", "-qq", "--no-install-recommends", *PACKAGES], check=True, stdout=sys.stderr)


def run(tool, prefix=()):
    """Runs the tool once and returns its wall time."""
    Path("out.pgm").unlink(missing_ok=True)
    with open("out.pgm" if tool.piped else os.devnull, "wb") as out:
        start = time.perf_counter()
        subprocess.run([*prefix, *tool.command], stdout=out, env=os.environ | tool.env, check=True)
        return time.perf_counter() - start


def peak(tool):
    """Runs the tool once and returns its wall time, and the most bytes that it held."""
    return run(tool, ["/usr/bin/time", "-f", "%M", "-o", "kb"]), 1024 * int(Path("kb").read_text())


def measure(clean, peers, rounds):
    from PIL import Image
    from numpy import asarray
    from skimage.metrics import peak_signal_noise_ratio

    rows = []
    for tool in peers:
        seconds, memory = peak(tool)
        psnr = peak_signal_noise_ratio(clean, asarray(Image.open("out.pgm")), data_range=255)
        rows.append(Row(tool.name, seconds, memory / 2**20, psnr))
    times = [[row.seconds] if row.seconds > BUDGET else [] for row in rows]
    for _ in range(rounds):  # in turn, so that drift hits all alike
        for tool, row, taken in zip(peers, rows, times):
            if sum(taken) < BUDGET:
                if row.seconds < 0.5:
                    run(tool)  # a quick tool would otherwise pay for the caches that the last one emptied
                taken.append(run(tool))
    for row, taken in zip(rows, times):
        row.seconds = statistics.median(taken)
    return rows


def write_noisy(binary, path, side, density):
    """Writes in.pgm, the picture mirrored out or cut to the side with noise added, and returns its clean samples."""
    from PIL import Image
    from numpy import asarray, pad

    picture = asarray(Image.open(path).convert("L"))
    clean = pad(picture, [(0, max(side - n, 0)) for n in picture.shape], "symmetric")[:side, :side]
    Image.fromarray(clean).save("clean.pgm")
    subprocess.run([binary, "noise", "-q", "--density", str(density), "--seed", "1", "-o", "in.pgm", "clean.pgm"], check=True)
    return clean


def print_table(title, rows):
    baseline = next(r.seconds for r in rows if r.name == BASELINE)
    print(f"\n| {title} | ms | time / {BASELINE} | peak MB | PSNR, dB |\n|---|--:|--:|--:|--:|")
    for r in rows:
        print(f"| {r.name} | {r.seconds * 1000:.1f} | {r.seconds / baseline:.2f} | {r.megabytes:.0f} | {r.psnr:.2f} |", flush=True)


def compare(binary, args):
    for i, (side, density, everything) in enumerate(CASES):
        clean = write_noisy(binary, args.image, side, density)
        rows = measure(clean, [t for t in tools(binary) if everything or not t.slow], 15 if everything else 5)
        title = f"{side}x{side}, {density * 100:g}% noise"
        print_table(title, rows)
        if args.plot and i == PLOTTED:
            plot(title, rows, args.plot)


def start(binary, _):
    Path("empty.go").write_text("package main\n\nfunc main() {}\n")
    subprocess.run(["go", "build", "empty.go"], check=True)
    programs = [Tool("sprestore --version", [binary, "--version"]), Tool("An empty Go program", ["./empty"])]
    print("\n| Start | ms |\n|---|--:|")
    for tool, times in zip(programs, zip(*([run(p) for p in programs] for _ in range(100)))):
        print(f"| {tool.name} | {statistics.median(times) * 1000:.1f} |")


def stages(binary, args):
    names = ["read", "detect", "solve", "write"]
    print(f"\n| Size | {' | '.join(names).title()} | Whole process | Peak bytes a pixel |\n|---|{'--:|' * 6}")
    for side, flags in [(2048, []), (4096, []), (8192, []), (4096, ["--block", "0"])]:
        write_noisy(binary, args.image, side, 0.5)
        tool, runs = Tool("", [binary, "-q", "--report", "report.json", *flags, "in.pgm"], piped=True), []
        for _ in range(7):
            Path("report.json").unlink(missing_ok=True)
            whole = run(tool)
            runs.append([json.loads(Path("report.json").read_text())["seconds"][n] for n in names] + [whole])
        times = " | ".join(f"{statistics.median(column) * 1000:.0f}" for column in zip(*runs))
        print(f"| {' '.join([f'{side}²', *flags])} | {times} | {peak(tool)[1] / side**2:.1f} |", flush=True)


def kernels(*_):
    """Prints the least of several short runs, since other work can only slow them."""
    def go(*command):
        return subprocess.run(["go", *command], cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout

    rows = {}
    listing = go("test", "./internal/functional", "-run", "^$", "-bench", "Edge|Tikhonov|StartValues", "-cpu", "1", "-benchtime", "30ms", "-count", "9")
    for name, level, value in re.findall(r"Benchmark(\w+)/(\w+) .* ([\d.]+) ns/pixel", listing):
        rows.setdefault(name, {}).setdefault(level, []).append(float(value))
    levels = list(rows["Edge"])
    if "avx2" in levels:
        rows["The limit for Edge"] = {level: [float(v)] for level, v in re.findall(r"(\w+) +([\d.]+)", go("run", "./scripts/limit"))}
    print(f"\n| ns a pixel | {' | '.join(levels)} |\n|---|{'--:|' * len(levels)}")
    for name, row in rows.items():
        print(f"| {name} | {' | '.join(f'{min(row[level]):.2f}' if level in row else '' for level in levels)} |")


PARTS = {part.__name__: part for part in (compare, start, stages, kernels)}


def plot(title, rows, path):
    from matplotlib import rcParams
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure
    from matplotlib.transforms import Bbox

    rcParams.update({"svg.fonttype": "none", "font.size": 9})
    figure = Figure(figsize=(7.5, 4), layout="constrained")
    FigureCanvasAgg(figure)  # to measure the labels
    axes = figure.subplots()
    # The other ways of running a model give the same image, and would only crowd it.
    shown = [r for r in rows if r.name in ("sprestore", "sprestore --model detail") or not r.name.startswith("sprestore")]
    colours = ["#c2410c" if r.name.startswith("sprestore") else "#475569" for r in shown]
    points = [(r.seconds * 1000, r.psnr) for r in shown]
    axes.scatter(*zip(*points), c=colours, zorder=2)
    axes.set(xscale="log", xlabel="whole process, ms", ylabel="PSNR, dB", title=title)
    axes.margins(0.17)
    axes.grid(alpha=0.3)
    figure.draw_without_rendering()
    taken = [Bbox.from_bounds(*(axes.transData.transform(p) - 6), 12, 12) for p in points]
    for row, point, colour in zip(shown, points, colours):
        label = axes.annotate(row.name, point, (0, 0), textcoords="offset points", ha="center", va="center", color=colour)
        for label.xyann in [(0, 12), (0, -13), (0, 24), (0, -25)]:
            if not label.get_window_extent().padded(2).count_overlaps(taken):
                break
        taken.append(label.get_window_extent())
    figure.savefig(path, metadata={"Date": None})


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("image", nargs="?", default=ROOT / "testimages/camera.png", type=lambda p: Path(p).resolve())
    parser.add_argument("--plot", metavar="FILE.svg", type=lambda p: Path(p).resolve(), help="draw quality against time")
    parser.add_argument("--only", action="append", choices=PARTS, help="print just these tables")
    args = parser.parse_args()
    if not args.image.is_file():
        parser.error(f"{args.image}: no such file")
    install()
    with tempfile.TemporaryDirectory() as scratch:
        binary = f"{scratch}/sprestore"
        subprocess.run(["go", "build", "-o", binary, "."], cwd=ROOT, check=True)
        os.chdir(scratch)
        for name in args.only or PARTS:
            PARTS[name](binary, args)


if __name__ == "__main__":
    main()
