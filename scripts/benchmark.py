#!/usr/bin/python3
"""Measures time, memory and PSNR of sprestore beside other tools, in one run.

Usage: scripts/benchmark.py [--only PART]... [--update] [--plot FILE.svg] [IMAGE]

Needs Debian or Ubuntu, and installs the peers from there if they are missing.
Prints the tables of docs/performance.md, and with --update writes them and the plot there.
IMAGE is a clean picture, by default testimages/camera.png.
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
PAGE = ROOT / "docs/performance.md"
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


def usage(tool):
    """Runs the tool once and returns its processor seconds, and the most bytes that it held."""
    run(tool, ["/usr/bin/time", "-f", "%U %S %M", "-o", "usage"])
    user, system, kilobytes = map(float, Path("usage").read_text().split())
    return user + system, 1024 * kilobytes


def measure(clean, peers, rounds):
    from PIL import Image
    from numpy import asarray
    from skimage.metrics import peak_signal_noise_ratio

    rows = []
    for tool in peers:
        seconds = run(tool)
        psnr = peak_signal_noise_ratio(clean, asarray(Image.open("out.pgm")), data_range=255)
        rows.append(Row(tool.name, seconds, psnr))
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


def write_noisy(binary, path, side, density, mode="L"):
    """Writes in.pgm, the picture mirrored out or cut to the side with noise added, and returns its clean samples."""
    from PIL import Image
    from numpy import asarray, pad

    picture = asarray(Image.open(path).convert(mode))
    clean = pad(picture, [(0, max(side - n, 0) * (axis < 2)) for axis, n in enumerate(picture.shape)], "symmetric")[:side, :side]
    Image.fromarray(clean).save("clean.pgm", "PPM")
    run(Tool("", [binary, "noise", "-q", "--density", str(density), "--seed", "1", "clean.pgm"], piped=True))
    Path("out.pgm").replace("in.pgm")
    return clean


def table(heading, rows):
    """Returns Markdown. The first cell of the heading tells the table from the page's others."""
    lines = ["| " + " | ".join(row) + " |" for row in (heading, *rows)]
    return "\n".join([lines[0], "|---|" + "--:|" * (len(heading) - 1), *lines[1:]]) + "\n"


def rounded(value):
    """Rounds to two digits, or to a whole number."""
    return f"{value:.{0 if value >= 9.95 else 1 if value >= 0.995 else 2}f}"


def is_variant(name):
    """Tells the other ways of running a model, which give the same image."""
    return name.startswith("sprestore") and name not in ("sprestore", "sprestore --model detail")


def compare(binary, args):
    columns = {}
    for i, (side, density, everything) in enumerate(CASES):
        clean = write_noisy(binary, args.image, side, density)
        rows = measure(clean, [t for t in tools(binary) if everything or not t.slow], 15 if everything else 5)
        columns[f"{side}², {density * 100:g}%"] = {row.name: row for row in rows}
        if args.plot and i == PLOTTED:
            plot(f"{side}x{side}, {density * 100:g}% noise", rows, args.plot)

    def across(title, names, cell):
        return table([title, *columns], [[n, *(cell(c[n], c[BASELINE]) if n in c else "" for c in columns.values())] for n in names])

    def ratio(row, baseline):
        return rounded(row.seconds / baseline.seconds) + (f" ({rounded(row.seconds * 1000)} ms)" if row is baseline else "")

    names = [tool.name for tool in tools(binary)]
    yield across("Time, `pgmmedian` 5x5 = 1", names, ratio)
    yield across("PSNR, dB", [n for n in names if not is_variant(n)], lambda row, _: f"{row.psnr:.1f}")


def start(binary, _):
    Path("empty.go").write_text("package main\n\nfunc main() {}\n")
    subprocess.run(["go", "build", "empty.go"], check=True)
    programs = [Tool("sprestore --version", [binary, "--version"]), Tool("An empty Go program", ["./empty"])]
    times = zip(*([run(p) for p in programs] for _ in range(100)))
    yield table(["Start", "ms"], [[p.name, rounded(statistics.median(t) * 1000)] for p, t in zip(programs, times)])


