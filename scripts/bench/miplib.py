"""MIPLIB 3's pure integer models under one limit on one thread: qpbf on PATH, beside HiGHS and Local-MIP.

FOLDER has miplib3.cat and the models as NAME.gz, as coin-or-tools/Data-miplib3 ships them. A cell is the gap of
the median seed to the catalogue's value, and a star marks a proof. The table goes to stdout as Markdown.
"""

import argparse
import gzip
import math
import re
import shlex
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from commands import report, shell
from tables import header, percent, row


class Model(NamedTuple):
    name: str
    rows: int
    columns: int
    best: float


class Outcome(NamedTuple):
    """The objective is infinite without a solution. A proof sorts first."""

    objective: float
    unproven: bool


Solver = Callable[[str, float, int], Outcome]


def pure_integer_models(catalogue: str) -> Iterator[Model]:
    """The first table lists rows, columns, integers, bits, continuous variables and the best value."""
    table = catalogue.partition("Explanation of columns")[0]
    for name, rows, columns, best in re.findall(r"^ *(\w+) +(\d+) +(\d+) +\d+ +\w+ +0 +(\S+) +\S+ *$", table, re.M):
        yield Model(name, int(rows), int(columns), float(best))


def qpbf(path: str, seconds: float, seed: int) -> Outcome:
    line = report(f"qpbf-essp -u --threads 1 --time {seconds}s --seed {seed} {path}")
    return Outcome(math.inf if line["objective"] is None else line["objective"], not line["optimal"])


def highs(program: str) -> Solver:
    def solve(path: str, seconds: float, seed: int) -> Outcome:
        options = "<(printf 'threads = 1\\nmip_rel_gap = 0\\nlog_file = /dev/null\\n')"
        flags = f"--time_limit {seconds} --random_seed {seed} --options_file {options}"
        # It fails when it meets its limit.
        log = shell(f"{program} {flags} {path} || true")
        bound = re.search(r"Primal bound +(\S+)", log)
        if not bound:
            raise SystemExit(f"HiGHS gave no result for {path}:\n{log}")
        return Outcome(float(bound[1]), not re.search(r"Status +Optimal", log))

    return solve


def local_mip(program: str) -> Solver:
    def solve(path: str, seconds: float, seed: int) -> Outcome:
        found = re.search(r"^o best objective: (\S+)", shell(f"{program} -t {seconds} -S {seed} -i {path}"), re.M)
        return Outcome(float(found[1]) if found else math.inf, True)

    return solve


def gap(objective: float, best: float) -> float:
    """In percent, and 0 within the digits that the solvers print."""
    share = (objective - best) / max(1, abs(best))
    return 0 if share < 1e-9 else 100 * share


def compare(folder: Path, solvers: dict[str, Solver], seconds: float, seeds: int, scratch: Path) -> None:
    reached = dict.fromkeys(solvers, 0)
    header("model", "rows", "variables", *solvers)
    for model in pure_integer_models((folder / "miplib3.cat").read_text()):
        path = scratch / f"{model.name}.mps"
        path.write_bytes(gzip.decompress((folder / f"{model.name}.gz").read_bytes()))
        quoted = shlex.quote(str(path))
        turns = [[solve(quoted, seconds, seed + 1) for solve in solvers.values()] for seed in range(seeds)]
        cells = []
        for name, outcomes in zip(solvers, zip(*turns)):
            middle = sorted(outcomes)[seeds // 2]
            off = gap(middle.objective, model.best)
            reached[name] += off == 0
            cells.append(percent(off) if off else "0" if middle.unproven else "0\\*")
        row(model.name, model.rows, model.columns, *cells)
    row("reached", "", "", *reached.values())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--highs", metavar="COMMAND")
    parser.add_argument("--local-mip", metavar="COMMAND", help="with any settings of its own")
    parser.add_argument("--seconds", type=float, default=2)
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    solvers: dict[str, Solver] = {"qpbf": qpbf}
    if options.highs:
        solvers["HiGHS"] = highs(options.highs)
        # On the widest models its presolve takes the whole of a short limit.
        solvers["HiGHS, no presolve"] = highs(f"{options.highs} --presolve off")
    if options.local_mip:
        solvers["Local-MIP"] = local_mip(options.local_mip)
    with tempfile.TemporaryDirectory() as scratch:
        compare(options.folder, solvers, options.seconds, options.seeds, Path(scratch))


if __name__ == "__main__":
    main()
