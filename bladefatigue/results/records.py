"""What a results file holds. These classes are the file's layout: a field is a dataset, an attribute or a group.

Changing a field changes the format, which takes a new FORMAT_VERSION. A new field needs a default, which it then has
in files of the earlier formats.
"""

from dataclasses import dataclass

from bladefatigue.common.arrays import Floats, Ints
from bladefatigue.common.errors import Note
from bladefatigue.lifetime import Bin, Histogram, Service, Weibull
from bladefatigue.results.fields import RESPONSE, Texts, unit
from bladefatigue.results.structure import Omission, Structure

FORMAT = "bladefatigue results"
FORMAT_VERSION = 2
LOADS = ("Fx", "Fy", "Fz", "Mx", "My", "Mz")
PLY_COMPONENTS = ("11", "22", "33", "12", "13", "23")


@dataclass(frozen=True, eq=False)
class Files:
    """One entry per load file, in the order of the rows of the damage tables. NaN stands for unknown."""

    path: Texts  # relative to the job file
    checksum: Texts  # SHA-256
    case: Texts
    seed: Texts
    wind: Floats = unit("m/s")  # the label that chose the bin
    mean_wind: Floats = unit("m/s")  # found in the file
    yaw: Floats = unit("deg")
    start: Floats = unit("s")  # of the stretch that was counted
    duration: Floats = unit("s")
    weight: Floats = unit("occurrences in the design life")


@dataclass(frozen=True, eq=False)
class Cycles:
    """The most damaging cycles of a hot spot, worst first. Their damage adds up to at most the hot spot's."""

    file: Ints = unit("index into files")
    amplitude: Floats = unit(RESPONSE)
    mean: Floats = unit(RESPONSE)
    count: Floats = unit("cycles in the file")  # divided by the number of blades, where there are several
    allowed: Floats = unit("cycles to failure")
    damage: Floats = unit("1")  # weight × count / allowed


@dataclass(frozen=True, eq=False)
class Diagram:
    """Constant-life lines with the safety factors applied, so that cycles can be drawn on them as they are."""

    cycles: Floats = unit("cycles to failure")  # (k,)
    mean: Floats = unit(RESPONSE)  # (n,)
    amplitude: Floats = unit(RESPONSE)  # (k, n)


@dataclass(frozen=True, eq=False)
class History:
    """A stretch of the file that does a hot spot most damage. The six parts add up to the stress or strain."""

    file: int
    time: Floats = unit("s")
    parts: Floats = unit(RESPONSE)  # (6, n): from Fx, Fy, Fz, Mx, My, Mz


@dataclass(frozen=True, eq=False)
class HotSpot:
    """The worst point of a group."""

    point: int
    reserve_factor: float  # the multiplier on all loads at which the group's largest damage is 1
    cycles: Cycles
    diagram: Diagram
    history: History
    worked: Texts  # N of the first of `cycles`, step by step
    range_shares: Floats = unit("1")  # (6,): each load's part in the ranges of `cycles`, weighted by damage


@dataclass(frozen=True, eq=False)
class Section:
    """A section and its lifetime damage. Its group in the file also holds `file_damage` and `file_exposure`."""

    name: str
    key: str  # of everything that `hot_spots` depends on
    loads: Texts  # the channels and frames that were taken
    structure: Structure
    hot_spots: tuple[HotSpot, ...]  # one for each of structure.groups
    damage: Floats = unit("damage sum over the design life")
    exposure: Floats = unit("largest factored stress over strength")
    unloaded: tuple[Omission, ...] = ()  # groups that are not assessed, since the loads that drive them were zeroed


@dataclass(frozen=True)
class Lifetime:
    """`Service` and the bins. The climate is a Weibull distribution or a histogram, and the other is absent."""

    bins: tuple[Bin, ...]
    availability: float | None
    weibull: Weibull | None
    histogram: Histogram | None
    design_life: float = unit("s")

    @classmethod
    def of(cls, service: Service, bins: tuple[Bin, ...]) -> "Lifetime":
        climate = service.climate
        weibull, histogram = (climate, None) if isinstance(climate, Weibull) else (None, climate)
        return cls(bins, service.availability, weibull, histogram, service.design_life)

    @property
    def service(self) -> Service:
        climate = self.weibull or self.histogram
        assert climate is not None
        return Service(self.design_life, climate, self.availability)


@dataclass(frozen=True)
class Setting:
    name: str
    value: str


@dataclass(frozen=True, eq=False)
class Planform:
    """The outline of the job's `blade`, also where it has no station."""

    searched: bool  # whether `stations: auto` chose the stations
    span: Floats = unit("m")  # (n,), rising
    edges: Floats = unit("m")  # (n, 2): y of the leading and the trailing edge
    steps: Floats = unit("m")  # the spans at which the layup jumps


@dataclass(frozen=True, eq=False)
class Run:
    """Everything but the sections."""

    name: str
    created: str  # UTC, ISO 8601
    software_version: str
    job_file: str  # its name; empty for a mapping
    job_text: str
    settings: tuple[Setting, ...]  # every choice, defaults included
    versions: tuple[Setting, ...]  # of the libraries
    notes: tuple[Note, ...]  # those of the sections too
    lifetime: Lifetime
    files: Files
    examined: bool = False  # whether the run looked for doubts, which those of format 1 did not
    accepted: tuple[Setting, ...] = ()  # the kinds of doubt that the job accepts, each with its reason
    changes: tuple[Setting, ...] = ()  # the values that were set in place of those in `job_text`, as YAML
    job_folder: str = "."  # from the results file's folder; the paths of `files` and `inputs` start there
    inputs: Texts = ()  # the other files that the job read
    planform: Planform | None = None


@dataclass(frozen=True)
class KeptText:
    file: str
    key: str
    text: str


@dataclass(frozen=True)
class ReuseKeys:
    """The content keys by which a later run of the same software recognises work that is done. No interface."""

    files: Texts  # of each row of the damage tables
    sections: Texts  # of each damage table
    texts: tuple[KeptText, ...]  # what was found in each file, and other small results
    snapshot: str = ""  # of the job's inputs; empty where they cannot be told to be unchanged
