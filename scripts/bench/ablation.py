"""What each part of the solver gains."""

import re
from collections import Counter
from dataclasses import replace
from functools import partial
from shlex import quote

from bench import Bench
from commands import shell
from families import Family
from figures import by_solver, grouped, mean_gap
from log import Gains, Log, Run
from race import race
from solvers import build_of, paper_from_bp, qpbf
from tables import duration, header, percent, row


def measure(bench: Bench) -> None:
    library, family = bench.library, partial(Family, solvers=(), every_seed=True)
    families = [
        family("the paper's", partial(library.indexed, "paper/"), 0.05),
        family("bqp1000", partial(library.indexed, "orlib/bqp1000"), 0.02),
        family("Palubeckis 3000", partial(library.palubeckis, "p3000.1", "p3000.4"), 0.2),
        family("G-set", partial(library.indexed, "gset/"), 0.2),
        family("UAI grids", library.grids, 0.2),
        family("chinesechar", partial(library.indexed, "chinesechar/", tolerance=0.01), 0.2),
    ]
    solvers = [paper_from_bp("BP, then `--paper`"), *(qpbf(f"`{c}`", c) for c in ("qpbf-init anneal", "qpbf-essp"))]
    for chosen in families:
        if bench.wants(chosen.name):
            race(bench, "ablation", chosen, solvers)
            count_gains(bench, chosen)


def count_gains(bench: Bench, family: Family) -> None:
    entry = Gains("ablation", family.name, "all", "`qpbf-essp`", 0, build_of("qpbf-essp"), {})
    if bench.log.has(entry):
        return
    streams = " ".join(quote(str(problem.stream)) for problem in family.problems())
    said = shell(f"qpbf-essp -v -u --threads 1 {streams} 2>&1 >/dev/null")
    gains: Counter[str] = Counter()
    for move, gained in re.findall(r"([a-z][a-z -]*?) +\d+ tried, +(\d+) gained", said):
        gains[move] += int(gained)
    bench.log.add(replace(entry, by_move=dict(gains)))


def summarise(log: Log) -> None:
    runs = log.entries(Run, "ablation")
    solvers = list(by_solver(runs))
    print("\nUsed for tuning. The mean of the median gaps, in equal time. BP's time is counted, and is at most half.")
    header("family", "time", *solvers)
    for family, rivals in grouped(runs, lambda run: run.family).items():
        own = by_solver(rivals)
        row(family, duration(rivals[0].limit), *(percent(mean_gap(own[s])) if s in own else "" for s in solvers))

    tallies = log.entries(Gains, "ablation")
    moves = list(dict.fromkeys(move for tally in tallies for move in tally.by_move))
    print("\nHow often each move of a default run improved the best labeling, over one run of each problem:")
    header("family", *moves)
    for tally in tallies:
        row(tally.family, *(tally.by_move.get(move, 0) for move in moves))
