"""The stages of the fast counter, which `rainflow` and the damage kernel share.

A step that does not rise counts as falling. So a plateau may leave two equal turning points, and later a cycle of zero
range, which whoever takes the cycles must pass over. In return, finding turning points needs one comparison a sample.
Cycles travel as `pairs`: a flat array that holds the two turning values of each, one after the other.
"""

from bladefatigue.common.arrays import Floats
from bladefatigue.counting.compiler import inlined, stage
from bladefatigue.counting.lanes import (
    WIDTH,
    Lanes,
    append,
    delayed,
    evens,
    larger_magnitude,
    last_lane,
    load,
    magnitude,
    odds,
    sort_out,
    spread,
    store,
)

FEW = 32
"""A part of a signal is left with this many turning points unclosed. They cost less when counted with the others'."""

_STRIDE = 4 * WIDTH
_EVEN_BITS, _ODD_BITS = 0x55555555, 0xAAAAAAAA


@stage
def largest_magnitude(values: Floats, start: int, stop: int) -> float:
    """The largest absolute value in a stretch of a flat array, or NaN if it holds NaN."""
    largest = spread(0.0)
    whole = stop - (stop - start) % WIDTH
    for index in range(start, whole, WIDTH):
        largest = larger_magnitude(largest, load(values, index))
    for index in range(whole, stop):
        largest = larger_magnitude(largest, values.flat[index])
    for _ in range(WIDTH - 1):
        largest = larger_magnitude(largest, delayed(largest, largest))
    return last_lane(largest)


@inlined
def revealed_turns(before: Lanes, samples: Lanes, was_rising: int) -> tuple[Lanes, int, int]:
    """The sample before each of eight more, the bits of those that turn, and 1 if the last step rose."""
    previous = delayed(before, samples)
    rising = samples > previous
    return previous, rising ^ (rising << 1 | was_rising), rising >> (WIDTH - 1)


@stage
def find_turns(signal: Floats, start: int, stop: int, turns: Floats) -> int:
    """Writes the first sample of a stretch, its peaks and valleys, and its last sample. Returns how many."""
    turns[0] = signal[start]
    count, rising, before = 1, 0, spread(signal[start])
    whole = stop - (stop - start) % WIDTH
    for index in range(start, whole, WIDTH):
        samples = load(signal, index)
        previous, turning, rising = revealed_turns(before, samples, rising)
        count, before = append(turns, count, previous, turning), samples
    for index in range(max(whole, start + 1), stop):
        rises = int(signal[index] > signal[index - 1])
        turns[count] = signal[index - 1]
        count += rises ^ rising
        rising = rises
    turns[count] = signal[stop - 1]
    return count + 1


@inlined
def _outdone(turns: Floats, index: int, count: int, valleys: int) -> int:
    """A bit for each of `_STRIDE` points: whether the point after next passes it, and so outdoes the range from it."""
    above = 0
    for first in range(0, _STRIDE, WIDTH):
        above |= (load(turns, index + first + 2) > load(turns, index + first)) << first
    return (above ^ valleys) & (1 << max(0, min(count - 2 - index, _STRIDE))) - 1


@stage
def _sweep(turns: Floats, count: int, pairs: Floats, filled: int) -> tuple[int, int]:
    """Moves every cycle that is closed by its direct neighbours from `turns` to `pairs`. Returns both new lengths.

    A range is a closed cycle when it is outdone and the range before it is not. Taking such a cycle out only widens its
    neighbours, so all can go at once. The bits are worked out one stride ahead, so that nothing waits for them.
    """
    valleys, filled_before = _EVEN_BITS if turns[1] > turns[0] else _ODD_BITS, filled
    outdone = _outdone(turns, 0, count, valleys)
    closed = outdone & ~(outdone << 1 | 1)
    leaving = closed | closed << 1
    for index in range(0, count, _STRIDE):
        was_outdone, was_closed, now = outdone >> (_STRIDE - 1), closed >> (_STRIDE - 1), leaving
        outdone = _outdone(turns, index + _STRIDE, count, valleys)
        closed = outdone & ~(outdone << 1 | was_outdone)
        leaving = closed | closed << 1 | was_closed
        for first in range(0, _STRIDE, WIDTH):
            kept = index + first - (filled - filled_before)
            filled = sort_out(pairs, filled, load(turns, index + first), now >> first, turns, kept)
    return count - (filled - filled_before), filled


@stage
def close_cycles(turns: Floats, count: int, pairs: Floats, few: int) -> tuple[int, int]:
    """Moves closed cycles from `turns` to `pairs` until `few` points or the residue are left. Returns both lengths.

    Sweeps take the bulk. When they stop paying, the four-point stack takes the rest, in linear time however deeply the
    cycles nest.
    """
    filled = 0
    while count > max(few, 2 * WIDTH):
        before = count
        count, filled = _sweep(turns, count, pairs, filled)
        if 16 * (before - count) < before:
            break
    if count <= few:
        return count, filled
    depth = 0
    for index in range(count):
        d = turns[index]
        while depth >= 3:
            a, b, c = turns[depth - 3], turns[depth - 2], turns[depth - 1]
            # b is a peak if it is not below c, since a valley is always strictly below the peak that follows it.
            if not ((a <= c) & (b <= d) if b >= c else (a >= c) & (b >= d)):
                break
            pairs[filled], pairs[filled + 1] = b, c
            filled += 2
            depth -= 2
        turns[depth] = d
        depth += 1
    return depth, filled


@stage
def copy(source: Floats, count: int, target: Floats, start: int) -> int:
    """Copies `count` values to `target` from `start` on, and returns where they end."""
    for index in range(0, count, WIDTH):
        store(target, start + index, load(source, index))
    return start + count


@stage
def residue_pairs(residue: Floats, count: int, repeat: bool, spare: Floats, pairs: Floats) -> int:
    """Writes the residue's half cycles, or with `repeat` the whole cycles that close when it follows itself.

    Each array needs room for twice `count`. Returns the length of `pairs`.
    """
    if repeat:
        twice = copy(residue, count, spare, copy(residue, count, spare, 0))
        return close_cycles(residue, find_turns(spare, 0, twice, residue), pairs, 0)[1]
    for index in range(count - 1):
        pairs[2 * index], pairs[2 * index + 1] = residue[index], residue[index + 1]
    return 2 * (count - 1)


@inlined
def turning_values(pairs: Floats, index: int) -> tuple[Lanes, Lanes]:
    """The first and the second turning value of eight cycles."""
    low, high = load(pairs, index), load(pairs, index + WIDTH)
    return evens(low, high), odds(low, high)


@inlined
def load_pairs(pairs: Floats, index: int) -> tuple[Lanes, Lanes]:
    """The ranges and means of eight cycles."""
    first, second = turning_values(pairs, index)
    return magnitude(first - second), 0.5 * first + 0.5 * second
