"""Warnings for loads that look wrong for a blade. No text holds a figure of the file, so that they merge over files."""

from collections.abc import Iterable

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import Note, warning
from bladefatigue.loads.point import LoadPoint

RELIEF_WIND = 14.0  # m/s; in more wind, pitching can reverse the mean flap moment of the outer blade
START_UP_TIME = 30.0  # s; a record that starts later is past a simulation's start-up
START_UP_SHARE = 0.05  # of the record, which is set against the rest
START_UP_EXCESS = 0.3  # of the rest's range
UNBENT = 0.1  # of the mean flap moment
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


def _starts_up(time: Floats, loads: Floats) -> bool:
    """A simulation starts with an unbent blade, or with moments that lie well outside all that follows."""
    head = int(START_UP_SHARE * len(time))
    if time[0] > START_UP_TIME or head < 2:
        return False
    first, rest = loads[:, 3:5, :head], loads[:, 3:5, head:]
    low, high, flap = rest.min(axis=2), rest.max(axis=2), rest[:, 1].mean(axis=1)
    excess = np.maximum(low - first.min(axis=2), first.max(axis=2) - high)
    bent = np.abs(flap) > 0.1 * (high - low)[:, 1]
    unbent_at_first = time[0] <= time[1] - time[0] and (bent & (np.abs(first[:, 1, 0]) < UNBENT * np.abs(flap))).all()
    return bool(unbent_at_first or (excess > START_UP_EXCESS * (high - low)).any())


def start_up_notes(time: Floats, loads: Iterable[Floats]) -> list[Note]:
    text = "The record seems to begin with a start-up transient, whose cycles would count. Discard it with `start`."
    return [warning(text)] if any(_starts_up(time, one) for one in loads) else []


def flat_notes(names: list[str]) -> list[Note]:
    text = f"No change over the record in {', '.join(names)}. A flat load channel gives no cycles: check its source."
    return [warning(text)] if names else []


def gap_notes(time: Floats) -> list[Note]:
    steps = np.diff(time)
    if steps.max() <= 2 * steps.min() or steps.max() <= GAP_STEPS * np.median(steps[steps > 0]):
        return []
    return [warning("The time has a gap of many steps. It counts as time without cycles, which lengthens the life.")]
