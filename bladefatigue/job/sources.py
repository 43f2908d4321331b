"""Where one record of loads comes from: a load file, a DataFrame, or a rotor file at one wind speed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from bladefatigue.common.checksums import checksum
from bladefatigue.common.errors import InputError
from bladefatigue.common.text import unreadable
from bladefatigue.counting import Counting
from bladefatigue.loads import LoadPoint, LoadTable, Record, Sampling, read_record, resample, source_files
from bladefatigue.loads.point import NamedChannel

Stamp = tuple[tuple[int, int, int], ...]  # of each file: its size, and when its content and its entry last changed (ns)


@dataclass(frozen=True)
class Station:
    """Where a section takes its loads. `point` is None in a job whose loads all come from rotor files."""

    span: float
    twist: float
    point: LoadPoint | None


@dataclass(frozen=True)
class Content:
    """What a source's files held when they were looked at."""

    checksum: str
    files: tuple[Path, ...] = ()
    stamp: Stamp = ()

    def is_current(self) -> bool:
        return self.stamp == _stamp(self.files)


def _stamp(files: Sequence[Path]) -> Stamp:
    try:
        return tuple((status.st_size, status.st_mtime_ns, status.st_ctime_ns) for status in map(Path.stat, files))
    except OSError as error:
        raise unreadable(Path(error.filename or files[0]), error) from None


@dataclass(frozen=True)
class Source:
    path: Path | LoadTable
    name: str  # relative to the job file
    case: str
    kind: str
    wind: float | None
    yaw: float | None
    seed: str | None
    start: float | None
    end: float | None
    sampling: Sampling
    counting: Counting
    is_rotor: bool = False
    hours: float | None = None  # in a year, where a table of cases gives them
    time_channel: NamedChannel | None = None
    content: Content | None = None  # these two are filled in before counting
    key: str = ""  # of all that the record and its counting depend on; its name and its weight are no part of that

    @property
    def checksum(self) -> str:
        return (self.content or self.present_content()).checksum

    def present_content(self) -> Content:
        if isinstance(self.path, LoadTable):
            return Content(self.path.checksum)
        if self.is_rotor:
            from bladefatigue.rotor import read_rotor, rotor_files

            files = rotor_files(read_rotor(self.path))
        else:
            files = source_files(self.path)
        stamp = _stamp(files)
        return Content(checksum(files), files, stamp)

    def read(self, stations: Mapping[str, Station], channels: Sequence[str] = (), judge: bool = True) -> Record:
        """The six loads at each station, and any further channels. With `judge` they are tested for plausibility."""
        if self.content is None and self.sampling.revolution:  # the checksum picks the revolution
            return replace(self, content=self.present_content()).read(stations, channels, judge)
        if self.is_rotor and isinstance(self.path, Path):
            from bladefatigue.rotor import read_rotor, rotor_record

            places = {name: (station.span, station.twist) for name, station in stations.items()}
            record = rotor_record(read_rotor(self.path), self.wind or 0.0, places, self.kind == "parked")
        else:
            points = {name: station.point for name, station in stations.items() if station.point}
            production = self.kind == "production"
            record = read_record(
                self.path, points, self.start, self.end, channels, production, judge, self.time_channel
            )
        if self.content and not self.content.is_current():
            raise InputError(f"{self.path}: the file changed during the run. Run the job again once it is complete.")
        try:
            return resample(record, self.sampling, self.content.checksum if self.content else "")
        except InputError as error:
            raise InputError(*(f"{self.path}: {problem}" for problem in error.problems)) from None
