"""A load file in any format to channels, and channels to six loads in the section frame."""

from bladefatigue.loads.formats import LoadTable, source_files
from bladefatigue.loads.frames import turn
from bladefatigue.loads.point import COMPONENTS, LoadPoint, NamedChannel, Output
from bladefatigue.loads.reading import read_record
from bladefatigue.loads.record import Record
from bladefatigue.loads.sampling import Sampling, resample
from bladefatigue.loads.series import LoadSeries, read_loads

__all__ = [
    "COMPONENTS",
    "LoadPoint",
    "LoadSeries",
    "LoadTable",
    "NamedChannel",
    "Output",
    "Record",
    "Sampling",
    "read_loads",
    "read_record",
    "resample",
    "source_files",
    "turn",
]
