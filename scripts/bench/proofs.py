"""Time to a proof, beside BiqBin, and the bounds that a limit buys."""

import math
import re
import shlex
import subprocess
import time
from pathlib import Path
from statistics import geometric_mean, median

from bench import Bench
from commands import report, shell
from tables import header, row

DENSE = """g05_60.0 g05_80.0 g05_100.0 pm1s_100.0 pm1d_80.0 pm1d_100.0 pw09_100.0 w05_100.0 ising2.5-100_5555
    be100.1 be120.3.1 be120.8.1 be150.3.1 bqp100-1 bqp250-1 gka1c gka10b""".split()
PEER_LIMIT = 100


def our_seconds(stream: Path, seed: int) -> float:
    line = report(f"qpbf-prove -u --threads 1 --time {PEER_LIMIT}s --seed {seed} {shlex.quote(str(stream))}")
    return float(line["stages"][-1]["seconds"]) if line["optimal"] else math.inf


def biqbin_seconds(command: str, stream: Path, best: float) -> float:
    graph = stream.with_suffix(".maxcut")
    shell(f"qpbf-convert --to maxcut -o {shlex.quote(str(graph))} {shlex.quote(str(stream))}")
    program, parameters = shlex.split(command)
    began = time.perf_counter()
    try:
        log = subprocess.run([program, graph, parameters], capture_output=True, text=True, timeout=PEER_LIMIT).stdout
    except subprocess.TimeoutExpired:
        return math.inf
    value = re.search(r"Maximum value = (\S+)", log)
    if not value or float(value[1]) != abs(best):
        raise SystemExit(f"BiqBin did not give {abs(best)} on {graph}:\n{log}")
    return time.perf_counter() - began


def proofs(bench: Bench) -> None:
    problems, leads = bench.library.listed("proof"), []
    header("problem", "qpbf, s", "BiqBin, s", "times sooner")
    for name in DENSE + [name for name in problems if name not in DENSE]:
        stream, line = problems[name]
        ours = median(our_seconds(stream, seed) for seed in bench.seeds)
        if name not in DENSE or not bench.biqbin:
            row(name, f"{ours:.2g}", "", "")
            continue
        theirs = biqbin_seconds(bench.biqbin, stream, float(line["best"]))
        if math.isinf(theirs):
            row(name, f"{ours:.2g}", f"over {PEER_LIMIT}", "")
        else:
            leads.append(theirs / ours)
            row(name, f"{ours:.2g}", f"{theirs:.3g}", f"{leads[-1]:.3g}")
    if leads:
        row("geometric mean", "", "", f"{geometric_mean(leads):.3g}")


def bounds(bench: Bench) -> None:
    header("problem", "best known", "time, s", "bound", "gap, %")
    for name, (stream, line) in bench.library.listed("bound").items():
        pipeline = f"qpbf-essp {shlex.quote(str(stream))} | qpbf-prove --time {line['seconds']}s"
        bound, best = report(pipeline)["objective_bound"], float(line["best"])
        row(name, line["best"], line["seconds"], f"{bound:.10g}", f"{100 * abs(bound / best - 1):.2f}")
