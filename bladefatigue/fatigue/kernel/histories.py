"""From the loads to the turning points of a group's stresses, which pass through registers and are never stored."""

from bladefatigue.common.arrays import Floats, Ints
from bladefatigue.counting.compiler import inlined, stage
from bladefatigue.counting.lanes import WIDTH, Lanes, append, last_lane, load, magnitude, multiply_add, spread, store
from bladefatigue.counting.stages import revealed_turns
from bladefatigue.fatigue.kernel.groups import CENTRE, NOISE, RADIUS

STRETCH = 16384
"""Samples counted at a time. What the stretches leave unclosed is joined and counted as a signal itself."""
CHUNK = 512
"""Samples of all six loads that wait in the first-level cache while each point of a group goes through them."""
ROW = CHUNK + 3 * WIDTH
"""The room for each load in the flat array `chunk`."""

LoadRange = tuple[int, int]  # the first of the loads that move a stress, and one past the last
_ALL_LOADS = 0, 6
_AXIAL_LOADS = 2, 5  # Fz, Mx and My: all that normal stress depends on, in a section without fibres at an angle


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
    axial = True
    for member, point in enumerate(members):
        counts[member] = 0
        axial &= unit_stress[point, 0] == unit_stress[point, 1] == unit_stress[point, 5] == 0
    if axial:  # leaving out terms that are zero changes no bit
        _group_turns(_AXIAL_LOADS, unit_stress, members, bound, loads, start, chunk, turns, counts)
    else:
        _group_turns(_ALL_LOADS, unit_stress, members, bound, loads, start, chunk, turns, counts)


@inlined
def _group_turns(
    used: LoadRange,
    unit_stress: Floats,
    members: Ints,
    bound: Floats,
    loads: Floats,
    start: int,
    chunk: Floats,
    turns: Floats,
    counts: Ints,
) -> None:
    """`group_turns` for the `used` loads. It is inlined with all that it calls, so that the loops over them unroll."""
    index, stop, waiting = start, min(start + STRETCH, loads.shape[1]), 0
    while index < stop:
        index, waiting = _sift(used, bound, loads, index, stop, chunk, waiting)
        ready = CHUNK if index < stop else waiting + 1
        for member in range(len(members)):
            counts[member] = _extend_turns(
                used, unit_stress[members[member]], chunk, ready, turns[member], counts[member]
            )
        waiting -= CHUNK
        for k in range(*used):
            store(chunk, k * ROW, load(chunk, k * ROW + CHUNK))


@inlined
def _sift(
    used: LoadRange, bound: Floats, loads: Floats, index: int, stop: int, chunk: Floats, waiting: int
) -> tuple[int, int]:
    """Appends to `chunk` the samples at which a member may turn, until it is full or the stretch ends.

    The others lie strictly between their neighbours at every member, so leaving them out changes no bit of any result.
    Returns the next sample and the number that wait. At the end, copies of the last sample follow those that wait.
    """
    rose = fell = 0
    while index + WIDTH < stop and waiting < CHUNK:
        here, following = _load_six(loads, index), _load_six(loads, index + 1)
        move, margin = spread(0.0), spread(bound[NOISE])
        for k in range(*used):
            step = following[k] - here[k]
            move = multiply_add(step, bound[CENTRE + k], move)
            margin = multiply_add(magnitude(step), bound[RADIUS + k], margin)
        rises, falls = move > margin, 0.0 - move > margin
        may_turn = ~(rises & (rises << 1 | rose) | falls & (falls << 1 | fell))
        rose, fell = rises >> (WIDTH - 1), falls >> (WIDTH - 1)
        before = waiting
        for k in range(*used):
            waiting = append(chunk, k * ROW + before, here[k], may_turn) - k * ROW
        index += WIDTH
    if waiting >= CHUNK:
        return index, waiting
    for k in range(*used):
        for offset in range(2 * WIDTH):
            chunk[k * ROW + waiting + offset] = loads[k, min(index + offset, stop - 1)]
    return stop, waiting + stop - index


@inlined
def _load_six(loads: Floats, index: int) -> tuple[Lanes, ...]:
    """Eight samples of each of the six loads."""
    row = loads.shape[1]
    forces = load(loads, index), load(loads, index + row), load(loads, index + 2 * row)
    return (*forces, load(loads, index + 3 * row), load(loads, index + 4 * row), load(loads, index + 5 * row))


@inlined
def _extend_turns(used: LoadRange, unit: Floats, chunk: Floats, ready: int, turns: Floats, count: int) -> int:
    """Appends a point's turning points in a chunk to `turns`, and returns their new count.

    The last entry is always the latest stress, whether it turns or not.
    """
    weights = unit[0], unit[1], unit[2], unit[3], unit[4], unit[5]
    if count == 0:
        store(turns, 0, _mix(used, weights, chunk, 0))
        turns[1], count = turns[0], 2
    count -= 1
    before, rising = spread(turns[count]), int(turns[count] > turns[count - 1])
    held, held_bits = before, 0  # turning points are stored one round late, so that nothing waits for their bits
    for index in range(0, ready, WIDTH):
        stress = _mix(used, weights, chunk, index)
        previous, turning, rising = revealed_turns(before, stress, rising)
        count = append(turns, count, held, held_bits)
        held, held_bits = previous, turning
        before = stress
    count = append(turns, count, held, held_bits)
    turns[count] = last_lane(before)
    return count + 1


@inlined
def _mix(used: LoadRange, weights: tuple[float, ...], chunk: Floats, index: int) -> Lanes:
    """The stress at eight samples: the loads times a point's unit stresses."""
    first, stop = used
    stress = load(chunk, index + first * ROW) * weights[first]
    for k in range(first + 1, stop):
        stress = multiply_add(load(chunk, index + k * ROW), weights[k], stress)
    return stress
