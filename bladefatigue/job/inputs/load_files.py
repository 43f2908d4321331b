"""A load case's `files`: a pattern, a list, a table of cases or a WEIS case matrix."""

import math
import re
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, TypeAdapter, model_validator

from bladefatigue.common.errors import InputError, Note, Problems, assumption, warning
from bladefatigue.common.schema import Angle, Model, NotNegative, Speed
from bladefatigue.common.tables import read_table
from bladefatigue.common.units import parse_quantity
from bladefatigue.common.yamlfile import Place, read_yaml
from bladefatigue.job.inputs.file_patterns import is_pattern, match_pattern, number_in_name
from bladefatigue.loads import read_record
from bladefatigue.loads.formats import header_of
from bladefatigue.loads.lookup import factor_of

RESULT_SUFFIXES = (".outb", ".out")  # of the runs in a case matrix, the preferred one first


@dataclass(frozen=True)
class CaseFile:
    path: Path
    wind: float | None = None  # m/s
    yaw: float | None = None  # deg, above -180 and up to 180
    seed: str | None = None


def _wind(written: Any) -> float | str:
    if isinstance(written, str) and written.lower() == "mean":
        return "mean"
    if (speed := parse_quantity(written, "speed")) < 0:
        raise ValueError(f"found {speed:g}. Write a wind speed of at least 0, or 'mean'")
    return speed


class FileSetInput(Model):
    path: str | None = None
    table: str | None = None
    matrix: str | None = None
    wind: Annotated[float | Literal["mean"], BeforeValidator(_wind)] | None = None
    yaw: Angle | None = None
    seed: str | None = None
    bins: Annotated[tuple[NotNegative[Speed], ...], Field(min_length=2)] | None = None
    wind_channel: str | None = None

    @classmethod
    def shorthand(cls, written: Any) -> Any:
        return written if isinstance(written, dict) else {"path": written}

    @model_validator(mode="after")
    def _consistent(self) -> "FileSetInput":
        if not (self.path or self.table or self.matrix):
            raise ValueError("no file is named. Give a `path`, a `table` or a `matrix`")
        if self.table and (self.path or self.matrix):
            raise ValueError("a `table` names its own files. Remove `path` and `matrix`")
        if (self.bins or self.wind_channel) and self.wind != "mean":
            raise ValueError("`bins` and `wind_channel` go with `wind: mean`. Add that, or remove them")
        return self


class FilesInput(Model):
    """One set of files or a list of sets."""

    sets: tuple[FileSetInput, ...]
    listed: bool

    @model_validator(mode="wrap")
    @classmethod
    def _read_keys(cls, written: Any, validate: Any) -> Any:
        """Each set is validated where it is written, so that an error has the keys of the job file."""
        if isinstance(written, cls):
            return written
        if written == []:
            raise ValueError("the list is empty. Name at least one file")
        if not isinstance(written, list):
            return cls.model_construct(sets=(FileSetInput.model_validate(written),), listed=False)
        return cls.model_construct(sets=TypeAdapter(tuple[FileSetInput, ...]).validate_python(written), listed=True)

    def with_mean_wind(self) -> "FilesInput":
        """The same files, with `wind: mean` for each set that gives no wind speed."""
        sets = (
            one
            if one.wind is not None or one.table or one.matrix or "{wind}" in (one.path or "").lower()
            else one.model_copy(update={"wind": "mean"})
            for one in self.sets
        )
        return self.model_copy(update={"sets": tuple(sets)})


def _by_path(written: str, place: Place) -> list[CaseFile]:
    literal = place.path(written)
    if literal.is_file():
        return [CaseFile(literal)]
    if not is_pattern(written):
        cure = "Add a pattern for its files, such as /*.outb" if literal.is_dir() else "Paths are relative to this file"
        raise place.error(f"{literal} {'is a folder' if literal.is_dir() else 'does not exist'}. {cure}.")
    found = dict(match_pattern(written, place))
    files = []
    for path, fields in found.items():
        if header_of(path) not in found:  # the data file of a pair is read through its header
            wind, yaw = (number_in_name(fields[name]) if name in fields else None for name in ("wind", "yaw"))
            files.append(CaseFile(path, wind, yaw, fields.get("seed")))
    return files


