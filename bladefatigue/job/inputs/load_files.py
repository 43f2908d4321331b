"""A load case's `files`: a pattern, a list, a table of cases, a WEIS case matrix or a DataFrame."""

import math
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, PlainValidator, TypeAdapter, model_validator

from bladefatigue.common.errors import InputError, Note, Problems, assumption, doubt, warning
from bladefatigue.common.plain import is_frame
from bladefatigue.common.schema import Angle, Model, NotNegative, Speed
from bladefatigue.common.units import parse_quantity, shown
from bladefatigue.common.yamlfile import Place
from bladefatigue.job.inputs.case_file import CaseFile
from bladefatigue.job.inputs.case_matrix import RESULT_SUFFIXES, files_of_matrix, results_beside
from bladefatigue.job.inputs.case_table import HOURS_TOPIC, files_of_table
from bladefatigue.job.inputs.channels import ChannelInput
from bladefatigue.job.inputs.file_patterns import is_pattern, match_pattern, number_in_name
from bladefatigue.loads import LoadTable, NamedChannel, read_record
from bladefatigue.loads.formats import header_of
from bladefatigue.loads.lookup import factor_of
from bladefatigue.loads.operating import mean_wind
from bladefatigue.loads.stored import plain_name


def _frame(written: Any) -> Any:
    if written is None or is_frame(written):
        return written
    raise ValueError(f"found {shown(written)}. `data` takes a pandas DataFrame, from Python. Give a file as `path`")


def _table(written: Any) -> Any:
    if written is None or is_frame(written) or (isinstance(written, str) and written):
        return written
    raise ValueError(f"found {shown(written)}. Write the path of a table, or give a DataFrame from Python")


def _wind(written: Any) -> float | str:
    if isinstance(written, str) and written.lower() == "mean":
        return "mean"
    if (speed := parse_quantity(written, "speed")) < 0:
        raise ValueError(f"found {speed:g}. Write a wind speed of at least 0, or 'mean'")
    return speed


class FileSetInput(Model):
    path: str | None = None
    data: Annotated[Any, PlainValidator(_frame)] = None
    table: Annotated[Any, PlainValidator(_table)] = None
    matrix: str | None = None
    dlc: Annotated[tuple[str, ...], BeforeValidator(lambda one: one if isinstance(one, list) else [one])] = ()
    wind: Annotated[float | Literal["mean"], BeforeValidator(_wind)] | None = None
    yaw: Angle | None = None
    seed: str | None = None
    bins: Annotated[tuple[NotNegative[Speed], ...], Field(min_length=2)] | None = None
    wind_channel: ChannelInput | None = None
    time_channel: ChannelInput | None = None

    @classmethod
    def shorthand(cls, written: Any) -> Any:
        return written if isinstance(written, dict) else {"data" if is_frame(written) else "path": written}

    @model_validator(mode="after")
    def _consistent(self) -> "FileSetInput":
        if not (self.path or self.matrix) and self.table is None and self.data is None:
            raise ValueError("no file is named. Give a `path`, a `table` or a `matrix`")
        if self.data is not None and (self.path or self.matrix or self.table is not None):
            raise ValueError("`data` holds the loads themselves. Remove `path`, `table` and `matrix`")
        if self.dlc and not self.matrix:
            raise ValueError("`dlc` picks the runs of a WEIS `matrix`. Add that, or remove `dlc`")
        if self.table is not None and (self.path or self.matrix):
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
        if isinstance(written, list) and not written:
            raise ValueError("the list is empty. Name at least one file")
        if not isinstance(written, list):
            return cls.model_construct(sets=(FileSetInput.model_validate(written),), listed=False)
        return cls.model_construct(sets=TypeAdapter(tuple[FileSetInput, ...]).validate_python(written), listed=True)

    def with_mean_wind(self) -> "FilesInput":
        """The same files, with `wind: mean` for each set that gives no wind speed."""
        sets = (
            one
            if one.wind is not None or one.table is not None or one.matrix or "{wind}" in (one.path or "").lower()
            else one.model_copy(update={"wind": "mean"})
            for one in self.sets
        )
        return self.model_copy(update={"sets": tuple(sets)})


def _by_path(written: str, place: Place) -> dict[Path, CaseFile]:
    literal = place.path(written)
    if literal.is_file():
        return {literal: CaseFile(literal)}
    if not is_pattern(written):
        cure = "Add a pattern for its files, such as /*.outb" if literal.is_dir() else "Paths are relative to this file"
        raise place.error(f"{literal} {'is a folder' if literal.is_dir() else 'does not exist'}. {cure}.")
    found = dict(match_pattern(written, place))
    files = {}
    for path, fields in found.items():
        if header_of(path) not in found:  # the data file of a pair is read through its header
            wind, yaw = (number_in_name(fields[name]) if name in fields else None for name in ("wind", "yaw"))
            files[path] = CaseFile(path, wind, yaw, fields.get("seed"))
    return files


