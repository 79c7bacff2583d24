"""Time whole calls from Python, with arrays in and out: qpbf beside PyMaxflow, gco, QPBO and TRW-S.

Each model is an .npz of integers, and meets the installed peers that can take it:

    module   peer       takes
    maxflow  PyMaxflow  two labels on a grid, with Potts weights of 0 or more
    gco      pyGCO      more labels on a grid, with a metric as their table
    libqpbo  QPBO       two labels with edge_tables, and the loops of --fusion
    libtrws  TRW-S      more labels on a grid, with the table min(|a - b|, cap)

The last two are bindings that you supply, since a call from Python for each edge
would be unfair to them:

    libqpbo.solve(unary, edges, edge_tables) -> labels, negative where left open
    libtrws.solve(unary, edges, edge_weights, cap, iterations) -> labels, bound

Tables go to stdout as Markdown.
"""

import argparse
import contextlib
import importlib.util
import math
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np

import vision_calls as calls
from tables import duration, header, rounded, row
from vision_models import Array, Model, load, proposals, truncated
from vision_workers import Side, Worker

LEGEND = """For each seed, every solver gets a fresh process, pinned with its children to as many cores as it has
threads, and they take turns. A time is a median, and a lead is the peer's warm time over qpbf's. An energy is
recomputed with NumPy, and like a bound it is the worst of all calls. MB adds the peaks of Python and of its children
after the first call."""

PROPOSALS = 20
TRWS_ITERATIONS = 100
# A call of more seconds than this is not repeated, since warming up is a small part of it.
LONG_CALL = 5


@dataclass
class Figures:
    """All calls of one solver on one model."""

    first: list[float] = field(default_factory=list)
    warm: list[float] = field(default_factory=list)
    energies: list[int] = field(default_factory=list)
    bound: float = math.inf
    peak_bytes: int = 0
    missed: bool = False

    @property
    def seconds(self) -> float:
        return median(self.warm or self.first)


# Given a seed and the peer's figures so far, the calls of qpbf that it is compared with.
Rivals = Callable[[int, Figures], list[Side]]


def ours(name: str, seed: int, **options: Any) -> list[Side]:
    return [
        Side(f"{name}, {threads}", "qpbf", partial(calls.solve, seed=seed, threads=count, **options), count,
             options.get("target"))
        for count, threads in ((1, "1 thread"), (2, "2 threads"))
    ]


def fusing(side: Side, offered: list[Array]) -> Side:
    return replace(side, call=partial(calls.fuse, call=side.call, proposals=offered))


def is_metric(table: Array) -> bool:
    detours = all((table <= via[:, None] + via).all() for via in table.astype(np.int64))
    return detours and np.array_equal(table, table.T) and not table.diagonal().any()


def contests(model: Model, fusion: bool, limit: float | None) -> Iterator[tuple[Side, Rivals]]:
    """The peers that can take the model."""

    def default(seed: int, _: Figures) -> list[Side]:
        return ours("qpbf", seed)

    def to_energy(seed: int, peer: Figures) -> list[Side]:
        return ours("qpbf to that energy", seed, target=min(peer.energies), time=limit)

    def proving(seed: int, peer: Figures) -> list[Side]:
        return to_energy(seed, peer) + ours("qpbf proving for that time", seed, prove=True, time=peer.seconds)

    qpbo = Side("QPBO", "libqpbo", calls.roof_dual)
    if model.listed:
        if model.labels == 2 and not fusion:
            yield qpbo, default
    elif fusion:
        offered = list(proposals(model, PROPOSALS, seed=0))
        yield fusing(qpbo, offered), lambda seed, _: [fusing(side, offered) for side in ours("qpbf", seed)]
    elif model.arrays["offset_weights"].min() < 0:
        return
    elif model.labels == 2:
        if np.array_equal(model.table, truncated(2, 1)):
            yield Side("PyMaxflow", "maxflow", calls.cut), default
    elif is_metric(model.table):
        yield Side("gco", "gco", partial(calls.expand, cycles=-1)), lambda *run: to_energy(*run) + default(*run)
        yield Side("gco, whole cycles", "gco", partial(calls.expand, cycles=1000)), to_energy
        if np.array_equal(model.table, truncated(model.labels, model.table.max())):
            passes = partial(calls.pass_messages, iterations=TRWS_ITERATIONS)
            yield Side(f"TRW-S, {TRWS_ITERATIONS} iterations", "libtrws", passes), proving


