"""Counted cycles, and the checks on what is to be counted."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from bladefatigue.common.arrays import Floats, Ints
from bladefatigue.common.errors import InputError, suggest

if TYPE_CHECKING:
    import pandas

Residue = Literal["half", "repeat"]


@dataclass(frozen=True, eq=False)
class Cycles:
    """One entry per cycle, in no set order. `range` is peak to valley, twice the amplitude; `count` is 1 or 0.5.

    `start` and `end`, where asked for, are the sample indices of a cycle's two turning points. A plateau turns at its
    first sample. A cycle of a repeated residue may end in the next repetition, so that its `end` is below its `start`.
    """

    range: Floats
    mean: Floats
    count: Floats
    start: Ints | None = None
    end: Ints | None = None

    def __len__(self) -> int:
        return len(self.range)

    def to_frame(self) -> "pandas.DataFrame":
        """A row for each cycle, with the columns `range`, `mean` and `count`, and `start` and `end` where known."""
        import pandas

        return pandas.DataFrame({name: values for name, values in vars(self).items() if values is not None})


def cycles_between(first: Floats, second: Floats, closed: int) -> Cycles:
    """Cycles from the values at their two turning points. The first `closed` are whole, and the others are halves."""
    count = np.where(np.arange(len(first)) < closed, 1.0, 0.5)
    return Cycles(np.abs(first - second), 0.5 * first + 0.5 * second, count)


def check_residue(residue: str) -> None:
    if residue not in get_args(Residue):
        raise InputError(f"Unknown residue rule '{residue}'. {suggest(str(residue), get_args(Residue))}")


def as_signal(signal: ArrayLike) -> Floats:
    """A contiguous row of float64. Whether its values are finite is for `check_finite` to say."""
    if np.ma.is_masked(signal):
        raise InputError("The signal has masked samples. Fill or remove them before counting.")
    try:
        values = np.asarray(signal)
        if values.dtype.kind in "cmM":
            raise TypeError(f"it holds {values.dtype}")
        values = values.astype(np.float64, copy=False)
    except (TypeError, ValueError) as error:
        raise InputError(f"The signal must be a sequence of real numbers: {error}.") from None
    if values.ndim != 1:
        raise InputError(f"The signal must have one dimension, not shape {values.shape}. Count one channel at a time.")
    return read_only(values)


def read_only(values: Floats) -> Floats:
    """A contiguous, aligned, read-only view or copy: the one kind of input array that the kernels are compiled for."""
    view = np.ascontiguousarray(values, dtype=np.float64)
    view = view.view() if view.flags.aligned else view.copy()
    view.flags.writeable = False
    return view


def check_finite(signal: Floats) -> None:
    finite = np.isfinite(signal)
    if not finite.all():
        index = int(np.argmin(finite))
        raise InputError(
            f"The signal is {signal[index]} at index {index}. Fill or remove such samples before counting."
        )
