"""The benchmark's problems, in the forms that each solver reads."""

import csv
import math
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from shlex import quote

from commands import execute, records, shell

# The best results of the UAI 2022 competition, as log10 of the product, to one decimal.
GRIDS = {"grid20x20.f10.uai": 1309.7, "grid40x40.f5.wrap.uai.gz": 2825.5, "grid80x80.f10.uai.gz": 21925.9}
TABLE_FORMATS = ("uai", "wcsp")


@dataclass
class Problem:
    name: str
    stream: Path
    # best is the best known energy, if one is published. An energy within tolerance of it counts as reaching it.
    best: float
    tolerance: float
    maximised: bool
    source_format: str

    @property
    def goal(self) -> float:
        return self.best + self.tolerance

    @cached_property
    def constant(self) -> float:
        """The term that the peers' formats cannot hold."""
        return next(records(execute(f"qpbf-convert -u {quote(str(self.stream))}").stdout)).constant

    def converted(self, form: str) -> Path:
        path = self.stream.with_suffix("." + form)
        if not path.exists():
            shell(f"qpbf-convert --to {form} -o {quote(str(path))} {quote(str(self.stream))}")
        return path


def rows(table: Path) -> list[dict[str, str]]:
    with table.open() as lines:
        return list(csv.DictReader(lines, delimiter="\t"))


class Library:
    def __init__(self, data: Path, cache: Path) -> None:
        self.data, self.cache = data.resolve(), cache
        self.generator = f"python3 {quote(str(self.data.parent / 'tools' / 'dense.py'))}"
        cache.mkdir(parents=True, exist_ok=True)

    def made(self, name: str, command: str) -> Path:
        """The stream that a command writes, made once."""
        path = self.cache / f"{name}.qpbf"
        if not path.exists():
            shell(f"{command} -o {quote(str(path))}")
        return path

    def made_from(self, name: str, model: str, form: str) -> Path:
        """The stream of the model that a command prints. Tables are kept too, so that a peer gets the original."""
        original = self.cache / f"{name}.{form}"
        if form in TABLE_FORMATS and not original.exists():
            partial = original.with_suffix(".partial")
            partial.write_bytes(execute(model).stdout)
            partial.replace(original)
        return self.made(name, f"{model} | qpbf-convert --from {form}")

    def indexed(self, prefix: str, tolerance: float = 0, folder: Path | None = None) -> list[Problem]:
        folder, problems = folder or self.data, []
        for row in rows(folder / "INDEX.tsv"):
            if not row["file"].startswith(prefix):
                continue
            name = Path(row["file"]).name
            for suffix in ".gz", ".txt", ".qpbo", ".sparse":
                name = name.removesuffix(suffix)
            command = f"qpbf-convert --from {row['format']} {quote(str(folder / row['file']))}"
            if row["index"]:
                name += "-" + row["index"]
                one_record = f"awk '$1 == \"problem\" {{ k++ }} !k || k == {row['index']} || $0 == \"qpbf-end\"'"
                command += f" --to text | {one_record} | qpbf-convert"
            maximised = row["sense"] == "max"
            best = float(row["best"]) * (-1 if maximised else 1)
            problems.append(Problem(name, self.made(name, command), best, tolerance, maximised, row["format"]))
        return problems

    def palubeckis(self, *names: str, folder: Path | None = None) -> list[Problem]:
        table, problems = {row["name"]: row for row in rows((folder or self.data) / "palubeckis.tsv")}, []
        for name in names:
            row = table[name]
            model = f"{self.generator} palubeckis {row['n']} {row['density_percent']} {row['seed']}"
            stream = self.made_from(name, model, "mqlib")
            problems.append(Problem(name, stream, -float(row["best_max"]), 0, True, "mqlib"))
        return problems

    def of_the_paper(self, n: int, connectivity: float, supermodular: float, unary: float, seed: int) -> Problem:
        name = f"n{n}-cr{connectivity}-sr{supermodular}-ug{unary}-seed{seed}"
        model = f"{self.generator} paper {n} {connectivity} {supermodular} {unary} {seed}"
        return Problem(name, self.made_from(name, model, "mqlib"), -math.inf, 0, True, "mqlib")

    def gset(self, folder: Path, *names: str) -> list[Problem]:
        cuts, problems = {row["name"]: float(row["best"]) for row in rows(folder / "best.tsv")}, []
        for name in names:
            stream = self.made_from(name, f"cat {quote(str(folder / name))}", "maxcut")
            problems.append(Problem(name, stream, -cuts[name], 0, True, "maxcut"))
        return problems

    def grids(self) -> list[Problem]:
        problems = []
        for file, value in GRIDS.items():
            name = file.split(".")[0]
            stream = self.made_from(name, f"zcat -f {quote(str(self.data / 'uai' / file))}", "uai")
            problems.append(Problem(name, stream, -value * math.log(10), 0.05 * math.log(10), False, "uai"))
        return problems

    def listed(self, kind: str, *names: str) -> dict[str, tuple[Path, dict[str, str]]]:
        """The streams and rows of one set in the table of problems with goals: those named, or else all."""
        folder, found = self.data.parent / "problems", {}
        table = {row["name"]: row for row in rows(folder / "TABLE.tsv") if row["set"] == kind}
        for name in names or table:
            row = table[name]
            model = f"(cd {quote(str(folder))} && PATH=../tools:$PATH && {row['model']} 2>/dev/null)"
            found[name] = self.made_from(f"{kind}-{name}", model, row["flags"]), row
        return found

    def with_goals(self, kind: str, *names: str) -> list[Problem]:
        problems = []
        for name, (stream, row) in self.listed(kind, *names).items():
            maximised = row["flags"] in ("maxcut", "mqlib")
            best = float(row["best"]) * (-1 if maximised else 1)
            # The table rounds real values to three decimals.
            problems.append(Problem(name, stream, best, 0.001, maximised, row["flags"]))
        return problems