def _by_table(path: Path) -> list[CaseFile]:
    table = read_table(path, required=("path",))
    for name, unit in (("wind", "m/s"), ("yaw", "deg")):
        if table.find(name) is None and (near := [c for c in table.columns if c.lower().startswith(name)]):
            raise InputError(f"{path}: the column '{near[0]}' is not read. Call it '{name}', with values in {unit}.")
    blank = [None] * len(table.rows)
    winds = blank if table.find("wind") is None else table.numbers("wind").tolist()
    yaws = blank if table.find("yaw") is None else table.numbers("yaw").tolist()
    seeds = [""] * len(table.rows) if table.find("seed") is None else table.text("seed")
    files, problems = [], Problems()
    for line, written, wind, yaw, seed in zip(table.lines, table.text("path"), winds, yaws, seeds, strict=True):
        with problems.gather():
            if not (file := Place(path).path(written)).is_file():
                raise InputError(f"{path}, line {line}: there is no file '{written}'. Paths are relative to the table.")
            if wind is not None and wind < 0:
                raise InputError(f"{path}, line {line}: the wind speed is {wind:g}. Write one of at least 0.")
            files.append(CaseFile(file, wind, yaw, seed or None))
    problems.raise_any()
    return files


def _matrix_runs(path: Path) -> dict[str, CaseFile]:
    """The labels of each run, by its name."""
    data, place = read_yaml(path)
    keyed = data.items() if isinstance(data, dict) else ()
    lists = {str(key[-1] if key and isinstance(key, tuple) else key).lower(): (key, items) for key, items in keyed}
    names = lists.get("case_name", (None, None))[1]
    if not isinstance(names, list) or not names or not {"hwindspeed", "uref"} & set(lists):
        raise InputError(f"{path}: a WEIS case matrix lists Case_Name and [InflowWind, HWindSpeed]. Give such a file.")

    def numbers(name: str) -> list[float]:
        key, items = lists.get(name, (None, [0] * len(names)))
        try:
            if not isinstance(items, list) or len(items) != len(names):
                raise ValueError(f"this is not a list of {len(names)} values. Give one for each Case_Name")
            return [parse_quantity(item, "number") for item in items]
        except ValueError as error:
            raise place.at(key).error(f"{error}.") from None

    winds = numbers("hwindspeed" if "hwindspeed" in lists else "uref")
    yaws = [nacelle + wind for nacelle, wind in zip(numbers("nacyaw"), numbers("propagationdir"), strict=True)]
    seeds = [f"{seed:.0f}" if "randseed1" in lists else None for seed in numbers("randseed1")]
    runs = {str(name): CaseFile(path, winds[n], yaws[n], seeds[n]) for n, name in enumerate(names)}
    if len(runs) < len(names) or min(winds) < 0:
        raise InputError(f"{path}: a Case_Name stands twice, or a wind speed is negative. Correct it.")
    return runs


def _by_matrix(given: FileSetInput, place: Place) -> tuple[list[CaseFile], list[Note]]:
    """WEIS may put a prefix before a run's name, so a result file is known by how its name ends."""
    matrix = place.at("matrix").path(given.matrix or "")
    runs = _matrix_runs(matrix)
    if given.path:
        results = [file.path for file in _by_path(given.path, place.at("path"))]
    else:
        results = sorted(path for path in matrix.parent.glob("[!.]*") if path.suffix.lower() in RESULT_SUFFIXES)
    found: dict[str, Path] = {}
    for path in sorted(results, key=lambda path: path.suffix.lower() != RESULT_SUFFIXES[0]):
        endings = [path.stem, *(path.stem[gap.end() :] for gap in re.finditer("[_.-]", path.stem))]
        name = next((ending for ending in endings if ending in runs), None)
        if name and found.setdefault(name, path).with_suffix("") != path.with_suffix(""):
            raise place.error(f"both {found[name]} and {path} fit the run {name}. Choose the files with `path`.")
    if not found:
        raise place.error(f"no result file fits a run of {matrix}, such as {next(iter(runs))}. Give them as `path`.")
    missing = [name for name in runs if name not in found]
    text = f"{len(missing)} of the {len(runs)} runs of {matrix.name} have no result file: {', '.join(missing[:5])}"
    notes = [warning(f"{text}{', ...' if len(missing) > 5 else '.'}")] if missing else []
    return [replace(runs[name], path=path) for name, path in found.items()], notes


