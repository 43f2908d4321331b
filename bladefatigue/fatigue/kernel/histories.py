"""From the loads to the turning points of a group's stresses, which pass through registers and are never stored."""

from bladefatigue.common.arrays import Floats, Ints
from bladefatigue.counting.compiler import inlined, stage
from bladefatigue.counting.lanes import WIDTH, Lanes, append, last_lane, load, magnitude, multiply_add, spread, store
from bladefatigue.counting.stages import append_turns
from bladefatigue.fatigue.kernel.groups import CENTRE, NOISE, RADIUS

STRETCH = 16384
"""Samples counted at a time. What the stretches leave unclosed is joined and counted as a signal itself."""
CHUNK = 512
"""Samples of all six loads that wait in the first-level cache while each point of a group goes through them."""
ROW = CHUNK + 3 * WIDTH
"""The room for each load in the flat array `chunk`."""


@stage
def group_turns(
    unit_stress: Floats,
    members: Ints,
    bound: Floats,
    loads: Floats,
    start: int,
    chunk: Floats,
    turns: Floats,
    counts: Ints,
) -> None:
    """Writes each member's turning points in a stretch of the record, both ends included, to its row of `turns`."""
    for member in range(len(members)):
        counts[member] = 0
    index, stop, waiting = start, min(start + STRETCH, loads.shape[1]), 0
    while index < stop:
        index, waiting = _sift(bound, loads, index, stop, chunk, waiting)
        ready = CHUNK if index < stop else waiting + 1
        for member in range(len(members)):
            counts[member] = _extend(unit_stress[members[member]], chunk, ready, turns[member], counts[member])
        waiting -= CHUNK
        for row in range(0, 6 * ROW, ROW):
            store(chunk, row, load(chunk, row + CHUNK))


@stage
def _sift(bound: Floats, loads: Floats, index: int, stop: int, chunk: Floats, waiting: int) -> tuple[int, int]:
    """Appends to `chunk` the samples at which a member may turn, until it is full or the stretch ends.

    The others lie strictly between their neighbours at every member, so leaving them out changes no bit of any result.
    Returns the next sample and the number that wait. At the end, copies of the last sample follow those that wait.
    """
    rose = fell = 0
    while index + WIDTH < stop and waiting < CHUNK:
        here, following = _six(loads, index), _six(loads, index + 1)
        move, doubt = spread(0.0), spread(bound[NOISE])
        for k in range(6):
            step = following[k] - here[k]
            move = multiply_add(step, bound[CENTRE + k], move)
            doubt = multiply_add(magnitude(step), bound[RADIUS + k], doubt)
        rises, falls = move > doubt, 0.0 - move > doubt
        may_turn = ~(rises & (rises << 1 | rose) | falls & (falls << 1 | fell))
        rose, fell = rises >> (WIDTH - 1), falls >> (WIDTH - 1)
        before = waiting
        for k in range(6):
            waiting = append(chunk, k * ROW + before, here[k], may_turn) - k * ROW
        index += WIDTH
    if waiting >= CHUNK:
        return index, waiting
    for k in range(6):
        for offset in range(2 * WIDTH):
            chunk[k * ROW + waiting + offset] = loads[k, min(index + offset, stop - 1)]
    return stop, waiting + stop - index


@inlined
def _six(loads: Floats, index: int) -> tuple[Lanes, ...]:
    row = loads.shape[1]
    forces = load(loads, index), load(loads, index + row), load(loads, index + 2 * row)
    return (*forces, load(loads, index + 3 * row), load(loads, index + 4 * row), load(loads, index + 5 * row))


@stage
def _extend(unit: Floats, chunk: Floats, ready: int, turns: Floats, count: int) -> int:
    """Carries a point's turning points on through a chunk. The last of them is always just the latest stress."""
    weights = unit[0], unit[1], unit[2], unit[3], unit[4], unit[5]
    if count == 0:
        store(turns, 0, _mix(weights, chunk, 0))
        turns[1], count = turns[0], 2
    count -= 1
    before, rising = spread(turns[count]), int(turns[count] > turns[count - 1])
    for index in range(0, ready, WIDTH):
        stress = _mix(weights, chunk, index)
        count, rising = append_turns(turns, count, before, stress, rising)
        before = stress
    turns[count] = last_lane(before)
    return count + 1


@inlined
def _mix(weights: tuple[float, ...], chunk: Floats, index: int) -> Lanes:
    stress = load(chunk, index) * weights[0]
    stress = multiply_add(load(chunk, index + ROW), weights[1], stress)
    stress = multiply_add(load(chunk, index + 2 * ROW), weights[2], stress)
    stress = multiply_add(load(chunk, index + 3 * ROW), weights[3], stress)
    stress = multiply_add(load(chunk, index + 4 * ROW), weights[4], stress)
    return multiply_add(load(chunk, index + 5 * ROW), weights[5], stress)
