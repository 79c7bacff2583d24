"""Medians and ratios that do not hide a miss."""

import math
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from statistics import geometric_mean, mean, median
from typing import TypeVar

from log import Run
from tables import rounded

Item = TypeVar("Item")
Key = TypeVar("Key", bound=Hashable)


def grouped(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    groups: dict[Key, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups


def by_problem(runs: Iterable[Run]) -> list[list[Run]]:
    return list(grouped(runs, lambda run: (run.family, run.problem)).values())


def by_solver(runs: Iterable[Run]) -> dict[str, list[Run]]:
    return grouped(runs, lambda run: run.solver)


def is_miss(runs: list[Run], seeds: int) -> bool:
    """Whether the median is a miss, whatever the seeds that are left would give."""
    return 2 * sum(math.isinf(run.time()) for run in runs) >= seeds


def median_times(runs: list[Run]) -> dict[str, float]:
    """Each solver's median on one problem, infinite for a miss. A solver with too few runs to settle it is left out."""
    seeds, times = max(run.seed for run in runs), {}
    for solver, own in by_solver(runs).items():
        if is_miss(own, seeds):
            times[solver] = math.inf
        elif len(own) == seeds:
            times[solver] = median(run.time() for run in own)
    return times


def mean_gap(runs: list[Run], seconds: float = math.inf) -> float:
    """The median over one solver's seeds, and then the mean over the problems, so that no problem is hidden."""
    return mean(median(run.gap(seconds) for run in own) for own in by_problem(runs))


@dataclass
class Race:
    """Two median times on one problem."""

    ours: float
    theirs: float
    limit: float


def lead(races: list[Race]) -> str:
    """The geometric mean of their time over ours. A miss stands in as the limit, which makes the mean a limit too."""
    decided = [race for race in races if math.isfinite(min(race.ours, race.theirs))]
    if not decided:
        return "both miss" if races else ""

    def counted(seconds: float, race: Race) -> float:
        return race.limit if math.isinf(seconds) else max(seconds, 1e-6)

    text = rounded(geometric_mean(counted(race.theirs, race) / counted(race.ours, race) for race in decided))
    ours_miss = any(math.isinf(race.ours) for race in decided)
    theirs_miss = any(math.isinf(race.theirs) for race in decided)
    if ours_miss and theirs_miss:
        text += ", misses on either side"
    elif ours_miss or theirs_miss:
        text = f"{'≤' if ours_miss else '≥'} {text}"
    return text + (f" (both miss {len(races) - len(decided)} more)" if len(decided) < len(races) else "")
