#!/usr/bin/python3
"""Estimates the cycles that the NEON kernels and their portable twins take, with no arm64 processor at hand.

Usage: scripts/arm64-cycles.py [CPU]...

Runs the kernels' benchmarks once under qemu-user, which lists the instructions that each function executes.
llvm-mca then times the start of that list on its model of each CPU, with every load in the first cache and
every branch foreseen. Needs Go, and Debian's qemu-user and llvm.
"""
import os
import re
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CPUS = ["cortex-a55", "neoverse-n1", "ampere1", "apple-m1"]
SAMPLE = 5000  # instructions of each function that are timed
BLOCK = 192 * 192  # the pixels of package functional's benchmarks, which evaluate an objective twice
# For each row: a package, the benchmark or test that runs both kinds of kernel, how many units of work that is,
# and the portable functions. A kernel has its twin's name and then NEON.
ROWS = {
    "Start values, a pixel": ("functional", "BenchmarkStartValues", BLOCK, "gather|spread"),
    "Relaxing them, a pixel": ("functional", "BenchmarkRelax", BLOCK, "relax"),
    "`edge`, a pixel": ("functional", "BenchmarkEdge", 2 * BLOCK, "move|edge|moveEdge"),
    "`tikhonov`, a pixel": ("functional", "BenchmarkTikhonov", 2 * BLOCK, r"move|membrane|residual|\(\*sweep\)\.\w+"),
    "`detail`, a Fourier block": ("functional/detail", "BenchmarkKernels/filter", 1, r"filter|analyse|butterfly|line\.rotate"),
    "`detail`, a shift matched": ("functional/detail", "BenchmarkKernels/match", 1024, "match"),
    "`detail`, a row of a product": ("functional/detail", "BenchmarkKernels/product", 128, "product|addProduct"),
    "`detail`, 21 equations": ("functional/detail", "BenchmarkKernels/solve", 16, "solve"),
    "`--detect random`, a pixel of its test": ("median/random", "TestBeliefKernelsMatchTheirTwins", 128 * 128, "vote|predict|weigh|misfit"),
}
BRANCH = re.compile(r"(b|b\.\w+|bl|blr|br|ret|cbn?z|tbn?z)\b")


def output(*command, **more):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, **more).stdout


def disassemble(program):
    """Returns the instructions of each of our functions, by its name and their addresses."""
    functions = defaultdict(dict)
    for line in output("llvm-objdump", "-d", "--no-show-raw-insn", program, text=True).splitlines():
        if heading := re.match(r"[0-9a-f]+ <(.*)>:$", line):
            name = heading[1]
        elif (found := re.match(r" +([0-9a-f]+):\s+(.*)", line)) and name.startswith("sprestore/"):
            functions[name][int(found[1], 16)] = found[2]
    return functions


def trace(command, functions):
    """Returns how many instructions each function executes, and the first of them."""
    owner = {at: name for name, code in functions.items() for at in code}
    ranges = ",".join(f"{min(code):#x}..{max(code):#x}" for code in functions.values())
    read, write = os.pipe()
    qemu = subprocess.Popen(["qemu-aarch64", "-d", "exec,nochain", "-dfilter", ranges, "-D", f"/dev/fd/{write}", *command],
                            stdout=subprocess.DEVNULL, pass_fds=[write])
    os.close(write)
    blocks, counts, samples = {}, Counter(), defaultdict(list)
    with open(read) as log:
        for line in log:
            if line not in blocks:
                blocks[line] = block(line, owner, functions)
            name, code = blocks[line]
            counts[name] += len(code)
            if len(samples[name]) < SAMPLE:
                samples[name] += code
    if qemu.wait():
        sys.exit(f"{' '.join(command)} failed")
    return {name: (counts[name], samples[name]) for name in counts if name}


def block(line, owner, functions):
    """Returns the function and instructions of a block that qemu logged: up to a branch, a page's end or 512 of them."""
    found = re.match(r"Trace .*?\[\w+/(\w+)/", line)
    if not found:
        return None, []
    at, code = int(found[1], 16), []
    name = owner[at]
    while at in functions[name] and len(code) < 512:
        text = functions[name][at]
        # llvm-mca charges a hundred cycles for a call, and cannot read objdump's targets.
        code.append(re.sub(r"0x[0-9a-f]+ <.*", ".", re.sub(r"^bl(r?)\b", r"b\1", text)))
        at += 4
        if BRANCH.match(text) or at % 4096 == 0:
            break
    return name, code


def cycles(count, sample, cpu):
    report = output("llvm-mca", "-mtriple=aarch64", f"-mcpu={cpu}", "-iterations=1", "-all-views=false", "-summary-view",
                    input="\n".join(sample), text=True, stderr=subprocess.DEVNULL)
    return count * int(re.search(r"Total Cycles: +(\d+)", report)[1]) / len(sample)


def main():
    cpus = sys.argv[1:] or CPUS
    if any(cpu.startswith("-") for cpu in cpus):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        print(f"| Cycles, portable / NEON | {' | '.join(cpus)} |\n|---|{'--:|' * len(cpus)}")
        programs = {}
        for row, (package, test, units, names) in ROWS.items():
            program = f"{scratch}/{Path(package).name}.test"
            if program not in programs:
                output("go", "test", "-c", "-o", program, f"./internal/{package}", cwd=ROOT, env=os.environ | {"GOOS": "linux", "GOARCH": "arm64"})
                programs[program] = disassemble(program)
            pattern = re.compile(rf"sprestore/internal/{package}\.({names})(NEON\.abi0|-range\d|\.func\d)?")
            traced = trace([program, f"-test.run=^{test}", f"-test.bench=^{test}", "-test.benchtime=1x", "-test.cpu=1"],
                           {name: code for name, code in programs[program].items() if pattern.fullmatch(name)})
            cells = []
            for cpu in cpus:
                slow, quick = (sum(cycles(*t, cpu) for name, t in traced.items() if ("NEON" in name) == neon) / units for neon in (False, True))
                cells.append(f"{slow:.0f} / {quick:.{1 if quick < 10 else 0}f}")
            print(f"| {row} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
