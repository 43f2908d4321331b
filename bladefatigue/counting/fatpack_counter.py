"""fatpack as a second counter."""

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.counting.cycles import Cycles, Residue, cycles_between
from bladefatigue.counting.plain import turning_points


def fatpack_rainflow(signal: Floats, residue: Residue, classes: int | None) -> Cycles:
    """Cycles by fatpack's four-point counter. With `classes`, the signal is first rounded to that many intervals.

    fatpack cannot find turning points without rounding, and its join of a residue to itself can drop one (0.7.8), so
    the turning points are ours.
    """
    turns = signal[turning_points(signal)]
    if classes is not None and len(turns) > 1:
        turns = _rounded_turns(turns, classes)
    pairs, left = _close(turns)
    if residue == "repeat":
        twice = np.tile(left, 2)
        pairs = np.vstack([pairs, _close(twice[turning_points(twice)])[0]])
        closed = len(pairs)
    else:
        closed = len(pairs)
        pairs = np.vstack([pairs, np.column_stack([left[:-1], left[1:]])])
    return cycles_between(pairs[:, 0], pairs[:, 1], closed)


def _rounded_turns(turns: Floats, classes: int) -> Floats:
    """Rounds to the middles of fatpack's classes. Its own `find_reversals` fails where no peak or valley is left."""
    low, span = turns.min(), np.ptp(turns)
    rounded = low + span * (np.floor((turns - low) / span * classes + 0.5) / classes)
    return rounded[turning_points(rounded)]


def _close(turns: Floats) -> tuple[Floats, Floats]:
    import fatpack

    pairs, left = fatpack.find_rainflow_cycles(turns)
    return np.reshape(pairs, (-1, 2)), np.asarray(left, dtype=np.float64)
