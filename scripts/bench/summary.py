"""The tables of a raced section."""

import math
from statistics import geometric_mean

from figures import Race, by_problem, by_solver, grouped, lead, mean_gap, median_times
from log import Run
from solvers import BASELINE, OURS
from tables import duration, header, percent, row

LEGEND = (
    "Times are medians over the seeds, and then geometric means over the problems. A lead is the other's time over "
    "qpbf's, against the fastest peer on each problem. It is marked ≥ or ≤ where a miss stands in as the time limit. "
    "A solver's cell has the problems on which its median run reached the best known value, and then the mean of "
    "its median gaps at the limit. * marks a gap that rests on one seed for some problem."
)


def summarise(runs: list[Run], per_problem: bool) -> None:
    for title, held_out in ("Held out", True), ("Used for tuning", False):
        chosen = [run for run in runs if run.held_out == held_out]
        if not chosen:
            continue
        groups = grouped(chosen, lambda run: run.family)
        pools = grouped((run for run in chosen if run.pool), lambda run: f"**{run.pool}**")
        print(f"\n### {title}")
        lead_table(groups | pools)
        gap_table(groups, list(by_solver(chosen)))
        if per_problem:
            problem_table(chosen)


def lead_table(groups: dict[str, list[Run]]) -> None:
    header("family", "problems", "limit", "qpbf's time", "lead over the baseline", "lead over the fastest peer")
    for name, runs in groups.items():
        problems, limits = by_problem(runs), sorted({run.limit for run in runs})
        ours, baseline, fastest = [], [], []
        for own in problems:
            times = median_times(own)
            if OURS not in times:
                continue
            ours.append(times.pop(OURS))
            if BASELINE in times:
                baseline.append(Race(ours[-1], times.pop(BASELINE), own[0].limit))
            if times:
                fastest.append(Race(ours[-1], min(times.values()), own[0].limit))
        limit = " to ".join(map(duration, sorted({limits[0], limits[-1]})))
        row(name, len(problems), limit, typical(ours), lead(baseline), lead(fastest))


def typical(times: list[float]) -> str:
    reached = [seconds for seconds in times if math.isfinite(seconds)]
    if not reached:
        return "miss" if times else ""
    misses = len(times) - len(reached)
    return duration(geometric_mean(reached)) + (f", and misses {misses}" if misses else "")


def gap_table(groups: dict[str, list[Run]], solvers: list[str]) -> None:
    def cell(runs: list[Run], solver: str) -> str:
        own = by_solver(runs).get(solver)
        if not own:
            return ""
        reached = sum(math.isfinite(median_times(rivals).get(solver, math.inf)) for rivals in by_problem(runs))
        mark = "*" if min(map(len, by_problem(own))) == 1 else ""
        return f"{reached}/{len(by_problem(own))}, {percent(mean_gap(own))}{mark}"

    header("reached, and gap", *solvers)
    for name, runs in groups.items():
        row(name, *(cell(runs, solver) for solver in solvers))


def problem_table(runs: list[Run]) -> None:
    def cell(rivals: list[Run], solver: str) -> str:
        own = by_solver(rivals).get(solver)
        if not own:
            return ""
        seconds = median_times(rivals).get(solver)
        outcome = "unsettled" if seconds is None else duration(seconds)
        if gap := mean_gap(own):
            outcome += f", {percent(gap)}"
        return f"{outcome} ({sum(run.gap() == 0 for run in own)}/{len(own)})"

    solvers = list(by_solver(runs))
    header("median (seeds that reached it/ran)", "best known energy", *solvers)
    for rivals in by_problem(runs):
        row(rivals[0].problem, f"{rivals[0].best:.10g}", *(cell(rivals, solver) for solver in solvers))
