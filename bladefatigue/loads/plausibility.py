"""Warnings for loads that look wrong for a blade. No text holds a figure of the file, so that they merge over files."""

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import Note, warning
from bladefatigue.loads.point import LoadPoint

RELIEF_WIND = 14.0  # m/s; in more wind, pitching can reverse the mean flap moment of the outer blade
START_UP_TIME = 30.0  # s; a record that starts later is past a simulation's start-up
START_UP_SHARE = 0.05  # of the record, which is set against the rest
START_UP_EXCESS = 0.2  # of the rest's range
GAP_STEPS = 10


def production_notes(loads: Floats, point: LoadPoint, mean_wind: float | None) -> list[Note]:
    """A producing blade is bent downwind and stretched. `loads` is (blades, 6, samples)."""
    notes = []
    axial, edge, flap = loads[:, 2:5].mean(axis=2).T
    relieved = point.span > 0 and mean_wind is not None and mean_wind > RELIEF_WIND
    if (axial < 0).any():
        notes.append("the mean axial force Fz is compressive, but a turning blade is in tension. Check its sign")
    if (flap < 0).any() and not relieved:
        notes.append(
            "the mean flap moment My is negative, but a producing blade is bent downwind. Check signs and axes"
        )
    if "My" not in point.zero and not relieved and (np.abs(edge) > 2 * np.abs(flap)).any():
        notes.append("the mean edge moment Mx is over twice the mean flap moment My. Check that they are not swapped")
    return [warning(note) for note in notes]


def start_up_notes(time: Floats, loads: Floats) -> list[Note]:
    """A start-up shows as bending at the start that lies well outside all that follows."""
    head = int(START_UP_SHARE * len(time))
    if time[0] > START_UP_TIME or head < 2:
        return []
    first, rest = loads[:, 3:5, :head], loads[:, 3:5, head:]
    low, high = rest.min(axis=2), rest.max(axis=2)
    excess = np.maximum(low - first.min(axis=2), first.max(axis=2) - high)
    if not (excess > START_UP_EXCESS * (high - low)).any():
        return []
    text = "the first moments lie well outside the rest of the record, like a start-up transient. `start` discards it"
    return [warning(text)]


def flat_notes(names: list[str]) -> list[Note]:
    text = f"No change over the record in {', '.join(names)}. A flat load channel gives no cycles: check its source."
    return [warning(text)] if names else []


def gap_notes(time: Floats) -> list[Note]:
    steps = np.diff(time)
    if steps.max() <= 2 * steps.min() or steps.max() <= GAP_STEPS * np.median(steps[steps > 0]):
        return []
    return [warning("The time has a gap of many steps. It counts as time without cycles, which lengthens the life.")]
