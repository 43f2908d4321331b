"""One file's loads, in SI and in the frame of each section."""

from dataclasses import dataclass, field

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import Note


@dataclass(frozen=True)
class Record:
    time: Floats  # s
    duration: float  # s
    loads: dict[str, Floats]  # for each point: (blades, 6, samples), C-contiguous, N and N·m
    channels: dict[str, tuple[str, Floats]] = field(default_factory=dict)  # unit and values, as in the file
    mean_wind: float | None = None  # m/s
    azimuth: Floats | None = None  # rad
    rotor_speed: Floats | None = None  # rad/s
    taken: dict[str, str] = field(default_factory=dict)  # for each point: the channels of Fx to Mz, and their frame
    notes: tuple[Note, ...] = ()  # these do not name the file
    pitch: Floats | None = None  # rad, of blade 1
