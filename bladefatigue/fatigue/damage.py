"""From one record of section loads to the damage at each point."""

import math

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError
from bladefatigue.counting import Counting
from bladefatigue.fatigue.criterion import Criterion, static_exposure
from bladefatigue.fatigue.kernel.batch import LARGEST, Batch, Part, PointResults

_EXACT = Counting()


def point_damage(
    unit_stress: Floats, loads: Floats, criterion: Criterion, counting: Counting = _EXACT
) -> tuple[Floats, Floats]:
    """Each point's damage and static exposure over one record, unweighted.

    `unit_stress` (points, 6) is the stress or strain per unit of each of the `loads` (6, samples). Damage is infinite
    where a cycle is a static failure; exposure is that of `Criterion.exposure`. A point's result does not depend on the
    other points, to the last bit, but like points share work, so pass many at once. The numba counter releases the GIL.
    It equals `plain_damage` within 1e-9, and within 2e-4 for the piecewise-linear diagram and Boerstra's.
    """
    unit_stress, loads = _as_arrays(unit_stress, loads)
    return criterion.finished(*batch_damage(Batch([Part(unit_stress, criterion)]), loads[None], counting))


def batch_damage(batch: Batch, histories: Floats, counting: Counting = _EXACT) -> tuple[Floats, Floats]:
    """The damage and exposure of one part after another, from loads (histories, 6, samples).

    A part with strength loss has two entries a point, which `Criterion.finished` makes into one. The GIL is released
    once for all parts.
    """
    if histories.ndim != 3 or histories.shape[1] != 6 or not all(0 <= p.history < len(histories) for p in batch.parts):
        raise ValueError(f"loads of shape {histories.shape} do not fit the batch")
    results = None
    if counting.counter == "numba" and histories.size:
        from bladefatigue.fatigue.kernel.record import fast_damage  # numba is slow to import

        results = fast_damage(batch, histories, counting.residue == "repeat")
    if results is None:  # the plain form also says what is wrong with values that the kernel refuses
        parts = [_plain(part.unit_stress, histories[part.history], part.criterion, counting) for part in batch.parts]
    elif any(part.criterion.strength_loss for part in batch.parts):
        parts = [PointResults(*(values[points] for values in results)) for points in batch.slices]
    else:
        return results.damage, static_exposure(results.lowest, results.highest, *batch.static_limits)
    rows = [_entries(own, part.criterion) for own, part in zip(parts, batch.parts, strict=True)]
    return np.concatenate([damage for damage, _ in rows]), np.concatenate([exposure for _, exposure in rows])


def plain_damage(
    unit_stress: Floats, loads: Floats, criterion: Criterion, counting: Counting = _EXACT
) -> tuple[Floats, Floats]:
    """What `point_damage` computes, stated plainly: mix the loads, count the cycles, and sum count/N."""
    return criterion.finished(*_entries(_plain(unit_stress, loads, criterion, counting), criterion))


def _plain(unit_stress: Floats, loads: Floats, criterion: Criterion, counting: Counting) -> PointResults:
    unit_stress, loads = _as_arrays(unit_stress, loads)
    _check_values(unit_stress, loads)
    results = PointResults(*np.zeros((4, len(unit_stress))))
    for point, unit in enumerate(unit_stress):
        stress = sum(weight * load for weight, load in zip(unit, loads, strict=True))
        cycles = counting.cycles(stress)
        results.damage[point], results.compression[point] = criterion.sums(cycles.range / 2, cycles.mean, cycles.count)
        if loads.size:
            results.lowest[point], results.highest[point] = np.min(stress), np.max(stress)
    return results


def _entries(results: PointResults, criterion: Criterion) -> tuple[Floats, Floats]:
    """Each point's damage and exposure or, with strength loss, its two sums and its two peaks."""
    if criterion.strength_loss is None:
        return results.damage, criterion.exposure(results.lowest, results.highest)
    sums = np.column_stack([results.damage, results.compression])
    return sums.ravel(), criterion.peaks(results.lowest, results.highest).ravel()


def _as_arrays(unit_stress: Floats, loads: Floats) -> tuple[Floats, Floats]:
    unit_stress, loads = np.asarray(unit_stress, np.float64), np.asarray(loads, np.float64)
    if unit_stress.ndim != 2 or loads.ndim != 2 or unit_stress.shape[1] != 6 or len(loads) != 6:
        raise InputError(
            f"Expected unit stresses (points, 6) and loads (6, samples), not {unit_stress.shape} and {loads.shape}."
        )
    return unit_stress, loads


def _check_values(unit_stress: Floats, loads: Floats) -> None:
    load, unit = float(np.abs(loads).max(initial=0.0)), float(np.abs(unit_stress).max(initial=0.0))
    for name, largest in ("loads", load), ("stresses per unit load", unit):
        if not math.isfinite(largest):
            raise InputError(f"The {name} hold NaN or infinity, so no damage can be computed.")
    if max(load, load * unit) > LARGEST:
        raise InputError("The stresses are too large to compute with. Check the units of the loads and the section.")
