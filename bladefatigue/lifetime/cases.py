"""Load cases, and their simulations sorted into wind bins."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from bladefatigue.common.errors import InputError, Note, Problems, assumption, doubt, warning
from bladefatigue.common.units import YEAR

LONE_BIN_WIDTH = 2.0  # m/s
GAP_RATIO = 1.75  # a step between wind speeds this many times the usual one is a gap
WIDE_GAP = 3.0  # m/s; a wider gap in production is a doubt


@dataclass(frozen=True)
class LoadCase:
    name: str
    kind: str  # production, parked or event
    share: float = 1.0
    bin_limits: tuple[float, ...] = ()  # none, the two outer limits, or every limit
    yaw_shares: Mapping[float, float] | None = None  # by yaw error in degrees
    count_per_year: float | Mapping[float, float] = 0.0  # of an event: in all, or by wind speed


@dataclass(frozen=True)
class Simulation:
    """One record of a load case: its index in the job, its name for messages, and its conditions."""

    index: int
    name: str
    wind: float | None = None
    yaw: float | None = None
    hours: float | None = None  # in a year, where a table of cases gives them


@dataclass(frozen=True)
class Bin:
    """Files that are samples of one condition. Wind limits are NaN where the climate does not set their time."""

    case: str
    kind: str
    low: float
    high: float
    yaw: float  # NaN where the files are not told apart by yaw
    case_share: float
    yaw_share: float
    count_per_year: float
    files: tuple[int, ...]
    winds: tuple[float, ...] = ()  # the wind speeds of its files, rising
    limits_given: bool = False  # whether the job states the outer limits of its load case
    hours_per_year: float | None = None  # of each file, where a table of cases gives them

    @property
    def by_climate(self) -> bool:
        """False for an event, and for files that are weighted by their hours."""
        return not math.isnan(self.low)

    @property
    def fixed_share(self) -> float:
        """The share of the design life that its files' hours make; 0 for any other bin."""
        return self.case_share * len(self.files) * (self.hours_per_year or 0.0) * 3600 / YEAR


def sort_into_bins(case: LoadCase, simulations: Sequence[Simulation]) -> tuple[list[Bin], list[Note]]:
    """The bins of one case. A bin or a yaw error that has a share of the time but no file is an error."""
    with_hours = any(simulation.hours is not None for simulation in simulations)
    if case.kind == "event":
        unused = f"Load case {case.name} is an event, so `count_per_year` weights its files and their hours do not."
        return _event_bins(case, simulations), [doubt("unread_column", unused)] * with_hours
    if with_hours:
        return _hour_bins(case, simulations)
    if unknown := [simulation.name for simulation in simulations if simulation.wind is None]:
        raise InputError(
            f"nothing gives the wind speed of {unknown[0]}. Put {{wind}} in the file pattern, or list the files "
            "as {path, wind}."
        )
    winds = sorted({simulation.wind or 0.0 for simulation in simulations})
    limits = _limits(case, winds)
    notes = _gaps(case, winds) if len(case.bin_limits) <= 2 else []
    if case.yaw_shares is None and len({simulation.yaw for simulation in simulations}) > 1:
        notes.append(assumption(f"Load case {case.name} has no `yaw_shares`, so its yaw errors count like seeds."))
    bins = []
    problems = Problems()
    for low, high in pairwise(limits):
        inside = [s for s in simulations if low <= (s.wind or 0.0) < high or s.wind == high == limits[-1]]
        with problems.gather():
            speeds = tuple(sorted({simulation.wind or 0.0 for simulation in inside}))
            own = _yaw_bins(case, low, high, inside)
            bins += [replace(one, winds=speeds, limits_given=bool(case.bin_limits)) for one in own]
    problems.raise_any()
    return bins, notes


def _limits(case: LoadCase, winds: list[float]) -> list[float]:
    """A bin reaches halfway to its neighbours, and an end bin as far outward as inward."""
    given = case.bin_limits
    if given and (outside := [wind for wind in winds if not given[0] <= wind <= given[-1]]):
        raise InputError(
            f"files at {outside[0]:g} m/s lie outside `bin_limits` ({given[0]:g} to {given[-1]:g} m/s). "
            "Widen the limits or leave those files out."
        )
    inner = [(below + above) / 2 for below, above in pairwise(winds)]
    if given:
        return list(given) if len(given) > 2 else [given[0], *inner, given[1]]
    if not inner:
        return [max(0.0, winds[0] - LONE_BIN_WIDTH / 2), winds[0] + LONE_BIN_WIDTH / 2]
    return [max(0.0, 2 * winds[0] - inner[0]), *inner, 2 * winds[-1] - inner[-1]]


