"""What is stored about a hot spot: its worst cycles, its diagram and a stretch of its history."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bladefatigue.analysis.strength_loss import survived_peaks
from bladefatigue.common.arrays import Floats
from bladefatigue.counting import Counting
from bladefatigue.fatigue import Criterion
from bladefatigue.results.records import Cycles, Diagram, History, HotSpot

KEPT_CYCLES = 2000
HISTORY_SECONDS = 120.0
HISTORY_SAMPLES = 2400
DIAGRAM_LIVES = np.array([10.0**power for power in range(31)])
DIAGRAM_MEANS = 101

# The columns of WorstCycles.table. The last six are each load's part in the cycle's range.
_FILE, _AMPLITUDE, _MEAN, _COUNT, _ALLOWED, _DAMAGE = range(6)


@dataclass(frozen=True, eq=False)
class WorstCycles:
    table: Floats  # a row per cycle
    history: History | None


def _worst(table: Floats) -> Floats:
    """The worst cycles, and any that tie with the last of them."""
    if len(table) <= KEPT_CYCLES:
        return table
    return table[table[:, _DAMAGE] >= np.partition(table[:, _DAMAGE], -KEPT_CYCLES)[-KEPT_CYCLES]]


def worst_cycles(
    unit_response: Floats,
    time: Floats,
    loads: Floats,
    criterion: Criterion,
    largest_peaks: Floats,
    counting: Counting,
    file: int,
    weight: float,
    with_history: bool,
) -> WorstCycles:
    """The most damaging cycles of one record of (blades, 6, samples) at one point.

    With strength loss, a cycle's allowed number is the diagram's N over the weight that the rule gives it.
    """
    tables = []
    for blade in loads:
        parts = unit_response[:, None] * blade
        signal = parts.sum(axis=0)
        cycles = counting.cycles(signal)
        if cycles.start is None or cycles.end is None:  # a counter without indices: the whole record's range stands in
            swings = np.tile(parts[:, [signal.argmax()]] - parts[:, [signal.argmin()]], len(cycles))
        else:
            swings = parts[:, cycles.end] - parts[:, cycles.start]
        count, allowed = cycles.count / len(loads), criterion.cycles_to_failure(cycles.range / 2, cycles.mean)
        with np.errstate(all="ignore"):
            if criterion.strength_loss:
                weights = criterion.cycle_weights(cycles.range / 2, cycles.mean, count, survived_peaks(largest_peaks))
                allowed = np.where(allowed == 0, 0.0, np.nan_to_num(allowed / weights, nan=0.0, posinf=np.inf))
            damage = weight * count / allowed if weight > 0 else np.zeros(len(cycles))
            shares = np.nan_to_num(swings / swings.sum(axis=0), posinf=0, neginf=0)
        tables.append(
            np.vstack([np.full(len(cycles), file), cycles.range / 2, cycles.mean, count, allowed, damage, shares]).T
        )
    history = None
    if with_history:
        worst_blade = loads[int(np.argmax([table[:, _DAMAGE].sum() for table in tables]))]
        history = _stretch(file, time, unit_response[:, None] * worst_blade)
    return WorstCycles(_worst(np.concatenate(tables)), history)


def _stretch(file: int, time: Floats, parts: Floats) -> History:
    """The samples round the largest excursion from the mean."""
    signal = parts.sum(axis=0)
    length = min(HISTORY_SAMPLES, max(2, int(np.searchsorted(time, time[0] + HISTORY_SECONDS, side="right"))))
    start = max(0, min(int(np.abs(signal - signal.mean()).argmax()) - length // 2, len(time) - length))
    return History(file, time[start : start + length].copy(), parts[:, start : start + length].copy())


def merge(founds: Sequence[WorstCycles]) -> WorstCycles:
    """The worst of all, the worst first. The order depends on the rows alone, and not on that of `founds`."""
    table = _worst(np.concatenate([found.table for found in founds]))
    order = np.lexsort((table[:, _FILE], -table[:, _AMPLITUDE], -table[:, _DAMAGE]))
    return WorstCycles(table[order[:KEPT_CYCLES]], next((found.history for found in founds if found.history), None))


def describe(
    point: int, reserve_factor: float, found: WorstCycles, criterion: Criterion, largest_peaks: Floats, quantity: str
) -> HotSpot:
    assert found.history is not None
    file, amplitude, mean, count, allowed, damage = found.table[:, :6].T.copy()
    failed = np.isinf(damage)
    importance = failed.astype(float) if failed.any() else damage
    shares = importance @ found.table[:, 6:] / importance.sum() if importance.any() else np.zeros(6)
    worked = (
        criterion.worked(amplitude[0], mean[0], "strain" if quantity == "strain" else "stress") if len(file) else []
    )
    if len(file) and criterion.strength_loss:
        worked += criterion.worked_loss(amplitude[0], mean[0], largest_peaks, allowed[0])
    cycles = Cycles(file.astype(np.int64), amplitude, mean, count, allowed, damage)
    return HotSpot(point, reserve_factor, cycles, _diagram(criterion, cycles), found.history, tuple(worked), shares)


def _diagram(criterion: Criterion, cycles: Cycles) -> Diagram:
    """Sampled closely where the cycles lie, and over the whole diagram where it has strengths."""
    tension, compression = criterion.diagram.tension, criterion.diagram.compression
    reach = 1.5 * float(np.max(np.abs(cycles.mean) + cycles.amplitude, initial=0))
    if tension is None or compression is None:
        means = np.linspace(-1, 1, DIAGRAM_MEANS) * (reach or 1.0)
    else:
        low, high = np.array([-tension if criterion.unsigned_mean else -compression, tension]) / criterion.factors.mean
        low, high = low - criterion.residual, high - criterion.residual
        near = np.linspace(-reach, reach, DIAGRAM_MEANS).clip(low, high)
        peaks = [-criterion.residual, (low + high) / 2]  # of the Goodman lines
        means = np.unique(np.concatenate([np.linspace(low, high, DIAGRAM_MEANS), near, peaks]))
    return Diagram(DIAGRAM_LIVES, means, criterion.amplitude_at(DIAGRAM_LIVES[:, None], means))
