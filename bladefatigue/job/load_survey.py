"""What a set of load files tells of itself, for a job that is yet to be written: its cases, winds and start."""

import math
import os
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from bladefatigue.common.errors import InputError, Problems
from bladefatigue.common.yamlfile import Place
from bladefatigue.job.inputs.file_patterns import is_pattern, number_in_name
from bladefatigue.job.inputs.load_files import FilesInput, find_files
from bladefatigue.loads import read_record

_PLACE = Place(Path("--loads"))
_RESULT_SUFFIXES = (".outb", ".out", ".hdf5", ".sel")  # in a folder, the first that it holds is taken
_NUMBER = re.compile(r"([0-9]+(?:[.p][0-9]+)?)")
_IDLING = 0.25  # of the fastest file's mean rotor speed
_SLOWEST_PRODUCTION = 2 * math.pi / 60  # rad/s: 1 rpm
_SETTLED = 20.0  # s: a record that starts later than this has had its start-up left out
_USUAL_DURATION = 600.0  # s
_LONGEST_START_UP = 400.0  # s


@dataclass(frozen=True)
class Run:
    path: Path  # absolute
    label: float | None  # m/s, where the pattern has {wind}
    mean_wind: float | None  # m/s
    rotor_speed: float | None  # rad/s, the mean of its size
    first: float  # s
    last: float


@dataclass(frozen=True)
class Case:
    """Runs of one kind."""

    kind: str  # production or parked
    runs: tuple[Run, ...]
    pattern: str | None  # absolute, and matches just these runs
    winds: tuple[float, ...]  # m/s, of each run; empty if they are not known
    winds_in_names: bool

    @property
    def design_load_cases(self) -> list[str]:
        """Those that the files' names give away, such as 1.2."""
        found = (re.search(r"dlc[_ -]?([0-9])[._p]?([0-9])", run.path.name, re.I) for run in self.runs)
        return sorted({f"{one[1]}.{one[2]}" for one in found if one})

    @property
    def settled_from(self) -> float | None:
        """The time (s) at which all records start, if the simulations wrote nothing of their start-up."""
        first = min(run.first for run in self.runs)
        return float(math.floor(first)) if first >= _SETTLED else None

    @property
    def surplus_until(self) -> float | None:
        """The time (s) that leaves ten minutes of each record, if they are all somewhat longer than that."""
        starts = {round(run.last - _USUAL_DURATION) for run in self.runs}
        start = starts.pop()
        return float(start) if not starts and _SETTLED <= start <= _LONGEST_START_UP else None


def _absolute(written: str) -> str:
    """With the links among its folders followed, as far as these are no pattern."""
    parts = Path(written.replace("\\", "/")).expanduser().parts
    plain = next((index for index, part in enumerate(parts) if is_pattern(part)), len(parts) - 1)
    return Path(*parts[:plain]).resolve().joinpath(*parts[plain:]).as_posix()


def _as_pattern(written: str) -> str:
    folder = Path(written)
    if not folder.is_dir():
        return written
    for suffix in _RESULT_SUFFIXES:
        if any(path.suffix.lower() == suffix for path in folder.iterdir()):
            return f"{folder.as_posix()}/*{suffix}"
    raise _PLACE.error(
        f"the folder {folder} holds no {', '.join(_RESULT_SUFFIXES)} file. Give a pattern for its files."
    )


def _matched(patterns: Sequence[str]) -> dict[Path, float | None]:
    """Each file, with the wind speed in its name."""
    try:
        files, _ = find_files(FilesInput.model_validate(list(patterns) if len(patterns) > 1 else patterns[0]), _PLACE)
    except InputError as error:
        raise InputError(*(text.replace("to this file", "to the working folder") for text in error.problems)) from None
    return {Path(_absolute(str(file.path))): file.wind for file in files}


def _run(path: Path, label: float | None) -> Run:
    record = read_record(path, {}, judge=False)
    speed = None if record.rotor_speed is None else float(np.abs(record.rotor_speed).mean())
    return Run(path, label, record.mean_wind, speed, float(record.time[0]), float(record.time[-1]))


def _wind_pattern(runs: Sequence[Run]) -> str | None:
    """A pattern with {wind}, if the names differ only in numbers and one of these follows the mean wind."""
    folder = Path(os.path.commonpath([run.path.parent for run in runs]))
    names = [_NUMBER.split(run.path.relative_to(folder).as_posix()) for run in runs]
    if len({tuple(name[::2]) for name in names}) > 1 or any(run.mean_wind is None for run in runs):
        return None
    means = np.array([run.mean_wind for run in runs])
    numbers = range(1, len(names[0]), 2)
    misses = {n: np.abs([number_in_name(name[n]) for name in names] - means) for n in numbers}
    fitting = [n for n in numbers if np.all(misses[n] <= np.maximum(1.0, 0.15 * means))]
    if not fitting:
        return None
    varying = [n for n in numbers if len({name[n] for name in names}) > 1]
    wind = min(fitting, key=lambda n: (n not in varying, misses[n].sum()))
    fields = dict.fromkeys(varying, "*") | {wind: "{wind}"}
    seeds = [n for n in numbers if n != wind and re.search("(?<![a-z])s(eed)?_?$", names[0][n - 1], re.I)]
    fields |= dict.fromkeys(seeds[-1:], "{seed}")
    return (folder / "".join(fields.get(n, piece) for n, piece in enumerate(names[0]))).as_posix()


def _case(kind: str, runs: list[Run], given: str | None) -> Case:
    """`given` is the user's own pattern. It serves if it has {wind}, or if no better one is found."""
    paths = {run.path for run in runs}
    for pattern in filter(None, (given, _wind_pattern(runs))):
        with suppress(InputError):
            labels = _matched([pattern])
            if set(labels) == paths and None not in labels.values():
                return Case(kind, tuple(runs), pattern, tuple(labels[run.path] or 0.0 for run in runs), True)
    whole = given if given and set(_matched([given])) == paths else None
    if all(run.label is not None for run in runs):
        return Case(kind, tuple(runs), None, tuple(run.label or 0.0 for run in runs), True)
    means = [float(math.floor(run.mean_wind + 0.5)) for run in runs if run.mean_wind is not None]
    return Case(kind, tuple(runs), whole, tuple(means) if len(means) == len(runs) else (), False)


def survey_loads(written: Sequence[str]) -> list[Case]:
    """The production case, then the parked one, as far as there are such runs. The rotor's speed tells them apart.

    `written` holds patterns, files or folders, relative to the working folder.
    """
    patterns = [_as_pattern(one) for one in written]
    runs, problems = [], Problems()
    for path, label in _matched(patterns).items():
        with problems.gather():
            runs.append(_run(path, label))
    if (count := len(problems.found)) > 1:
        raise InputError(problems.found[0], f"{count - 1} more files cannot be read. Give --loads only the load files.")
    problems.raise_any()
    slowest = max(_SLOWEST_PRODUCTION, *(_IDLING * (run.rotor_speed or 0.0) for run in runs))
    parked = [run for run in runs if run.rotor_speed is not None and run.rotor_speed < slowest]
    kinds = {"production": [run for run in runs if run not in parked], "parked": parked}
    given = _absolute(patterns[0]) if len(patterns) == 1 else None
    return [_case(kind, some, given) for kind, some in kinds.items() if some]
