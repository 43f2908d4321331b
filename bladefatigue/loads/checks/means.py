"""Mean loads that a producing blade does not have, and a start-up that was left in."""

from collections.abc import Iterable

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import Note, doubt, warning
from bladefatigue.loads.frames import turn
from bladefatigue.loads.point import LoadPoint

RELIEF_WIND = 14.0  # m/s; in more wind, pitching can reverse the mean flap moment of the outer blade
LIGHT_WIND = 5.0  # m/s; in less, the centrifugal force on a coned or bent blade can outweigh the thrust
BRAKING = 0.05  # of the mean flap moment: an edge moment this far below 0 brakes the rotor
START_UP_TIME = 30.0  # s; a record that starts later is past a simulation's start-up
START_UP_SHARE = 0.05  # of the record, which is set against the rest
START_UP_EXCESS = 0.3  # of the rest's range
UNBENT = 0.1  # of the mean flap moment


def production_notes(loads: Floats, point: LoadPoint, mean_wind: float | None, is_long: bool) -> list[Note]:
    """A producing blade is bent downwind and stretched. `loads` is (blades, 6, samples). Gives clauses.

    Unless the record `is_long`, gravity has not averaged out, and a wrong mean is only a warning.
    """
    axial, edge, flap = loads[:, 2:5].mean(axis=2).T
    notes = []
    if (axial < 0).any():
        text = "the mean axial force Fz is compressive, but a turning blade is in tension. Check its sign"
        notes.append(doubt("load_sign", text) if is_long else warning(text))
    if point.span > 0 and mean_wind is not None and mean_wind > RELIEF_WIND:
        return notes
    if (flap < 0).any():
        text = "the mean flap moment My is negative, but a producing blade is bent downwind. Check signs and axes"
    elif "My" not in point.zero and (np.abs(edge) > 2 * np.abs(flap)).any():
        text = "the mean edge moment Mx is over twice the mean flap moment My. Check that they are not swapped"
    else:
        return notes
    is_sure = is_long and (point.span == 0 if mean_wind is None else mean_wind >= LIGHT_WIND)
    return [*notes, doubt("load_sign", text) if is_sure else warning(text)]


def rotation_notes(loads: Floats, point: LoadPoint, mean_wind: float | None) -> list[Note]:
    """The air drives a producing blade towards its leading edge. In mirrored axes it seems to brake it.

    Gravity's moment averages out over whole swings only, so the mean is taken over those.
    """
    edge, flap = turn(loads[0, 3], loads[0, 4], -np.radians(point.twist))
    is_pitched_out = (mean_wind or 0) > RELIEF_WIND or flap.mean() < 3 * flap.std()
    if point.span > 0 and is_pitched_out:  # the outer blade then does brake the rotor
        return []
    rises = np.flatnonzero(np.diff((edge > edge.mean()).astype(int)) > 0)
    if len(rises) < 3 or not edge[rises[0] : rises[-1]].mean() < -BRAKING * flap.mean() < 0:
        return []
    cure = (
        "Check `rotation`"
        if point.anticlockwise
        else "If the rotor turns anticlockwise, give `rotation: anticlockwise`"
    )
    return [doubt("load_sign", f"the mean edge moment Mx brakes the rotor, as it would in mirrored axes. {cure}")]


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