def compare(path: Path, peer: Side, rivals: Rivals, seeds: int, repeats: int) -> dict[str, Figures]:
    """The figures of each solver by its name, and the peer's first."""
    model, found = load(path), dict[str, Figures]()

    def call(worker: Worker) -> float:
        (seconds, answer), figures = worker.call(), found.setdefault(worker.side.name, Figures())
        energy, target = model.energy(answer.labeling), worker.side.target
        figures.energies.append(energy)
        figures.bound = min(figures.bound, answer.bound)
        figures.missed |= target is not None and energy > target
        return seconds

    def start(side: Side, stack: contextlib.ExitStack) -> Worker:
        worker = Worker(side, path)
        stack.enter_context(worker)
        seconds = call(worker)
        figures = found[side.name]
        figures.first.append(seconds)
        figures.peak_bytes = max(figures.peak_bytes, worker.peak_bytes())
        return worker

    for seed in range(1, seeds + 1):
        with contextlib.ExitStack() as stack:
            workers = [start(peer, stack)]
            workers += [start(side, stack) for side in rivals(seed, found[peer.name])]
            for worker in repeats * [worker for worker in workers if found[worker.side.name].first[0] < LONG_CALL]:
                found[worker.side.name].warm.append(call(worker))
    return found


def present(model: str, found: dict[str, Figures]) -> None:
    peer = next(iter(found.values()))
    for name, own in found.items():
        lead = "" if own is peer else "miss" if own.missed else rounded(peer.seconds / own.seconds)
        warm = duration(own.seconds) if own.warm else ""
        bound = f"{math.floor(own.bound):,}" if math.isfinite(own.bound) else ""
        row(model if own is peer else "", name, duration(median(own.first)), warm, lead, f"{max(own.energies):,}",
            bound, f"{own.peak_bytes / 1e6:.0f}")


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("models", nargs="*", type=Path, metavar="MODEL")
    add("--fusion", action="append", default=[], type=Path, metavar="MODEL",
        help=f"also fuse {PROPOSALS} proposals on this grid, and add up the solvers' calls")
    add("--without", action="append", default=[], metavar="MODULE", help="leave this peer out")
    add("--limit", type=float, metavar="SECONDS", help="qpbf's time to reach an energy (default: its usual effort)")
    add("--seeds", type=int, default=3)
    add("--repeats", type=int, default=3, help=f"warm calls for each seed, if one takes under {LONG_CALL} s")
    options = parser.parse_args(arguments)
    jobs = [(path, False) for path in options.models] + [(path, True) for path in options.fusion]
    if not jobs or options.seeds < 1:
        parser.error("give at least one model, and one seed")
    planned = []
    for path, fusion in jobs:
        try:
            suited = list(contests(load(path), fusion, options.limit))
        except (OSError, ValueError) as error:
            parser.error(f"{path}: {error}")
        if not suited:
            parser.error(f"{path}: no peer takes this model")
        planned += [(path, path.stem + fusion * f", {PROPOSALS} fusions", *contest) for contest in suited]

    print(LEGEND)
    header("model", "solver", "first call", "warm", "lead", "energy", "bound", "MB")
    for path, name, peer, rivals in planned:
        if peer.module in options.without:
            continue
        if importlib.util.find_spec(peer.module):
            present(name, compare(path, peer, rivals, options.seeds, options.repeats))
        else:
            print(f"{name}: skipped {peer.name}, as the module {peer.module} is not installed", file=sys.stderr)


if __name__ == "__main__":
    main(sys.argv[1:])
