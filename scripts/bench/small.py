"""A stream of small problems at default effort: how long it takes, and whether stopping sooner costs energy."""

import math
import sys
import time
from dataclasses import replace
from shlex import quote
from statistics import median

from bench import Bench
from commands import execute, records
from families import FIRST_FRESH_SEED
from figures import grouped
from log import Batch, Log
from solvers import BASELINE, OURS, build_of
from tables import duration, header, rounded, row

SETTINGS = "-n 50,100,150,200 --connectivity 0.1,0.5,1 --supermodular 0.3,0.5,0.8 --unary 0.1,1"
EACH = 4


def measure(bench: Bench) -> None:
    count = math.ceil(EACH * bench.limit_factor)
    name = f"small-{count}"
    stream = bench.library.made(name, f"qpbf-gen {SETTINGS} --count {count} --seed {FIRST_FRESH_SEED}")
    for seed in bench.seeds:
        for solver, command in bench.releases().items():
            batch = Batch("small", "50 to 200 variables", name, solver, seed, build_of(command), 0, [])
            if bench.log.has(batch):
                continue
            began = time.perf_counter()
            plain = execute(f"{command} -u --threads 1 --seed {seed} {quote(str(stream))}").stdout
            seconds = time.perf_counter() - began
            bench.log.add(replace(batch, seconds=seconds, energies=[record.trace[-1][1] for record in records(plain)]))
            print(f"small, seed {seed}, {solver}: {duration(seconds)}", file=sys.stderr)


def summarise(log: Log) -> None:
    print(f"\nHeld out: `qpbf-gen {SETTINGS}`. Times are medians of the whole command, reading and writing included.")
    header("problems", "seeds", "qpbf", "baseline", "lead", "worse energy", "better energy")
    for batches in grouped(log.entries(Batch, "small"), lambda batch: batch.problem).values():
        ours, older = ({batch.seed: batch for batch in batches if batch.solver == name} for name in (OURS, BASELINE))
        if not ours:
            continue
        seeds, count = ours.keys() & older.keys(), len(batches[0].energies)
        if not seeds:
            row(count, len(ours), duration(median(batch.seconds for batch in ours.values())), "", "", "", "")
            continue
        now, before = (median(release[seed].seconds for seed in seeds) for release in (ours, older))
        pairs = [pair for seed in seeds for pair in zip(ours[seed].energies, older[seed].energies, strict=True)]
        unequal = [a > b for a, b in pairs if not math.isclose(a, b, rel_tol=1e-9)]
        counts = (f"{unequal.count(worse)} of {len(pairs)}" for worse in (True, False))
        row(count, len(seeds), duration(now), duration(before), rounded(before / now, 3), *counts)
