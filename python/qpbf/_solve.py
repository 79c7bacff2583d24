"""One call from a model to its result."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeVar, overload

from . import _pool
from ._commands import Command, warn
from ._models import encode
from ._result import Result, decode

Name = TypeVar("Name")

# The share of the time that the search gets when a proof is to follow.
_SEARCH_SHARE = 0.25


@overload
def solve(model: Mapping[tuple[Name, Name], float], *, time: float | None = ..., seed: int | None = ...,
          solutions: int | None = ..., distance: int | None = ..., prove: bool = ..., target: float | None = ...,
          maximize: bool | None = ..., spins: bool = ..., threads: int | None = ...) -> Result[dict[Name, int]]: ...


@overload
def solve(model: object, *, time: float | None = ...,
          seed: int | None = ..., solutions: int | None = ..., distance: int | None = ..., prove: bool = ...,
          target: float | None = ..., maximize: bool | None = ..., spins: bool = ..., threads: int | None = ...,
          format: str | None = ...) -> Result[Any]: ...


def solve(model: object, *, time: float | None = None, seed: int | None = None, solutions: int | None = None,
          distance: int | None = None, prove: bool = False, target: float | None = None, maximize: bool | None = None,
          spins: bool = False, threads: int | None = None, format: str | None = None) -> Result[Any]:
    """Find the best labeling of a model.

    Args:
        model: A square matrix Q (NumPy, SciPy, pandas or a list of rows), for which x'Qx is minimised; a dict from
            pairs of variables to weights, in which (v, v) is linear; a networkx graph, whose cut is maximised;
            a dimod BinaryQuadraticModel; a Model of arrays; or the path of a file in any format that the commands
            read.
        time: The seconds to spend. Without it the work is fixed, and the same call gives the same result.
        seed: Picks the random choices.
        solutions: How many distinct labelings to look for.
        distance: The least number of variables in which any two of those must differ.
        prove: Raise the bound until it meets the energy. Without a time, that may never end.
        target: Stop once the objective is this good.
        maximize: Overrides the model's own sense.
        spins: The variables are -1 and 1, not 0 and 1, and the diagonal holds their fields.
        threads: The most cores to use.
        format: A file's format, where its content does not tell.

    Raises:
        Error: A command refused the model or an option.
        KeyboardInterrupt: On Ctrl-C. Its attribute result is the best so far, or None.
    """
    problem = encode(model, spins, format)
    if target is not None:
        target -= problem.offset
    sense = () if maximize is None else ("--maximize" if maximize else "--minimize",)
    shared = _flags(seed=seed, target=target, threads=threads)
    share = _SEARCH_SHARE if prove else 1
    commands = [("qpbf-essp", "-u", *problem.flags, *sense, *shared, *_time(time, share),
                 *_flags(solutions=solutions, distance=distance))]
    if prove:
        commands.append(("qpbf-prove", "-u", *shared, *_time(time, 1 - share)))
    commands[-1] += ("--reply",)
    with _pool.borrow(commands) as pipeline:
        try:
            reply = pipeline.ask(problem.data)
        except KeyboardInterrupt as interrupt:
            setattr(interrupt, "result", None)
            so_far = pipeline.interrupt()
            if so_far is not None:
                setattr(interrupt, "result", decode(problem, so_far))
            raise
        messages = pipeline.take_messages()
    warn(messages)
    return decode(problem, reply)


def _flags(**values: object) -> Command:
    return tuple(f"--{name}={value}" for name, value in values.items() if value is not None)


def _time(seconds: float | None, share: float) -> Command:
    if seconds is None:
        return ()
    if not 0 < seconds < 9e9:
        raise ValueError(f"time must be a positive number of seconds, or None, not {seconds!r}")
    return (f"--time={max(1, round(seconds * share * 1e9))}ns",)
