"""Which problems are raced, by which solvers and for how long. The limits keep the whole under an hour."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from bench import Bench
from problems import Problem
from solvers import BASELINE, OURS

PEERS = "MST2", "D-Wave", "BURER2002", "NuMVC"
# n, Cr, Sr and Ug, as in the six problems that were used for tuning.
PAPER_SETTINGS = [
    (500, 0.5, 0.5, 0.1), (600, 0.1, 0.5, 0.03), (500, 0.5, 0.5, 0.1), (600, 0.3, 0.6, 0), (600, 0.6, 0.5, 0.15),
]
FIRST_FRESH_SEED = 9001


@dataclass
class Family:
    name: str
    # problems is called only if the family is run, since some take minutes to make.
    problems: Callable[[], list[Problem]]
    limit: float
    solvers: tuple[str, ...]
    # A family is held out if the solver was never tuned on it.
    held_out: bool = False
    # Families of one pool also get a row together.
    pool: str = ""
    # Where most runs miss, the gaps of one seed tell the peers apart. Times to a target vary too much for that.
    drops_trailing_peers: bool = False
    every_seed: bool = False


def dense(bench: Bench) -> Iterator[Family]:
    library, solvers = bench.library, (OURS, BASELINE, "MST2", "D-Wave")
    if bench.extra:
        fresh = partial(Family, solvers=solvers, held_out=True, pool="all public")
        yield fresh("bqp500 and gka-f", partial(library.indexed, "", folder=bench.extra), 1)
        names = "p3000.2", "p3000.5", "p4000.1"
        yield fresh("p3000.2, p3000.5, p4000.1", partial(library.palubeckis, *names, folder=bench.extra), 5)

    def home_made() -> list[Problem]:
        return [library.of_the_paper(*kind, FIRST_FRESH_SEED + k) for k, kind in enumerate(2 * PAPER_SETTINGS)]

    yield Family("home-made, of the paper's family", home_made, 2, solvers, held_out=True)
    tuning = partial(Family, solvers=solvers, pool="all public")
    yield tuning("bqp1000", partial(library.indexed, "orlib/bqp1000"), 2)
    yield tuning("p3000.1, p3000.4", partial(library.palubeckis, "p3000.1", "p3000.4"), 10)
    yield tuning("p5000.1", partial(library.palubeckis, "p5000.1"), 30)
    yield tuning("p7000.3", partial(library.palubeckis, "p7000.3"), 30)


def sparse(bench: Bench) -> Iterator[Family]:
    library, solvers = bench.library, (OURS, BASELINE, "D-Wave", "BURER2002")
    family = partial(Family, limit=5, solvers=solvers, drops_trailing_peers=True)
    spins = partial(library.with_goals, "spins")
    if bench.gset:
        graphs = partial(library.gset, bench.gset)
        yield family("G36 to G38, G40, G41", partial(graphs, "G36", "G37", "G38", "G40", "G41"), held_out=True)
        yield family("G27, G53, G60", partial(graphs, "G27", "G53", "G60"), limit=3, held_out=True)
    yield family("G35, G39, G42", partial(spins, "G35", "G39", "G42"))
    yield family("G24, G28, G52, G56", partial(spins, "G24", "G28", "G52", "G56"))
    yield family("3D tori", partial(spins, "torusg3-15", "toruspm3-15-50"))
    yield family("3-XORSAT", partial(spins, "3r3x_n128_s1", "3r3x_n160_s1"))
    yield family("Chimera and tiles", partial(spins, "droplet2048_1", "tile2d_L64"))
    yield family("UAI grids", library.grids, limit=2, solvers=(*solvers, "toulbar2"))
    characters = partial(library.indexed, "chinesechar/", tolerance=0.01)
    yield family("chinesechar", characters, limit=2, solvers=(OURS, BASELINE, "D-Wave", "MST2"))


def structured(bench: Bench) -> Iterator[Family]:
    def family(name: str, kind: str, names: str, *rivals: str) -> Family:
        problems = partial(bench.library.with_goals, kind, *names.split())
        return Family(name, problems, 5, (OURS, *rivals), drops_trailing_peers=True)

    penalties = "nug30 bays29 jeu_200_50_1 portfolio-a010_t10_orig_b004_l0.001"
    yield family("penalty QUBOs", "penalty", penalties, BASELINE, "MST2")
    yield family("independent sets", "penalty", "C500-9 keller6 frb45-21-3", BASELINE, "MST2", "NuMVC")
    # The first release reads neither constraints nor tables, and none of the peers reads constraints.
    yield family("constraints", "constrained", "jeu_300_50_1 QPLIB_3750")
    yield family("tables", "tables", "pdb1i24 pedigree9 celar6sub0 scen06", "toulbar2")
