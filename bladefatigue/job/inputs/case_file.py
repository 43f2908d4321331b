"""One record of loads in a load case, with what the job says about it."""

from dataclasses import dataclass
from pathlib import Path

from bladefatigue.loads import LoadTable, NamedChannel


@dataclass(frozen=True)
class CaseFile:
    path: Path | LoadTable
    wind: float | None = None  # m/s
    yaw: float | None = None  # deg, above -180 and up to 180
    seed: str | None = None
    hours: float | None = None  # in a year, that this one file stands for. They take the place of the wind climate
    time_channel: NamedChannel | None = None
