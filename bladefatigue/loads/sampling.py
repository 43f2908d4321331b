"""The two ways in which Castro et al. (2015) thin a record: one rotor revolution, and resampling."""

import hashlib
from dataclasses import dataclass, replace

import numpy as np

from bladefatigue.common import limits
from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError, Note, assumption, doubt
from bladefatigue.loads.checks.time_axis import IDLING_SPEED, TURN, is_coarse, mean_speed
from bladefatigue.loads.record import Record


@dataclass(frozen=True)
class Sampling:
    revolution: bool = False  # keep one revolution, picked at random
    seed: int = 0
    points_per_revolution: int | None = None
    step: float | None = None  # s


def _rotor_angle(record: Record) -> Floats | None:
    """The angle (rad) turned since the first sample, or None unless the rotor turns steadily, once or more."""
    if record.azimuth is not None:
        angle = np.unwrap(record.azimuth) - record.azimuth[0]
    elif record.rotor_speed is not None:
        steps = np.diff(record.time) * (record.rotor_speed[1:] + record.rotor_speed[:-1]) / 2
        angle = np.concatenate([[0.0], np.cumsum(steps)])
    else:
        raise InputError(
            "sampling by rotor revolution needs an azimuth or rotor speed channel, and the loads have no sound one. "
            "Add it to the file, or use `step` in `sampling`."
        )
    angle = angle * np.sign(angle[-1])
    turning = angle[-1] >= max(TURN * (1 - 1e-9), IDLING_SPEED * record.duration) and (np.diff(angle) >= 0).all()
    return angle if turning else None


def _even(first: float, last: float, step: float, setting: str) -> Floats:
    """Whole steps from `first`, as far as they fit."""
    count = (last - first) / step * (1 + 1e-9)
    if not 1 <= count <= limits.RECORD_SAMPLES:
        raise InputError(
            f"`{setting}` in `sampling` gives {count:.3g} steps in a record, and there must be from 1 to "
            f"{limits.RECORD_SAMPLES}. Change it."
        )
    return first + step * np.arange(int(count) + 1)


def _at(record: Record, time: Floats, notes: list[Note]) -> Record:
    """The record at other times, by linear interpolation."""
    position = np.interp(time, record.time, np.arange(len(record.time)))
    before = np.minimum(position.astype(np.int64), len(record.time) - 2)
    share = position - before

    def sampled(values: Floats) -> Floats:
        low = values[..., before]
        return np.ascontiguousarray(low + share * (values[..., before + 1] - low))

    return replace(
        record,
        time=time,
        duration=float(time[-1] - time[0]),
        loads={name: sampled(loads) for name, loads in record.loads.items()},
        channels={name: (unit, sampled(values)) for name, (unit, values) in record.channels.items()},
        azimuth=None if record.azimuth is None else sampled(np.unwrap(record.azimuth)) % TURN,
        rotor_speed=None if record.rotor_speed is None else sampled(record.rotor_speed),
        pitch=None if record.pitch is None else sampled(record.pitch),
        notes=(*record.notes, *notes),
    )


def _resampled(how: str, coarse: bool) -> Note:
    text = f"The loads are resampled to {how}, which clips peaks"
    return (
        doubt("thinned_loads", f"{text} and loses cycles. Make `sampling` finer.") if coarse else assumption(f"{text}.")
    )


def resample(record: Record, sampling: Sampling, key: str) -> Record:
    """The record as `sampling` thins it. `key`, the file's checksum, gives each file its own repeatable pick."""
    points = sampling.points_per_revolution
    if not (sampling.revolution or points or sampling.step):
        return record
    time, notes = record.time, []
    angle = _rotor_angle(record) if sampling.revolution or points else None
    if angle is not None:
        first, last = 0.0, float(angle[-1])
        if sampling.revolution:
            draw = int.from_bytes(hashlib.sha256(f"{sampling.seed} {key}".encode()).digest()[:6]) / 2**48
            first = draw * max(last - TURN, 0.0)
            last = first + TURN
            begin, finish = np.interp([first, last], angle, record.time)
            time = np.concatenate([[begin], time[(time > begin) & (time < finish)], [finish]])
            text = "One revolution stands for each file, so the slower and larger cycles are left out."
            notes.append(doubt("thinned_loads", f"{text} Remove it from `sampling`."))
        if points:
            time = np.interp(_even(first, last, TURN / points, "points_per_revolution"), angle, record.time)
            notes.append(_resampled(f"{points} points a revolution", is_coarse(1 / points, TURN)))
    elif sampling.revolution or points:
        notes.append(assumption("Where the rotor stands or idles, the record is not sampled by revolution."))
    if sampling.step:
        time = _even(time[0], time[-1], sampling.step, "step")
        speed = mean_speed(record.time, record.azimuth, record.rotor_speed)
        notes.append(_resampled(f"steps of {sampling.step:g} s", is_coarse(sampling.step, speed)))
    return replace(record, notes=(*record.notes, *notes)) if time is record.time else _at(record, time, notes)
