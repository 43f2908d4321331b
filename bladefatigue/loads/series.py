"""A load file's channels as they are stored."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError, Note
from bladefatigue.loads.formats import LoadTable, open_file
from bladefatigue.loads.lookup import find_channel, invalid_error, is_invalid, twins
from bladefatigue.loads.source import Channel

if TYPE_CHECKING:
    import pandas as pd


def _find(path: Path | str, channels: Sequence[Channel], name: str | int) -> tuple[int, int]:
    try:
        column, sign = find_channel(channels, str(name))
        if is_invalid(channels[column]):
            raise invalid_error(channels[column])
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return column, sign


@dataclass(frozen=True, eq=False)
class LoadSeries:
    """Channels in the file's own units and axes. `series["RootMxb1"]` gives one, by name, description or number."""

    path: Path | str  # of a DataFrame, its name
    format: str
    time: Floats = field(repr=False)  # s, without the jitter of rounding or packing
    channels: tuple[Channel, ...] = field(repr=False)  # name, unit and description of each one read, time first
    values: Floats = field(repr=False)  # (channels, samples); NaN where the file gives no number
    notes: tuple[Note, ...] = field(repr=False)
    _header: tuple[Channel, ...] = field(repr=False)
    _columns: tuple[int, ...] = field(repr=False)

    def __getitem__(self, name: str | int) -> Floats:
        column, sign = _find(self.path, self._header, name)
        if column not in self._columns:
            raise InputError(f"{self.path}: the channel '{name}' was not read. Add it to `channels`.")
        values = self.values[self._columns.index(column)]
        for twin in [] if str(name).isdigit() else twins(self._header, column):
            if twin in self._columns and not np.array_equal(values, self.values[self._columns.index(twin)], True):
                raise InputError(
                    f"{self.path}: channels {column + 1} and {twin + 1} are both called '{name}', but their values "
                    "differ. Give the number of the one you mean."
                )
        return values if sign > 0 else -values

    def to_frame(self) -> "pd.DataFrame":
        """A load table, which a job takes as `data`: `Time [s]`, and a column `name [unit]` for each channel.

        HAWC2 and Bladed channels go by their descriptions, since their names repeat.
        """
        import pandas as pd

        headings = [f"{one.description or one.name} [{one.unit}]".removesuffix(" []") for one in self.channels[1:]]
        return pd.DataFrame(np.column_stack([self.time, *self.values[1:]]), columns=["Time [s]", *headings])

    __iter__ = None  # channels are numbered from 1, so Python's fallback of counting from 0 would mislead


def read_loads(
    path: "str | PathLike[str] | LoadTable | pd.DataFrame", channels: Sequence[str | int] | None = None
) -> LoadSeries:
    """Read a load file of any supported format, or a DataFrame: all its channels, or time and those given.

    A channel is given by its name in any letter case, its description, or its number, counted from 1 for time.
    """
    if isinstance(path, str | PathLike):
        file = open_file(Path(path))
    else:
        file = open_file(path if isinstance(path, LoadTable) else LoadTable("the DataFrame", path))
    if channels is None:
        columns = list(range(len(file.channels)))
    else:
        names = [channels] if isinstance(channels, str) else channels
        found = {_find(file.path, file.channels, name)[0] for name in names}
        columns = sorted({0, *found, *(twin for column in found for twin in twins(file.channels, column))})
    read = file.read(columns)
    listed = tuple(file.channels[column] for column in columns)
    return LoadSeries(file.path, file.format, read.time, listed, read.values, read.notes, file.channels, tuple(columns))
