"""Faults of single channels: spikes and dropouts, values that stick, coarse packing, and a writer's known error."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import Note, doubt, warning
from bladefatigue.common.layout import some

SMALLEST_JUMP = 0.2  # of the channel's range: a smaller one hardly moves the damage
WILD_JUMP = 0.9  # of the range. Stall makes a sound simulation's torsion jump by 0.7, and its outer flap moment by 0.5
JUMP_STEPS = 8.0  # times the usual change from one sample to the next, both nearby and over the record
SETTLING_TIME = 1.0  # s at the start of a simulation, in which its loads may jump
NEARBY = 15  # samples to either side
STUCK_SHARE = 0.05  # of the record
STUCK_SAMPLES = 20
FEWEST_LEVELS = 100  # one level is then 1 % of the largest range, or 10 % of its damage at an exponent of 10
FINE_LEVEL = 1e-3  # of the channel's largest value: a finer level is lost in the load itself

_FAST_VERSION = re.compile(
    r"\b(?P<code>OpenFAST|FAST)(?: \(|,.{0,200}? at commit )(?:OpenFAST-)?(?P<version>v(?P<major>\d+)\.\d+)", re.S
)


@dataclass(frozen=True)
class Signal:
    """One channel from `start` to `end`, in the file's unit."""

    name: str
    values: Floats
    low: float
    high: float
    level: float  # the step between packed values; 0 if they are not packed
    bends: bool  # it is a section's Mx or My


def _jump(values: Floats, changes: Floats, signal: Signal, simulated: bool) -> int | None:
    """The sample before the largest jump, if that stands out both nearby and over the whole record.

    `changes` are the sizes of the steps between `values`.
    """
    at = int(changes.argmax())
    size, extent = float(changes[at]), signal.high - signal.low
    to_zero = not (values[at] and values[at + 1])  # a logger's usual filling, which may lie within the loads' range
    steps = JUMP_STEPS / 2 if to_zero else JUMP_STEPS
    if size < (SMALLEST_JUMP if signal.bends else WILD_JUMP) * extent or size < steps * changes.mean():
        return None
    nearby = np.sort(changes[max(0, at - NEARBY) : at + NEARBY + 1])
    usual = nearby[(3 * len(nearby)) // 4]  # a few further jumps nearby do not raise it
    is_square_wave = not np.median(changes)
    jumps_back = nearby[-2] > 0.8 * size
    is_stall = simulated and not jumps_back and size < WILD_JUMP * extent
    return None if is_square_wave or is_stall or size < steps * usual else at


def _is_stuck(changes: Floats) -> bool:
    shortest = max(STUCK_SAMPLES, STUCK_SHARE * len(changes))
    if len(changes) - np.count_nonzero(changes) < shortest:
        return False
    return bool(np.diff(np.flatnonzero(changes), prepend=-1, append=len(changes)).max() > shortest)


def _is_coarse(signal: Signal) -> bool:
    few = signal.high - signal.low < FEWEST_LEVELS * signal.level
    return few and signal.level > FINE_LEVEL * max(-signal.low, signal.high) > 0


def _spike_note(time: Floats, jumps: list[tuple[Signal, int]]) -> Note:
    (signal, at), *others = jumps
    also = f" So do {some([other.name for other, _ in others], 'channels')}." if others else ""
    return doubt(
        "spike",
        f"{signal.name} jumps from {signal.values[at]:.6g} to {signal.values[at + 1]:.6g} at {time[at + 1]:.6g} s, "
        f"within one sample: a spike or a dropout.{also} Mend the values, or leave that time out with `start` "
        "or `end`.",
    )


def _packing_note(coarse: list[Signal]) -> Note:
    names = some([one.name for one in coarse], "channels")
    levels = min(round((signal.high - signal.low) / signal.level) + 1 for signal in coarse)
    return doubt(
        "coarse_packing",
        f"The file's 16-bit packing leaves as few as {levels} levels for {names}, "
        "since a far larger value outside `start` and `end` took the rest. Cycles are lost or distorted. "
        "Start the simulation's output after the transient, or write it unpacked.",
    )


def _flat_notes(names: list[str], text: str, is_doubt: bool) -> list[Note]:
    text = f"{text} in {some(names, 'channels')}. A flat load channel gives no cycles: check its source."
    return [doubt("flat_channel", text) if is_doubt else warning(text)] if names else []


def signal_notes(time: Floats, signals: Sequence[Signal], production: bool, simulated: bool) -> list[Note]:
    """The record is known to be `simulated` if it has a simulation code's own format."""
    settling = int(np.searchsorted(time, SETTLING_TIME)) if simulated else 0
    jumps, stuck = [], []
    coarse = [signal for signal in signals if _is_coarse(signal)]
    flat = [signal for signal in signals if signal.low == signal.high and not _is_coarse(signal)]
    for signal in signals:
        if signal.low == signal.high or _is_coarse(signal) or len(time) < settling + NEARBY:
            continue
        values = signal.values[settling:]
        changes = np.abs(values[1:] - values[:-1])
        if (at := _jump(values, changes, signal, simulated)) is not None:
            jumps.append((signal, settling + at))
        if production and signal.bends and _is_stuck(changes):
            stuck.append(signal.name)
    return [
        *([_spike_note(time, jumps)] if jumps else []),
        *([_packing_note(coarse)] if coarse else []),
        *_flat_notes([one.name for one in flat if one.bends], "No change over the record", production),
        *_flat_notes([one.name for one in flat if not one.bends], "No change over the record", False),
        *_flat_notes(stuck, f"No change for over {100 * STUCK_SHARE:g} % of the record", True),
    ]


def old_beamdyn_notes(description: str) -> list[Note]:
    """BeamDyn's section loads were wrong until OpenFAST 2.0 (its issue 11). Those at the root were not."""
    found = _FAST_VERSION.search(description)
    if not found or (found["code"] == "OpenFAST" and int(found["major"]) >= 2):
        return []
    text = f"The file comes from {found['code']} {found['version']}, and BeamDyn wrote wrong loads along the blade"
    return [doubt("old_beamdyn", f"{text} before OpenFAST 2.0. Repeat the runs with a later version.")]
