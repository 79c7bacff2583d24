"""Solvers take turns on each problem and seed, so that a change in the machine's load hits all alike."""

import math
import sys
from dataclasses import replace

from bench import Bench
from families import Family
from figures import is_miss
from log import LongRun, Run
from problems import Problem
from solvers import BASELINE, OURS, Solver, qpbf
from tables import duration, percent

LONG_RUN_SECONDS = 1
RULES = (
    "Solvers take turns, on one thread, and stop at the best known value. Reading the file is left out. "
    "qpbf gets every seed. Unless --every-seed is given, another solver gets no more once most of the seeds have "
    "missed, which settles its median time, and outside the dense section a peer gets no more if its first gap is "
    "0.05% beyond 1.5 times another peer's."
)


def race(bench: Bench, section: str, family: Family, solvers: list[Solver]) -> None:
    problems, limit = family.problems(), family.limit * bench.limit_factor
    names = ", ".join(solver.name for solver in solvers)
    print(f"{section}, {family.name}: {len(problems)} problems, {duration(limit)} a run, {names}", file=sys.stderr)
    for problem in problems:
        if math.isfinite(problem.best):
            take_turns(bench, section, family, problem, solvers)
            continue
        # Nothing is published, so all start again whenever a run beats the best so far.
        target = math.inf
        while (best := best_found(bench, section, family, problem)) < target:
            target = best
            take_turns(bench, section, family, replace(problem, best=best), solvers)


def best_found(bench: Bench, section: str, family: Family, problem: Problem) -> float:
    """The lowest energy of all runs, which include a long one of each release."""
    for name, command in bench.releases().items():
        solver = qpbf(f"{name}, long run", command)
        entry = LongRun(section, family.name, problem.name, solver.name, 0, solver.build, math.inf)
        if not bench.log.has(entry):
            trace = solver.solve(problem, LONG_RUN_SECONDS * bench.limit_factor, entry.seed)
            bench.log.add(replace(entry, energy=trace[-1][1]))
    energies = [entry.energy for entry in bench.log.entries(LongRun, section) if entry.problem == problem.name]
    for run in bench.log.entries(Run, section):
        if run.problem == problem.name:
            energies += [run.best, *(energy for _, energy in run.trace)]
    return min(energies)


def take_turns(bench: Bench, section: str, family: Family, problem: Problem, solvers: list[Solver]) -> None:
    limit = family.limit * bench.limit_factor
    peers = [solver for solver in solvers if solver.name not in (OURS, BASELINE)]

    def planned(solver: Solver, seed: int) -> Run:
        place = section, family.name, problem.name, solver.name, seed, solver.build
        return Run(*place, family.held_out, family.pool, limit, problem.best, problem.tolerance, [])

    def done(solver: Solver) -> list[Run]:
        return [run for run in bench.log.like(planned(solver, 0)).values() if isinstance(run, Run)]

    def is_spared(solver: Solver) -> bool:
        if bench.every_seed or family.every_seed or solver.name == OURS:
            return False
        if is_miss(done(solver), len(bench.seeds)):
            return True
        first_gaps = {other.name: runs[0].gap() for other in peers if (runs := done(other))}
        if not family.drops_trailing_peers or solver.name not in first_gaps:
            return False
        return first_gaps[solver.name] > 1.5 * min(first_gaps.values()) + 0.05

    for seed in bench.seeds:
        for solver in solvers:
            run = planned(solver, seed)
            if bench.log.has(run) or is_spared(solver):
                continue
            run.trace = solver.solve(problem, limit, seed)
            bench.log.add(run)
            outcome = duration(run.time()) if run.gap() == 0 else f"miss, {percent(run.gap())}"
            print(f"  {problem.name}, seed {seed}, {solver.name}: {outcome}", file=sys.stderr)
