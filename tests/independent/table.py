"""The implementations, each with what it claims and assumes."""

from dataclasses import dataclass
from pathlib import Path

# These limits keep every run well under the audit's timeout of one second.
SMALL, MEDIUM, LARGE = ("n<=200", "m<=1200"), ("n<=300", "m<=2000"), ("n<=1100", "m<=8000")
UNIT = ("undirected", "unit-weights")
SIMPLE = ("no-loops", "no-parallel-edges")
# The 1 makes up for rounding in the power.
SPARSE = "n**(1+1/k)+1"


@dataclass(frozen=True)
class Program:
    """The file `programs/<name>.py` defines a function named `kind`.

    The other fields are options of `run_audit`.
    """

    name: str
    kind: str
    stretch: str
    assume: tuple[str, ...]
    size_bound: str | None = None

    @property
    def source(self):
        return (Path(__file__).with_name("programs") / f"{self.name}.py").read_text()

    @property
    def flags(self):
        flags = [f"--kind={self.kind}", f"--stretch={self.stretch}"]
        flags += [f"--assume={assumption}" for assumption in self.assume]
        return [*flags, f"--size-bound={self.size_bound}"] if self.size_bound else flags


PROGRAMS = [
    Program("girth_dijkstra", "girth", "1", ("n<=600", "m<=3000")),
    Program("girth_fast_paths", "girth", "1", MEDIUM),
    Program("girth_undirected", "girth", "1", UNIT + SIMPLE + LARGE),
    Program("girth_within_two", "girth", "2", MEDIUM),
    Program("spanner_greedy", "spanner", "2*k-1", SMALL),
    Program("spanner_baswana_sen", "spanner", "2*k-1", ("undirected", *MEDIUM)),
    Program("spanner_clusters", "spanner", "2*k-1", UNIT + LARGE, SPARSE),
    Program("spanner_exact", "spanner", "1", MEDIUM),
    Program("cover_growing", "cover", "k", MEDIUM, SPARSE),
    Program("cover_every_ball", "cover", "1", SMALL),
]