def _named_files(given: FileSetInput, place: Place, life_years: float) -> tuple[list[CaseFile], list[Note]]:
    """The files, with the labels that their pattern, table or matrix gives."""
    if given.data is not None:
        keys = str(place.at("data")).partition(" (")[2].removesuffix(")")
        return [CaseFile(LoadTable(keys, given.data))], []
    if given.table is not None:
        here = place.at("table")
        return files_of_table(given.table if is_frame(given.table) else here.path(given.table), here, life_years)
    if given.matrix:
        matrix = place.at("matrix").path(given.matrix)
        results = list(_by_path(given.path, place.at("path"))) if given.path else results_beside(matrix)
        return files_of_matrix(matrix, results, given.dlc, place)
    return list(_by_path(given.path or "", place).values()), []


def _own_wind(file: CaseFile, channel: NamedChannel | None, start: float | None, end: float | None) -> float:
    names = [channel.name] if channel else []
    record = read_record(file.path, {}, start, end, names, judge=False, time_channel=file.time_channel)
    mean = record.mean_wind
    if channel:
        unit, values = record.channels[channel.name]
        if (factor := factor_of(channel.unit or unit, "speed")) is None:
            found = f"has the unit '{unit}', which is no speed's" if unit else "has no unit"
            raise InputError(
                f"{file.path}: the wind channel {channel.name} {found}. State it, as in "
                f"wind_channel: {{name: {channel.name}, unit: m/s}}."
            )
        mean, _ = mean_wind(channel.sign * factor * values)
    if mean is None:
        raise InputError(
            f"{file.path}: the file has no sound channel that is known as the wind speed. Name one as `wind_channel`, "
            "or give the speed as `wind`, or as {wind} in the file pattern."
        )
    return mean


def _bin_of(mean: float, bins: list[float], file: CaseFile) -> float:
    low, high = (1.5 * bins[0] - bins[1] / 2, 1.5 * bins[-1] - bins[-2] / 2) if bins else (0, math.inf)
    if not low <= mean <= high:
        raise InputError(
            f"{file.path}: its mean wind of {mean:.2f} m/s lies in no bin. Extend `bins`, or leave it out."
        )
    return min(bins, key=lambda centre: abs(centre - mean)) if bins else float(math.floor(mean + 0.5))


def _one_set(
    given: FileSetInput, place: Place, start: float | None, end: float | None, life_years: float
) -> tuple[list[CaseFile], list[Note]]:
    files, notes = _named_files(given, place, life_years)
    labels = {key: value for key in ("wind", "yaw", "seed") if (value := getattr(given, key)) not in (None, "mean")}
    if twice := [key for key in labels if any(getattr(file, key) is not None for file in files)]:
        raise place.at(twice[0]).error(f"the pattern, table or matrix gives the {twice[0]} already. Keep one of them.")
    time_channel = given.time_channel.named("time", place.at("time_channel")) if given.time_channel else None
    files = [replace(file, time_channel=time_channel, **labels) for file in files]
    if given.wind == "mean":
        channel = given.wind_channel.named("speed", place.at("wind_channel")) if given.wind_channel else None
        problems = Problems()
        for index, file in enumerate(files):
            with problems.gather():
                mean = _own_wind(file, channel, start, end)
                files[index] = replace(file, wind=_bin_of(mean, sorted(given.bins or ()), file))
        problems.raise_any()
        rule = "put in the nearest of `bins`" if given.bins else "rounded to a whole m/s"
        notes.append(assumption(f"A file's wind speed is its own mean wind, {rule}."))
    return [file if file.yaw is None else replace(file, yaw=180 - (180 - file.yaw) % 360) for file in files], notes


def _counted_twice(paths: list[Path], place: Place) -> list[Note]:
    """Refuses a file that is matched twice, and warns of a run that is matched in both of its formats."""
    records = Counter((header_of(path) or path).resolve() for path in paths)
    if twice := [path for path, count in records.items() if count > 1]:
        raise InputError(*(f"{place}: {path} is matched twice, and would count twice. List it once." for path in twice))
    stems = Counter(path.with_suffix("") for path in map(plain_name, records) if path.suffix.lower() in RESULT_SUFFIXES)
    both = [stem.name for stem, count in stems.items() if count > 1]
    return [
        warning(f"{name} is matched in two forms, such as both .out and .outb, so one run counts as two seeds.")
        for name in both[:1]
    ]


def find_files(
    given: FilesInput, place: Place, start: float | None = None, end: float | None = None, life_years: float = 20.0
) -> tuple[list[CaseFile], list[Note]]:
    """A load case's files, ordered by wind, yaw and path. `place` is that of `files`.

    Either all of them have `hours` or none has. `life_years` is the design life, for a table that gives hours in it.
    """
    files, notes, problems = [], [], Problems()
    for index, one in enumerate(given.sets):
        with problems.gather():
            found, more = _one_set(one, place.at(index) if given.listed else place, start, end, life_years)
            files += found
            notes += more
    problems.raise_any()
    if len({file.hours is None for file in files}) > 1:
        text = (
            f"{place}: only some of the files have hours or a probability, so these are not used and the wind climate "
            "weights all files. Give them for every file, or put the others into a load case of their own."
        )
        notes = [note for note in notes if note.topic != HOURS_TOPIC] + [doubt("unread_column", text)]
        files = [replace(file, hours=None) for file in files]
    notes += _counted_twice([file.path for file in files if isinstance(file.path, Path)], place)
    files.sort(key=lambda f: (f.wind or 0, f.yaw or 0, f.path.as_posix() if isinstance(f.path, Path) else ""))
    return files, list(dict.fromkeys(notes))
