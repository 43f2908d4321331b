"""The sum of damage for diagrams whose life is costly to find: cycles that cannot matter are set aside first."""

import math
from typing import Any

from bladefatigue.common.arrays import Floats
from bladefatigue.counting.compiler import inlined, stage
from bladefatigue.counting.lanes import WIDTH, Lanes, append, first_lanes, load, spread, store, total
from bladefatigue.fatigue.kernel.powers import rough_exp2
from bladefatigue.fatigue.kernel.sums import (
    COMPRESSION,
    LIMITS,
    TENSION,
    CycleLimits,
    begin_sum,
    by_side,
    factored,
)

NEGLIGIBLE = 5e-5
"""The cycles of a list that are set aside do, all together, less than this share of a damage that is known."""

AMPLITUDES, MEANS, LOG_LIVES, SPARE = range(4)
"""The rows of `work`: the cycles' factored amplitudes and means, their log2 N, and the first of four spare rows."""
WORK_ROWS = SPARE + 4


def screened_sum(solve: Any, screen: Any) -> Any:
    """A diagram's sum, with the arguments that `sums` describes, from two stages of that diagram.

    solve(start, stop, constants, work) writes log2 N of those cycles to the row LOG_LIVES from its beginning, with
    infinity for cycles of no range and in the lanes after the last. It returns False on static failure.

    screen(count, life, constants, work) keeps those of the first `count` cycles that may not outlast `life`, and
    returns how many they are.

    The damage that is already in the sums sets that life. Without any, the last cycles to close, which are the
    largest, are solved for first and set it.
    """

    @inlined
    def diagram_sum(pairs: Floats, filled: int, constants: Floats, work: Floats, sums: Floats) -> None:
        limits, own = begin_sum(pairs, filled, constants), constants[LIMITS:]
        count, failed = filled >> 1, 0
        for index in range(0, filled, 2 * WIDTH):
            amplitude, mean, failing = factored(pairs, index, limits)
            store(work[AMPLITUDES], index >> 1, amplitude)
            store(work[MEANS], index >> 1, mean)
            failed |= failing
        others = 0 if count <= 2 * WIDTH else count if sums[TENSION] + sums[COMPRESSION] else count - WIDTH
        if failed or not solve(others, count, own, work):
            sums[TENSION] = math.inf
            return
        tension, compression = _solved_damage(others, count, limits, work)
        known = _lesser_side(sums[TENSION] + tension, sums[COMPRESSION] + compression)
        if others and known < math.inf:
            kept = screen(others, count / (NEGLIGIBLE * known), own, work)
            more = _solved_damage(0, kept, limits, work) if solve(0, kept, own, work) else (math.inf, 0.0)
            tension, compression = tension + more[TENSION], compression + more[COMPRESSION]
        sums[TENSION] += tension
        sums[COMPRESSION] += compression

    return diagram_sum


@inlined
def keep_cycles(count: int, sizes: Floats, harmless: Lanes, work: Floats) -> int:
    """Sets aside those of the first `count` cycles whose size is below `harmless`. Returns how many are kept.

    A size is the diagram's own measure of a cycle, such as its amplitude. Work the sizes out beforehand: this loop
    runs one vector at a time, since each is stored behind the cycles kept so far.
    """
    amplitudes, means, kept = work[AMPLITUDES], work[MEANS], 0
    for index in range(0, count, WIDTH):
        amplitude, mean = load(amplitudes, index), load(means, index)
        matters = ~(load(sizes, index) < harmless) & first_lanes(count - index)
        append(amplitudes, kept, amplitude, matters)
        kept = append(means, kept, mean, matters)
    return kept


@stage
def _solved_damage(start: int, stop: int, limits: CycleLimits, work: Floats) -> tuple[float, float]:
    """What the cycles that were just solved for add to the two sums."""
    tension = compression = spread(0.0)
    for index in range(0, stop - start, WIDTH):
        damage = rough_exp2(0.0 - load(work[LOG_LIVES], index))
        amplitude, mean = load(work[AMPLITUDES], start + index), load(work[MEANS], start + index)
        above, below = by_side(damage, amplitude, mean, limits, rough=True)
        tension, compression = tension + above, compression + below
    return total(tension), total(compression)


@inlined
def _lesser_side(tension: float, compression: float) -> float:
    """The smaller sum that is not 0. Which side governs is not known until all files are counted."""
    return tension if compression == 0 or 0 < tension < compression else compression
