"""One way to call qpbf and its peers."""

import hashlib
import math
import re
import shlex
import shutil
import subprocess
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from commands import Trace, execute, records, shell
from problems import Problem

OURS, BASELINE = "qpbf", "baseline"


@dataclass
class Solver:
    name: str
    # build changes with the program or its settings, so that older runs are not taken for its own.
    build: str
    # solve takes a problem, a time limit and a seed, and stops at the problem's goal.
    solve: Callable[[Problem, float, int], Trace]


def build_of(command: str) -> str:
    program, *settings = shlex.split(command)
    path = shutil.which(program)
    if not path:
        raise SystemExit(f"cannot find the program {program}")
    return " ".join([hashlib.sha256(Path(path).read_bytes()).hexdigest()[:8], *settings])


def flags(problem: Problem, limit: float, seed: int) -> str:
    text = f"-u --threads 1 --time {limit:.6f}s --seed {seed}"
    if math.isfinite(problem.goal):
        text += f" --target={-problem.goal if problem.maximised else problem.goal!r}"
    return text


def trace_of(problem: Problem, plain: bytes) -> Trace:
    """The goal counts as reached when the command has stopped, which is a little after it was found."""
    record = next(records(plain))
    return [(record.seconds if energy <= problem.goal else seconds, energy) for seconds, energy in record.trace]


def qpbf(name: str, command: str) -> Solver:
    def solve(problem: Problem, limit: float, seed: int) -> Trace:
        done = execute(f"{command} {flags(problem, limit, seed)} {shlex.quote(str(problem.stream))}")
        return trace_of(problem, done.stdout)

    return Solver(name, build_of(command), solve)


def paper_from_bp(name: str) -> Solver:
    """The paper's method from the start that it recommends. BP gets 50 rounds, or half of the time if that is less."""

    def solve(problem: Problem, limit: float, seed: int) -> Trace:
        stream = shlex.quote(str(problem.stream))
        start = execute(f"qpbf-init bp --iterations 50 {flags(problem, limit / 2, seed)} {stream}").stdout
        left = max(limit - next(records(start)).seconds, 1e-6)
        return trace_of(problem, execute(f"qpbf-essp --paper {flags(problem, left, seed)}", start).stdout)

    return Solver(name, f"{build_of('qpbf-init bp')}, {build_of('qpbf-essp --paper')}", solve)


def peer(name: str, command: str) -> Solver:
    def solve(problem: Problem, limit: float, seed: int) -> Trace:
        form = "maxcut" if problem.source_format == "maxcut" else "mqlib"
        arguments = form, problem.converted(form), limit, seed, problem.constant - problem.goal
        lines = map(str.split, shell(f"{command} {shlex.join(map(str, arguments))}").splitlines())
        return [(float(seconds), problem.constant - float(objective)) for seconds, objective in lines]

    return Solver(name, build_of(command), solve)


def toulbar2(name: str, command: str) -> Solver:
    """It prints no times and takes no target, so its lines are timed as they come and it is stopped from here."""

    def solve(problem: Problem, limit: float, seed: int) -> Trace:
        program, *settings = shlex.split(command)
        arguments = [program, str(problem.converted(problem.source_format)), *settings, f"-seed={seed}"]
        solution = re.compile(r"New solution: (\S+)(?: energy: (\S+))?")
        trace: Trace = []
        with subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True) as process:
            assert process.stdout
            if not any(line.startswith("Read ") for line in process.stdout):
                raise SystemExit(f"{shlex.join(arguments)} did not read its file")
            began, timer = time.perf_counter(), threading.Timer(limit, process.kill)
            timer.start()
            for found in filter(None, map(solution.match, process.stdout)):
                trace.append((time.perf_counter() - began, float(found[2] or found[1])))
                if trace[-1][1] <= problem.goal:
                    process.kill()
            timer.cancel()
        return trace

    return Solver(name, build_of(command), solve)