def stages(binary, args):
    names, rows = ["read", "detect", "solve", "write"], []
    for side, flags in [(2048, []), (4096, []), (8192, []), (4096, ["--block", "0"])]:
        write_noisy(binary, args.image, side, 0.5)
        tool, runs = Tool("", [binary, "-q", "--report", "report.json", *flags, "in.pgm"], piped=True), []
        for _ in range(7):
            Path("report.json").unlink(missing_ok=True)
            whole = run(tool)
            runs.append([json.loads(Path("report.json").read_text())["seconds"][n] for n in names] + [whole])
        times = [f"{statistics.median(column) * 1000:.0f}" for column in zip(*runs)]
        rows.append([" ".join([f"{side}²", *flags]), *times, rounded(usage(tool)[1] / side**2)])
    yield table(["Size", *map(str.title, names), "Whole process", "Peak bytes a pixel"], rows)


def detail(binary, args):
    rows = []
    for side, density, colour in [(512, 0.1, False), (512, 0.7, False), (512, 0.9, False), (512, 0.7, True), (4096, 0.0001, False)]:
        write_noisy(binary, ROOT / "testimages/astronaut.png" if colour else args.image, side, density, "RGB" if colour else "L")
        command = [binary, "-q", "--model", "detail", "in.pgm"]
        runs = [[usage(Tool("", command, piped=True, env=env)) for _ in range(3)] for env in ({}, {"SPRESTORE_KERNEL": "avx2"})]
        (best, memory), (avx2, _) = (map(statistics.median, zip(*r)) for r in runs)
        rows.append([f"{side}²{' colour' * colour}, {density * 100:g}%", rounded(best), rounded(avx2), rounded(memory / 2**20)])
    yield table(["`--model detail`", "Best kernels", "AVX2 at most", "Peak MB"], rows)


def kernels(*_):
    """Takes the least of several short runs, since other work can only slow them."""
    def go(*command):
        return subprocess.run(["go", *command], cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout

    titles = {"StartValues": "Start values", "Relax": "Relaxing them, in seven sweeps", "Tikhonov": "An evaluation of `tikhonov`", "Edge": "An evaluation of `edge`"}
    rows = {title: {} for title in titles.values()}
    listing = go("test", "./internal/functional", "-run", "^$", "-bench", "|".join(titles), "-cpu", "1", "-benchtime", "30ms", "-count", "9")
    for name, level, value in re.findall(r"Benchmark(\w+)/(\w+) .* ([\d.]+) ns/pixel", listing):
        rows[titles[name]].setdefault(level, []).append(float(value))
    levels = list(rows[titles["Edge"]])
    if "avx2" in levels:
        rows["The processor's limit for `edge`"] = {level: [float(v)] for level, v in re.findall(r"(\w+) +([\d.]+)", go("run", "./scripts/limit"))}
    heading = [{"portable": "Portable", "avx512": "AVX-512"}.get(level, level.upper()) for level in levels]
    yield table(["ns a pixel", *heading], [[name, *(rounded(min(row[k])) if k in row else "" for k in levels)] for name, row in rows.items()])


PARTS = {part.__name__: part for part in (compare, start, stages, detail, kernels)}


def update(markdown):
    """Puts a table in the place of the page's table with the same first cell."""
    first = markdown[: markdown.index(" | ") + 2]
    text, found = re.subn(rf"(?<=\n\n){re.escape(first)}.*\n(\|.*\n)+", lambda _: markdown, PAGE.read_text())
    if found != 1:
        sys.exit(f"{PAGE}: {found} tables start with {first}")
    PAGE.write_text(text)


def plot(title, rows, path):
    from matplotlib import rcParams
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure
    from matplotlib.transforms import Bbox

    rcParams.update({"svg.fonttype": "none", "font.size": 9})
    figure = Figure(figsize=(7.5, 4), layout="constrained")
    FigureCanvasAgg(figure)  # to measure the labels
    axes = figure.subplots()
    shown = [r for r in rows if not is_variant(r.name)]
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
    parser.add_argument("--update", action="store_true", help="write the tables and the plot into docs/")
    args = parser.parse_args()
    if args.update and not args.plot:
        args.plot = ROOT / "docs/img/quality-time.svg"
    if not args.image.is_file():
        parser.error(f"{args.image}: no such file")
    install()
    with tempfile.TemporaryDirectory() as scratch:
        binary = f"{scratch}/sprestore"
        subprocess.run(["go", "build", "-o", binary, "."], cwd=ROOT, check=True)
        os.chdir(scratch)
        for name in args.only or PARTS:
            for markdown in PARTS[name](binary, args):
                print(markdown, flush=True)
                if args.update:
                    update(markdown)


if __name__ == "__main__":
    main()