def _gaps(case: LoadCase, winds: list[float]) -> list[Note]:
    steps = Counter(round(above - below, 6) for below, above in pairwise(winds))
    usual = min(steps, key=lambda step: (-steps[step], step), default=0.0)
    notes = []
    for below, above in pairwise(winds):
        if above - below > GAP_RATIO * usual:
            text = (
                f"Load case {case.name} has a gap in its wind bins: no file between {below:g} and {above:g} m/s, where "
                f"the usual step of {usual:g} m/s would put one at {below + usual:g} m/s. The two neighbours share "
                "that time. Add the missing files, or give every limit in `bin_limits` if the gap is meant."
            )
            matters = case.kind == "production" and above - below > WIDE_GAP
            notes.append(doubt("missing_runs", text) if matters else warning(text))
    return notes


def _hour_bins(case: LoadCase, simulations: Sequence[Simulation]) -> tuple[list[Bin], list[Note]]:
    """Each file stands for its own hours. Those with the same wind, yaw error and hours are seeds of one bin."""
    if lacking := [simulation.name for simulation in simulations if simulation.hours is None]:
        raise InputError(f"{lacking[0]} has no hours, and other files of this load case do. Give them for all files.")
    alike: dict[tuple[float | None, ...], list[int]] = {}
    for one in simulations:
        alike.setdefault((one.wind, one.yaw, one.hours), []).append(one.index)
    bins = [
        Bin(
            *(case.name, case.kind, math.nan, math.nan, math.nan if yaw is None else yaw, case.share, 1.0, 0.0),
            files=tuple(files),
            winds=() if wind is None else (wind,),
            hours_per_year=hours,
        )
        for (wind, yaw, hours), files in alike.items()
    ]
    total = sum(one.hours or 0.0 for one in simulations)
    text = (
        f"The files of load case {case.name} stand for the {total:.5g} hours a year that their table gives"
        f"{f', times its `share` of {case.share:g}' * (case.share != 1)}. "
        "The wind climate, `availability`, `bin_limits` and `yaw_shares` do not weight them."
    )
    return bins, [assumption(text)]


def _same_angle(first: float | None, second: float) -> bool:
    return first is not None and abs((first - second + 180) % 360 - 180) < 1e-6


def _yaw_bins(case: LoadCase, low: float, high: float, inside: list[Simulation]) -> list[Bin]:
    where = f"the wind bin from {low:g} to {high:g} m/s"
    if not inside:
        raise InputError(f"{where} has no file. Add one, or change `bin_limits`.")
    if case.yaw_shares is None:
        return [Bin(case.name, case.kind, low, high, math.nan, case.share, 1.0, 0.0, tuple(s.index for s in inside))]
    for simulation in inside:
        if simulation.yaw is None:
            raise InputError(f"nothing gives the yaw error of {simulation.name}. Put {{yaw}} in the file pattern.")
        if sum(_same_angle(simulation.yaw, yaw) for yaw in case.yaw_shares) != 1:
            raise InputError(f"{simulation.name} has a yaw error of {simulation.yaw:g}°. List it once in `yaw_shares`.")
    bins = []
    for yaw, share in case.yaw_shares.items():
        files = tuple(simulation.index for simulation in inside if _same_angle(simulation.yaw, yaw))
        if not files:
            raise InputError(f"{where} has no file with a yaw error of {yaw:g}°. Add one, or change `yaw_shares`.")
        bins.append(Bin(case.name, case.kind, low, high, yaw, case.share, share, 0.0, files))
    return bins


def _event_bins(case: LoadCase, simulations: Sequence[Simulation]) -> list[Bin]:
    def event(count: float, members: Sequence[Simulation]) -> Bin:
        files = tuple(simulation.index for simulation in members)
        return Bin(case.name, case.kind, math.nan, math.nan, math.nan, 0.0, 1.0, count, files)

    counts = case.count_per_year
    if not isinstance(counts, Mapping):
        return [event(counts, simulations)]
    if stray := [simulation.name for simulation in simulations if simulation.wind not in counts]:
        raise InputError(f"`count_per_year` has no entry for the wind speed of {stray[0]}. Add one.")
    if empty := set(counts) - {simulation.wind for simulation in simulations}:
        raise InputError(f"`count_per_year` has an entry for {min(empty):g} m/s, which has no file. Add the file.")
    return [event(count, [s for s in simulations if s.wind == wind]) for wind, count in counts.items()]
