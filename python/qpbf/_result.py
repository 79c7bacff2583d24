"""What solve returns, and how it follows from the reply of the commands."""

from __future__ import annotations

import math
import struct
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from ._commands import Reply
from ._models import Problem

Labeling = TypeVar("Labeling")
Report = dict[str, Any]


@dataclass(frozen=True)
class Solution(Generic[Labeling]):
    """A value for each variable, and what it scores."""

    energy: float
    """The minimised function. It is infinite if the labeling breaks a constraint."""
    objective: float
    """The same value as the model states it: minus the energy if that is maximised, as a cut is."""
    labeling: Labeling
    """A list for a matrix, a NumPy array for a model of arrays, and otherwise a dict by the variables' names."""


@dataclass(frozen=True)
class Result(Solution[Labeling]):
    """The best solution that was found, and what is known about it."""

    bound: float
    """No labeling has a lower energy. It is minus infinity if nothing was proven."""
    optimal: bool
    """Whether the energy is proven to be the lowest."""
    feasible: bool
    """Whether the labeling meets all constraints."""
    solutions: list[Solution[Labeling]]
    """Distinct feasible solutions, best first."""
    solutions_proven: bool
    """Whether no labeling outside solutions is better than one in it."""
    approximate: bool = False
    """Whether the energy is an estimate, as it is for Gaussian kernels on many variables. Nothing is proven then."""


def decode(problem: Problem, reply: Reply) -> Result[Any]:
    report = reply.report
    shift = -problem.offset if report["sense"] == "max" else problem.offset
    lists = zip((values["type"] for values in report["lists"]), reply.lists)

    def solution(row: Report) -> Solution[Any]:
        labeling = _labeling(problem, report["bits"], *next(lists, ("B", memoryview(b""))))
        if row["energy"] is None:
            return Solution(math.inf, -math.inf if report["sense"] == "max" else math.inf, labeling)
        return Solution(row["energy"] + shift, row["objective"] + problem.offset, labeling)

    best, feasible, optimal = solution(report), report["energy"] is not None, report["optimal"]
    bound = math.inf if report["infeasible"] else -math.inf
    if report["lower_bound"] is not None and not report["infeasible"]:
        bound = report["lower_bound"] + shift  # Rounding keeps the order, so this is at most any shifted energy.
    listed = report["solutions"]
    solutions = [best] * feasible if listed is None else [solution(row) for row in listed]
    return Result(best.energy, best.objective, best.labeling, bound, optimal, feasible, solutions,
                  report["solutions_proven"], report.get("approximate", False))


def _plain(value: float) -> float:
    """Only a continuous variable can have a fraction."""
    return int(value) if value == int(value) else value


def _labeling(problem: Problem, bits: bool, kind: str, data: memoryview) -> Any:
    """It is empty if there is none."""
    if problem.shape is not None:
        import numpy

        labels = numpy.frombuffer(data, "<" + kind).astype(numpy.int64)
        return labels.reshape(problem.shape) if labels.size == math.prod(problem.shape) else labels
    values: list[float] = list(data) if kind == "B" else [_plain(one) for one, in struct.iter_unpack("<" + kind, data)]
    if bits and problem.spins:
        values = [2 * value - 1 for value in values]
    return values if problem.names is None else dict(zip(problem.names, values))
