"""What the benchmark measured, and the file that keeps it.

A *contest* is all the runs on one problem, and a *part* is a group of contests that answers one
question. A problem has n sets (the book's sites), of which k may be chosen. LB and UB are the lower
and the upper bound on its optimum.
"""

import json
from dataclasses import asdict, dataclass, field
from itertools import groupby, product
from pathlib import Path
from typing import Any

from cvarsub.errors import InputError
from cvarsub.inputs.files.writing import write_whole
from cvarsub.paper.arithmetic import rounding

FORMAT = "cvarsub bench"
VERSION = 2
"""The runs of version 1 lack the fields `lower_bound` and `ran`. They can still be read."""

SHORTEST_TIME = 1e-5
"""Times are kept to five decimals. Before we divide by a time of 0, we raise it to this."""

TOLERANCE = 1e-6
"""Two methods' bounds may cross by this much, beyond rounding. It is the default ε."""


@dataclass(frozen=True)
class Run:
    """One method on one problem, in a process of its own."""

    part: str
    instance: str
    n: int
    k: int
    alpha: float
    seed: int | None
    method: str
    time_limit: float
    status: str
    """A status of `solve`, or else `failed`, in which case `note` says why."""
    seconds: float = 0.0
    cvar: float | None = None
    upper_bound: float | None = None
    cuts: int = 0
    nodes: int | None = None
    megabytes: int | None = None
    projected_seconds: float | None = None
    """For `enumerate`: the time for all the selections, at the rate of its first seconds."""
    note: str = ""
    lower_bound: float | None = None
    """For rewards it equals `cvar`. For losses it is `upper_bound` that does."""
    ran: str = ""
    """For `auto`: the methods that it ran."""

    @property
    def problem(self) -> tuple[Any, ...]:
        """The fields that all the runs of one contest have in common."""
        return self.part, self.instance, self.n, self.k, self.alpha, self.seed

    @property
    def proved(self) -> bool:
        """Whether the bounds met."""
        return self.status == "optimal"

    @property
    def seconds_to_prove(self) -> float | None:
        """The time of the proof. It is projected if an enumeration was stopped, or else None."""
        return self.seconds if self.proved else self.projected_seconds

    @property
    def gap(self) -> float | None:
        """UB − LB, as a share of the larger of them in size."""
        if self.lower_bound is None or self.upper_bound is None:
            return None
        size = max(abs(self.upper_bound), abs(self.lower_bound))
        if size == 0:
            return 0.0
        return max(self.upper_bound - self.lower_bound, 0) / size

    def contradicts(self, other: "Run") -> bool:
        """Say whether its lower bound is above the other's upper bound, so that one is false."""
        if self.lower_bound is None or other.upper_bound is None:
            return False
        return self.lower_bound > other.upper_bound + TOLERANCE + rounding(self.lower_bound)


@dataclass(frozen=True)
class Timing:
    """How fast one oracle was, on the selections of one family's instance."""

    family: str
    m: int
    oracle: str
    microseconds: float
    """The time that it took for each selection."""
    difference: float
    """The furthest that its values were from those of `paper.rasc`."""


@dataclass
class Record:
    """A whole benchmark."""

    command: str
    software: str
    hardware: str
    seconds: float = 0.0
    skipped: list[str] = field(default_factory=list)
    """Sentences on what could not be run."""
    timings: list[Timing] = field(default_factory=list)
    runs: list[Run] = field(default_factory=list)

    def contests(self, *parts: str) -> list[dict[str, Run]]:
        """Return each contest of these parts as its runs by method. No parts means all parts."""
        runs = self.runs
        if parts:
            runs = [run for run in runs if run.part in parts]
        contests = []
        # `groupby` joins only neighbours. That is enough, as a contest's runs are recorded
        # together.
        for _, same_problem in groupby(runs, key=lambda run: run.problem):
            contests.append({run.method: run for run in same_problem})
        return contests

    def contradictions(self) -> list[tuple[Run, Run]]:
        """Return the pairs of runs on one problem in which the first `contradicts` the second."""
        pairs = []
        for runs in self.contests():
            for one, other in product(runs.values(), repeat=2):
                if one.contradicts(other):
                    pairs.append((one, other))
        return pairs

    def to_dict(self) -> dict[str, Any]:
        """Return the object that `cvarsub bench --json` prints, without the targets."""
        return {"format": FORMAT, "version": VERSION, **asdict(self)}


def save(path: Path, record: Record) -> None:
    """Write the record as JSON, with each run on a line of its own."""
    text = json.dumps(record.to_dict())
    # `part` is the first field of a Run, so each run's JSON begins with this text.
    start_of_run = '{"part"'
    write_whole(path, text.replace(start_of_run, "\n" + start_of_run) + "\n")


def load(path: Path | str) -> Record:
    """Read the record in a file that `save` wrote."""
    try:
        saved = json.loads(Path(path).read_text(encoding="utf-8"))
        if saved["format"] != FORMAT or saved["version"] not in (1, VERSION):
            raise ValueError(saved["format"])
        return Record(
            command=saved["command"],
            software=saved["software"],
            hardware=saved["hardware"],
            seconds=saved["seconds"],
            skipped=saved["skipped"],
            timings=[Timing(**timing) for timing in saved["timings"]],
            runs=[_run_from(fields) for fields in saved["runs"]],
        )
    except (ValueError, TypeError, KeyError):
        raise InputError(f"{path}: is not a benchmark that this release can read") from None


def _run_from(fields: dict[str, Any]) -> Run:
    """Rebuild a saved run. Version 1 knew only rewards, whose lower bound is the CVaR."""
    defaults = {"lower_bound": fields["cvar"]}
    # `|` joins the dicts, and a saved field prevails. `**` passes the entries as keywords.
    return Run(**(defaults | fields))
