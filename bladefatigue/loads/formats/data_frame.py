"""A table of loads that is given from Python, as a DataFrame."""

import hashlib
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError
from bladefatigue.common.workbook import heading, with_index
from bladefatigue.loads.formats.dates import seconds_from_first
from bladefatigue.loads.formats.headings import channel_of, time_columns, time_unit
from bladefatigue.loads.point import NamedChannel
from bladefatigue.loads.source import Channel, Columns, LoadFile, check_counts

if TYPE_CHECKING:
    import pandas as pd


def _column(label: Any, cells: "pd.Series[Any]") -> tuple[Channel, Floats]:
    """Dates become seconds from the first one, and whatever is no number becomes NaN."""
    import pandas as pd

    channel = channel_of(heading(label))
    if cells.dtype.kind in "Mm":
        elapsed = cells - cells.iloc[0] if cells.dtype.kind == "M" else cells
        return channel._replace(unit="s"), elapsed.dt.total_seconds().to_numpy(float)
    if cells.dtype.kind == "O" and (dated := seconds_from_first(map(str, cells))) is not None:
        return channel._replace(unit="s"), dated
    return channel, pd.to_numeric(cells, errors="coerce").to_numpy(float, na_value=np.nan)


class LoadTable:
    """A copy of a DataFrame with the columns of a load table. It stands wherever the path of a load file does.

    `str()` gives its name. Its `checksum` depends on the headings and values alone.
    """

    def __init__(self, name: str, frame: "pd.DataFrame") -> None:
        if frame.empty:
            raise InputError(f"{name}: the DataFrame is empty. Give one with a time column and the loads.")
        if frame.index.name is None and frame.index.dtype.kind in "Mm":
            frame = frame.rename_axis("timestamp")
        columns = [_column(label, cells) for label, cells in with_index(frame).items()]
        self.name = name
        self.channels = tuple(channel for channel, _ in columns)
        self.values = np.array([values for _, values in columns])  # (columns, samples)
        self.values.flags.writeable = False
        digest = hashlib.sha256(repr([tuple(channel) for channel in self.channels]).encode())
        digest.update(self.values.data)
        self.checksum = digest.hexdigest()

    def __str__(self) -> str:
        return self.name

    def __repr__(self) -> str:
        return f"LoadTable({self.name!r}, checksum={self.checksum!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, LoadTable) and (self.name, self.checksum) == (other.name, other.checksum)

    def __hash__(self) -> int:
        return hash((self.name, self.checksum))


def open_table(table: LoadTable, time_channel: NamedChannel | None) -> LoadFile:
    check_counts(table.name, *table.values.shape)
    try:
        if not (times := time_columns(table.channels, time_channel)):
            raise InputError(
                f"the DataFrame has no time column among {', '.join(one.name for one in table.channels)[:200]}. "
                "Call that column, or the index, 'time [s]'."
            )
        unit, seconds, notes = time_unit(table.channels[times[0]], time_channel)
    except InputError as error:
        raise InputError(f"{table}: {error}") from None
    order = [times[0], *(column for column in range(len(table.channels)) if column != times[0])]
    channels = (table.channels[order[0]]._replace(unit=unit), *(table.channels[column] for column in order[1:]))

    def read(columns: Sequence[int]) -> Columns:
        values = table.values[[order[column] for column in columns]]
        return Columns(
            values[0] * seconds, values, tuple(notes), None, lambda _, row: f"row {row} holds no finite number"
        )

    return LoadFile(table.name, "table", channels, read)
