"""What solve returns, and how it follows from the report of qpbf-eval."""

from __future__ import annotations

import json
import math
import re
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from ._models import Problem

Labeling = TypeVar("Labeling")
Report = dict[str, Any]

# No string can hold this, since its quotes would be escaped.
_LIST_OF_LABELS = re.compile(rb'"(values|labels)":\[([^]]*)]')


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


def decode(problem: Problem, line: bytes) -> Result[Any]:
    if problem.shape is not None:  # As text, the labels reach NumPy without a Python object for each.
        line = _LIST_OF_LABELS.sub(rb'"\1":"\2"', line)
    report: Report = json.loads(line)
    shift = -problem.offset if report["sense"] == "max" else problem.offset

    def solution(row: Report) -> Solution[Any]:
        if row["energy"] is None:
            return Solution(math.inf, -math.inf if report["sense"] == "max" else math.inf, _labeling(problem, row))
        return Solution(row["energy"] + shift, row["objective"] + problem.offset, _labeling(problem, row))

    best, feasible, optimal = solution(report), report["energy"] is not None, report["optimal"]
    bound = math.inf if report["infeasible"] else -math.inf
    if report["lower_bound"] is not None and not report["infeasible"]:
        bound = report["lower_bound"] + shift  # Rounding keeps the order, so this is at most any shifted energy.
    listed = report["solutions"]
    solutions = [best] * feasible if listed is None else [solution(row) for row in listed]
    return Result(best.energy, best.objective, best.labeling, bound, optimal, feasible, solutions,
                  report["solutions_proven"], report.get("approximate", False))


def _labeling(problem: Problem, row: Report) -> Any:
    if problem.shape is not None:
        return _as_array(row, problem.shape)
    value_of = {"0": -1 if problem.spins else 0, "1": 1}
    values = row.get("values") or [value_of[digit] for digit in row.get("labeling") or ""]
    return values if problem.names is None else dict(zip(problem.names, values))


def _as_array(row: Report, shape: tuple[int, ...]) -> Any:
    """It is empty without a labeling, as a list would be."""
    import numpy

    if row.get("labels"):
        labels = numpy.fromstring(row["labels"], numpy.int64, sep=",")
    else:
        labels = numpy.frombuffer((row.get("labeling") or "").encode(), numpy.uint8).astype(numpy.int64) - ord("0")
    return labels.reshape(shape) if labels.size == math.prod(shape) else labels