def _binned_mean(path: Path, given: FileSetInput, start: float | None, end: float | None) -> float:
    record = read_record(path, {}, start, end, [given.wind_channel] if given.wind_channel else [])
    mean = record.mean_wind
    for name, (unit, values) in record.channels.items():
        if (factor := factor_of(unit, "speed")) is None:
            raise InputError(f"{path}: the wind channel {name} has the unit '{unit}'. Choose one in m/s.")
        mean = factor * float(values.mean())
    if mean is None:
        raise InputError(
            f"{path}: the file has no sound channel that is known as the wind speed. Name one as `wind_channel`, or "
            "give the speed as `wind`, or as {wind} in the file pattern."
        )
    bins = sorted(given.bins or ())
    low, high = (1.5 * bins[0] - bins[1] / 2, 1.5 * bins[-1] - bins[-2] / 2) if bins else (0, math.inf)
    if not low <= mean <= high:
        raise InputError(f"{path}: its mean wind of {mean:.2f} m/s lies in no bin. Extend `bins`, or leave it out.")
    return min(bins, key=lambda centre: abs(centre - mean)) if bins else float(math.floor(mean + 0.5))


def _one_set(
    given: FileSetInput, place: Place, start: float | None, end: float | None
) -> tuple[list[CaseFile], list[Note]]:
    notes: list[Note] = []
    if given.matrix:
        files, notes = _by_matrix(given, place)
    elif given.table:
        files = _by_table(place.at("table").path(given.table))
    else:
        files = _by_path(given.path or "", place)
    labels = {key: value for key in ("wind", "yaw", "seed") if (value := getattr(given, key)) not in (None, "mean")}
    if twice := [key for key in labels if any(getattr(file, key) is not None for file in files)]:
        raise place.at(twice[0]).error(f"the pattern, table or matrix gives the {twice[0]} already. Keep one of them.")
    files = [replace(file, **labels) for file in files]
    if given.wind == "mean":
        problems = Problems()
        for index, file in enumerate(files):
            with problems.gather():
                files[index] = replace(file, wind=_binned_mean(file.path, given, start, end))
        problems.raise_any()
        rule = "put in the nearest of `bins`" if given.bins else "rounded to a whole m/s"
        notes.append(assumption(f"A file's wind speed is its own mean wind, {rule}."))
    return [file if file.yaw is None else replace(file, yaw=180 - (180 - file.yaw) % 360) for file in files], notes


def find_files(
    given: FilesInput, place: Place, start: float | None = None, end: float | None = None
) -> tuple[list[CaseFile], list[Note]]:
    """A load case's files, ordered by wind, yaw and path. `place` is that of `files`."""
    files, notes, problems = [], [], Problems()
    for index, one in enumerate(given.sets):
        with problems.gather():
            found, more = _one_set(one, place.at(index) if given.listed else place, start, end)
            files += found
            notes += more
    problems.raise_any()
    records = Counter((header_of(file.path) or file.path).resolve() for file in files)
    if twice := [path for path, count in records.items() if count > 1]:
        raise InputError(*(f"{place}: {path} is matched twice, and would count twice. List it once." for path in twice))
    stems = Counter(path.with_suffix("") for path in records if path.suffix.lower() in RESULT_SUFFIXES)
    if both := [stem for stem, count in stems.items() if count > 1]:
        notes.append(warning(f"{both[0].name} is matched as both .out and .outb, so one run counts as two seeds."))
    return sorted(files, key=lambda f: (f.wind or 0, f.yaw or 0, f.path.as_posix())), list(dict.fromkeys(notes))
