"""Other rainflow counters, each called in its quickest exact way, with the residue as half cycles."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import fatpack
import numpy as np
import rainflow
import rustfatigue
import typhoon
from pylife.stress.rainflow import FourPointDetector, LoopValueRecorder
from pylife.stress.rainflow.fourpoint import fourpoint_loop

from bladefatigue.common.arrays import Floats

Counted = tuple[Floats, Floats, Floats]  # ranges, means, counts


@dataclass(frozen=True)
class Peer:
    """`count` gives the peer's own kind of result, and `cycles` turns that into arrays."""

    count: Callable[[Floats], Any]
    cycles: Callable[[Any], Counted]
    precision: type = np.float64


def _turning_points(signal: Floats) -> Floats:
    """fatpack's own search rounds the signal to classes. A plateau leaves a cycle of zero range here."""
    rising = signal[1:] > signal[:-1]
    turns = np.ones(len(signal), bool)
    np.not_equal(rising[1:], rising[:-1], out=turns[1:-1])
    points = signal[turns]
    return points[int(points[0] == points[1]) : len(points) - int(points[-1] == points[-2])]


def _with_residue(first: Floats, second: Floats, residue: Floats, counts: Floats | None = None) -> Counted:
    counts = np.append(np.ones(len(first)) if counts is None else counts, np.full(len(residue) - 1, 0.5))
    first, second = np.append(first, residue[:-1]), np.append(second, residue[1:])
    return np.abs(first - second), (first + second) / 2, counts


def _pylife(signal: Floats) -> tuple[Floats, Floats, Floats]:
    detector = FourPointDetector(recorder=LoopValueRecorder()).process(signal)
    return detector.recorder.values_from, detector.recorder.values_to, detector.residuals


def _pylife_loop(signal: Floats) -> tuple[Floats, Floats, Floats]:
    """pyLife's compiled inner loop without the detector around it: faster than any documented use of pyLife."""
    turns = _turning_points(signal)
    first, second, _, _, left = fourpoint_loop(turns, np.empty(len(turns), np.uintp))
    return first, second, turns[left]


def _from_rows(rows: list[tuple[float, ...]]) -> Counted:
    columns = np.array(rows).T
    return columns[0], columns[1], columns[2]


def _from_halves(halves: list[tuple[float, float]]) -> Counted:
    means, ranges = np.array(halves).T
    return ranges, means, np.full(len(halves), 0.5)


def _from_typhoon(result: tuple[dict[tuple[float, float], int], Floats]) -> Counted:
    closed, residue = result
    first, second = np.array(list(closed)).reshape(-1, 2).T
    return _with_residue(first, second, residue.astype(float), np.fromiter(closed.values(), float))


PEERS = {
    "fatpack": Peer(
        lambda signal: fatpack.find_rainflow_cycles(_turning_points(signal)),
        lambda result: _with_residue(*result[0].reshape(-1, 2).T, result[1]),
    ),
    "rainflow": Peer(lambda signal: list(rainflow.extract_cycles(signal.tolist())), _from_rows),
    "pyLife": Peer(_pylife, lambda result: _with_residue(*result)),
    "pyLife loop": Peer(_pylife_loop, lambda result: _with_residue(*result)),
    "rust-fatigue": Peer(rustfatigue.rainflow_count, _from_halves),
    "typhoon": Peer(typhoon.rainflow, _from_typhoon, np.float32),
}
