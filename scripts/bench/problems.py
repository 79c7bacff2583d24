"""The benchmark's problems, in the forms that each solver reads."""

import csv
import math
import subprocess
from dataclasses import dataclass
from pathlib import Path
from shlex import quote

# The best results of the UAI 2022 competition, as log10 of the product, to one decimal.
GRIDS = {"grid20x20.f10.uai": 1309.7, "grid40x40.f5.wrap.uai.gz": 2825.5, "grid80x80.f10.uai.gz": 21925.9}


def shell(command: str) -> str:
    """Run a pipeline, and return what it printed on stdout."""
    done = subprocess.run(["bash", "-o", "pipefail", "-c", command], capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"{command}\n{done.stderr}")
    return done.stdout


@dataclass
class Problem:
    name: str
    stream: Path
    # best is the best known energy, and an energy within tolerance of it counts as reaching it.
    best: float
    tolerance: float
    maximised: bool
    peer_format: str

    @property
    def goal(self) -> float:
        return self.best + self.tolerance

    def converted(self, form: str) -> Path:
        path = self.stream.with_suffix("." + form)
        if not path.exists():
            shell(f"qpbf-convert --to {form} -o {quote(str(path))} {quote(str(self.stream))}")
        return path

    def constant(self) -> float:
        """The term that the peers' formats cannot hold."""
        if self.maximised:
            return 0
        with self.converted("text").open() as lines:
            return next((float(line.split()[1]) for line in lines if line.startswith("constant ")), 0)


class Library:
    def __init__(self, data: Path, cache: Path) -> None:
        self.data, self.cache = data, cache
        cache.mkdir(parents=True, exist_ok=True)

    def rows(self, table: str) -> list[dict[str, str]]:
        with (self.data / table).open() as lines:
            return list(csv.DictReader(lines, delimiter="\t"))

    def made(self, name: str, command: str) -> Path:
        """The stream that a command writes, made once."""
        path = self.cache / f"{name}.qpbf"
        if not path.exists():
            shell(f"{command} -o {quote(str(path))}")
        return path

    def indexed(self, prefix: str, tolerance: float = 0) -> list[Problem]:
        problems = []
        for row in self.rows("INDEX.tsv"):
            if not row["file"].startswith(prefix):
                continue
            name = Path(row["file"]).name.removesuffix(".gz").removesuffix(".txt").removesuffix(".qpbo")
            command = f"qpbf-convert --from {row['format']} {quote(str(self.data / row['file']))}"
            if row["index"]:
                name += "-" + row["index"]
                one_record = f"awk '$1 == \"problem\" {{ k++ }} !k || k == {row['index']} || $0 == \"qpbf-end\"'"
                command += f" --to text | {one_record} | qpbf-convert"
            maximised = row["sense"] == "max"
            best = float(row["best"]) * (-1 if maximised else 1)
            form = "maxcut" if row["format"] == "maxcut" else "mqlib"
            problems.append(Problem(name, self.made(name, command), best, tolerance, maximised, form))
        return problems

    def palubeckis(self, *names: str) -> list[Problem]:
        generator = quote(str(self.data.parent / "tools" / "dense.py"))
        problems = []
        for row in self.rows("palubeckis.tsv"):
            if row["name"] in names:
                text = f"python3 {generator} palubeckis {row['n']} {row['density_percent']} {row['seed']}"
                stream = self.made(row["name"], f"{text} | qpbf-convert --from mqlib")
                problems.append(Problem(row["name"], stream, -float(row["best_max"]), 0, True, "mqlib"))
        return problems

    def grids(self) -> list[Problem]:
        problems = []
        for file, value in GRIDS.items():
            name = file.split(".")[0]
            stream = self.made(name, f"qpbf-convert {quote(str(self.data / 'uai' / file))}")
            problems.append(Problem(name, stream, -value * math.log(10), 0.05 * math.log(10), False, "mqlib"))
        return problems
