"""The ways to count a signal."""

from dataclasses import dataclass
from numbers import Integral
from typing import Literal, get_args

from numpy.typing import ArrayLike

from bladefatigue.common.errors import InputError, suggest
from bladefatigue.counting.cycles import Cycles, Residue, as_signal, check_finite, check_residue

Counter = Literal["numba", "fatpack"]
MOST_CLASSES = 1_000_000


def rainflow(signal: ArrayLike, residue: Residue = "half", *, indices: bool = False) -> Cycles:
    """Counts the rainflow cycles of a signal exactly, with no load classes.

    The result has arrays `range`, `mean` and `count`, and with `indices` also the samples `start` and `end`.
    The turning points that never close count as half cycles (`residue="half"`, as in ASTM E1049), or as the whole
    cycles that they close when the signal repeats (`residue="repeat"`). NaN or infinity in the signal is an InputError.
    """
    from bladefatigue.counting.fast import fast_rainflow  # numba is slow to import
    from bladefatigue.counting.plain import plain_rainflow

    check_residue(residue)
    values = as_signal(signal)
    if not indices:
        return fast_rainflow(values, residue)
    check_finite(values)
    return plain_rainflow(values, residue)


@dataclass(frozen=True)
class Counting:
    """A job's choice of counter and residue rule. `classes` makes fatpack round the signal to so many intervals."""

    counter: Counter = "numba"
    residue: Residue = "half"
    classes: int | None = None

    def __post_init__(self) -> None:
        check_residue(self.residue)
        if self.counter not in get_args(Counter):
            raise InputError(f"Unknown counter '{self.counter}'. {suggest(str(self.counter), get_args(Counter))}")
        if self.classes is None:
            return
        if self.counter != "fatpack":
            raise InputError("Only fatpack counts in classes. Set the counter to fatpack, or leave classes out.")
        if not (isinstance(self.classes, Integral) and 2 <= self.classes <= MOST_CLASSES):
            raise InputError(f"classes must be a whole number from 2 to {MOST_CLASSES}, not {self.classes}.")

    def cycles(self, signal: ArrayLike) -> Cycles:
        """The cycles of a signal by this counter's plain form. Those of the numba counter carry sample indices."""
        from bladefatigue.counting.fatpack_counter import fatpack_rainflow
        from bladefatigue.counting.plain import plain_rainflow

        values = as_signal(signal)
        check_finite(values)
        if self.counter == "fatpack":
            return fatpack_rainflow(values, self.residue, self.classes)
        return plain_rainflow(values, self.residue)
