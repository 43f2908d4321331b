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
    first_lanes,
    larger_magnitude,
    last_lane,
    load,
    magnitude,
    odds,
    spread,
    store,
)

FEW = 32
"""A part of a signal is left with this many turning points unclosed. They cost less when counted with the others'."""

_STRIDE = 4 * WIDTH
_EVEN_LANES = 0x55
_ODD_LANES = 0xAA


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
def append_turns(turns: Floats, count: int, before: Lanes, samples: Lanes, was_rising: int) -> tuple[int, int]:
    """Appends the turning points that eight more samples reveal. Returns the count, and 1 if the last step rose."""
    previous = delayed(before, samples)
    rising = samples > previous
    return append(turns, count, previous, rising ^ (rising << 1 | was_rising)), rising >> (WIDTH - 1)


@stage
def find_turns(signal: Floats, start: int, stop: int, turns: Floats) -> int:
    """Writes the first sample of a stretch, its peaks and valleys, and its last sample. Returns how many."""
    turns[0] = signal[start]
    count, rising, before = 1, 0, spread(signal[start])
    whole = stop - (stop - start) % WIDTH
    for index in range(start, whole, WIDTH):
        samples = load(signal, index)
        count, rising = append_turns(turns, count, before, samples, rising)
        before = samples
    for index in range(max(whole, start + 1), stop):
        rises = int(signal[index] > signal[index - 1])
        turns[count] = signal[index - 1]
        count += rises ^ rising
        rising = rises
    turns[count] = signal[stop - 1]
    return count + 1


@inlined
def _sort_out(points: Lanes, leaving: int, turns: Floats, kept: int, pairs: Floats, filled: int) -> tuple[int, int]:
    """Appends the points whose bit is set in `leaving` to `pairs`, and the others to `turns`. Returns both lengths."""
    more = append(pairs, filled, points, leaving)
    append(turns, kept, points, ~leaving)
    return kept + WIDTH - (more - filled), more


@stage
def _sweep(turns: Floats, count: int, pairs: Floats, filled: int) -> tuple[int, int]:
    """Moves every cycle that is closed by its direct neighbours from `turns` to `pairs`. Returns both new lengths.

    The range from point i is outdone when point i + 2 passes point i. It is a closed cycle when it is outdone and the
    range before it is not. Taking such a cycle out only widens its neighbours, so all can go at once.
    """
    valleys = _EVEN_LANES if turns[1] > turns[0] else _ODD_LANES
    kept, filled_before = 0, filled
    was_outdone, was_closed = 1, 0
    bulk = (count - 2) // _STRIDE * _STRIDE
    for index in range(0, bulk, _STRIDE):  # as below, with the bits of four vectors side by side
        a, b, c, d = load(turns, index), load(turns, index + 8), load(turns, index + 16), load(turns, index + 24)
        passed = (load(turns, index + 2) > a) | (load(turns, index + 10) > b) << 8
        passed |= (load(turns, index + 18) > c) << 16 | (load(turns, index + 26) > d) << 24
        outdone = passed ^ valleys * 0x01010101
        closed = outdone & ~(outdone << 1 | was_outdone)
        leaving = closed | closed << 1 | was_closed
        kept, filled = _sort_out(a, leaving, turns, kept, pairs, filled)
        kept, filled = _sort_out(b, leaving >> 8, turns, kept, pairs, filled)
        kept, filled = _sort_out(c, leaving >> 16, turns, kept, pairs, filled)
        kept, filled = _sort_out(d, leaving >> 24, turns, kept, pairs, filled)
        was_outdone, was_closed = outdone >> (_STRIDE - 1), closed >> (_STRIDE - 1)
    for index in range(bulk, count, WIDTH):
        points = load(turns, index)
        outdone = ((load(turns, index + 2) > points) ^ valleys) & first_lanes(count - 2 - index)
        closed = outdone & ~(outdone << 1 | was_outdone)
        leaving = closed | closed << 1 | was_closed
        kept, filled = _sort_out(points, leaving, turns, kept, pairs, filled)
        was_outdone, was_closed = outdone >> (WIDTH - 1), closed >> (WIDTH - 1)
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
def load_pairs(pairs: Floats, index: int) -> tuple[Lanes, Lanes]:
    """The ranges and means of eight cycles."""
    low, high = load(pairs, index), load(pairs, index + WIDTH)
    first, second = evens(low, high), odds(low, high)
    return magnitude(first - second), 0.5 * first + 0.5 * second
