"""Where one record of loads comes from: a load file, or a rotor file at one wind speed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from bladefatigue.common.errors import InputError
from bladefatigue.common.text import unreadable
from bladefatigue.counting import Counting
from bladefatigue.execution.keys import checksum, fingerprint
from bladefatigue.loads import LoadPoint, Record, Sampling, read_record, resample, source_files


@dataclass(frozen=True)
class Station:
    """Where a section takes its loads. `point` is None in a job whose loads all come from rotor files."""

    span: float
    twist: float
    point: LoadPoint | None


@dataclass(frozen=True)
class Source:
    path: Path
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
    checksum: str = ""  # these two are filled in by `identified`
    stamp: tuple[tuple[int, int], ...] = ()

    def identified(self) -> "Source":
        stamp = self._stamp()
        return replace(self, stamp=stamp, checksum=checksum(self._files()))

    @cached_property
    def key(self) -> str:
        """Of all that the record and its counting depend on. The file's name and its weight are not part of it."""
        wind = self.wind if self.is_rotor else None
        return fingerprint(self.checksum, self.kind, wind, self.start, self.end, self.sampling, self.counting)

    def read(self, stations: Mapping[str, Station], channels: Sequence[str] = (), judge: bool = True) -> Record:
        if not self.checksum and self.sampling.revolution:
            return self.identified().read(stations, channels, judge)
        if self.is_rotor:
            from bladefatigue.rotor import read_rotor, rotor_record

            places = {name: (station.span, station.twist) for name, station in stations.items()}
            record = rotor_record(read_rotor(self.path), self.wind or 0.0, places, self.kind == "parked")
        else:
            points = {name: station.point for name, station in stations.items() if station.point}
            record = read_record(self.path, points, self.start, self.end, channels, self.kind == "production", judge)
        if self.stamp and self.stamp != self._stamp():
            raise InputError(f"{self.path}: the file changed during the run. Run the job again once it is complete.")
        try:
            return resample(record, self.sampling, self.checksum)
        except InputError as error:
            raise InputError(*(f"{self.path}: {problem}" for problem in error.problems)) from None

    def _files(self) -> tuple[Path, ...]:
        if self.is_rotor:
            from bladefatigue.rotor import read_rotor, rotor_files

            return rotor_files(read_rotor(self.path))
        return source_files(self.path)

    def _stamp(self) -> tuple[tuple[int, int], ...]:
        files = self._files()
        try:
            return tuple((status.st_size, status.st_mtime_ns) for status in map(Path.stat, files))
        except OSError as error:
            raise unreadable(Path(error.filename or self.path), error) from None
