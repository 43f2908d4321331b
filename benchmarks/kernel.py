"""From loads to damage at every point of the example's sections, beside pipelines of numpy and another counter."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.common import REPOSITORY, best_times, hardware, print_table
from benchmarks.peers import PEERS, Peer
from bladefatigue.common.arrays import Floats
from bladefatigue.common.layout import figure
from bladefatigue.fatigue import (
    Criterion,
    Curve,
    LinearGoodman,
    PiecewiseLinear,
    PlainCurve,
    ShiftedGoodman,
    plain_damage,
    point_damage,
)
from bladefatigue.job.plan import read_plan
from bladefatigue.job.structure import make_target, solve_structure
from bladefatigue.loads import read_record

SAMPLES = REPOSITORY / "sample_loads"
RECORDS = {
    "10 Hz, all 29 files": sorted(SAMPLES.glob("nrel5mw/*.outb")),
    "80 Hz": sorted(SAMPLES.glob("fullrate/*.outb")),
}
CHECKED_SAMPLES = 12_000_000
"""The peers and the plain form count every n-th point, up to this many samples in all."""
MIX_BLOCK = 64, 1024  # points and samples at a time, which stay in the cache

# R, m and A (MPa) of the MD2 glass laminate, fitted to OptiDAT (Nijssen, R.P.L., "OptiDAT - fatigue of wind turbine
# materials database", regular updates via www.kc-wmc.nl). They are scaled to each material's strength on their side.
MD2_TENSION, MD2_COMPRESSION = 552.4, 459.7
MD2 = (
    (0.5, 10.54, 861.7), (0.1, 10.13, 754.1), (-0.4, 7.58, 870.8), (-1, 8.42, 598.4),
    (-2.5, 10.26, 703.8), (10, 23.37, 475.8), (2, 29.69, 610.5),
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Call:
    """One material of one section under one record."""

    unit_stress: Floats
    loads: Floats
    criterion: Criterion


def example_calls() -> dict[str, list[Call]]:
    """The calls that running configs/nrel5mw.yaml on each set of records makes."""
    plan = read_plan(REPOSITORY / "configs/nrel5mw.yaml")
    targets = {
        name: make_target(solve_structure(section, plan.materials, 1.0), plan.stations[name], plan.materials)
        for name, section in plan.sections.items()
    }

    def calls(path: Path) -> list[Call]:
        record = read_record(path, {name: target.station.point for name, target in targets.items()}, 100.0, None)
        return [
            Call(target.unit_response[group.start : group.stop], record.loads[name][0], criterion)
            for name, target in targets.items()
            for group, criterion in zip(target.groups, target.criteria, strict=True)
        ]

    return {title: [call for path in paths for call in calls(path)] for title, paths in RECORDS.items()}


def _size(calls: Sequence[Call]) -> int:
    return sum(len(call.unit_stress) * call.loads.shape[1] for call in calls)


def _ours(calls: Sequence[Call], damage: Callable[..., tuple[Floats, Floats]] = point_damage) -> list[Floats]:
    return [damage(call.unit_stress, call.loads, call.criterion)[0] for call in calls]


def _mix_alone(calls: Sequence[Call]) -> None:
    points, samples = MIX_BLOCK
    block = np.empty(points * samples)
    for call in calls:
        for start in range(0, call.loads.shape[1], samples):
            loads = np.ascontiguousarray(call.loads[:, start : start + samples])
            for first in range(0, len(call.unit_stress), points):
                units = call.unit_stress[first : first + points]
                np.matmul(units, loads, out=block[: len(units) * loads.shape[1]].reshape(len(units), -1))


def _peer_pipeline(peer: Peer, calls: Sequence[Call]) -> list[Floats]:
    """The shifted Goodman damage as a careful user of numpy would write it, sharing no code with ours."""
    damages = []
    for call in calls:
        diagram, factors = call.criterion.diagram, call.criterion.factors
        damage = np.empty(len(call.unit_stress))
        for point, stress in enumerate(call.unit_stress @ call.loads):
            ranges, means, counts = peer.cycles(peer.count(stress))
            means = factors.mean * (np.abs(means) if call.criterion.unsigned_mean else means)
            margin = np.minimum(diagram.tension - means, diagram.compression + means)
            damage[point] = counts @ (factors.amplitude / 2 * ranges / margin) ** diagram.m
        damages.append(damage)
    return damages


def _error(found: list[Floats], expected: list[Floats]) -> float:
    """The largest relative difference; static failures must coincide."""
    one, other = np.concatenate(found), np.concatenate(expected)
    differ = one != other
    return float(np.abs(one[differ] / other[differ] - 1).max(initial=0.0))


def _every(step: int, calls: Sequence[Call]) -> list[Call]:
    return [replace(call, unit_stress=call.unit_stress[::step].copy()) for call in calls]


def _against_peers(calls: list[Call]) -> list[str]:
    step = -(-_size(calls) // CHECKED_SAMPLES)
    few, expected = _every(step, calls), [damage[::step] for damage in _ours(calls)]
    works = {"ours": partial(_ours, calls), "mix": partial(_mix_alone, calls)}
    for name in _exact_peers():
        works[name] = partial(_peer_pipeline, PEERS[name], few)
        if not _error(works[name](), expected) < 1e-9:
            raise SystemExit(f"The pipeline with {name} and bladefatigue disagree.")
    times = best_times(works, budget=2.5)
    ours, mix = (times[name] / _size(calls) * 1e9 for name in ("ours", "mix"))
    peers = {name: times[name] / _size(few) * 1e9 for name in _exact_peers()}
    return [figure(value) for value in (ours, mix, *peers.values(), peers["pyLife"] / ours, min(peers.values()) / ours)]


def _exact_peers() -> list[str]:
    return [name for name, peer in PEERS.items() if peer.precision is np.float64]


def _md2(tension: float, compression: float) -> tuple[Curve, ...]:
    scales = tension / MD2_TENSION, compression / MD2_COMPRESSION
    return tuple(Curve(R, A * (min(scales) if R == -1 else scales[abs(R) > 1]), m) for R, m, A in MD2)


DIAGRAMS = {
    "shifted Goodman": lambda given: given,
    "shifted Goodman, m = 9.3": lambda given: ShiftedGoodman(given.tension, given.compression, 9.3),
    "linear Goodman, m = 8.42": lambda given: LinearGoodman(
        given.tension, given.compression, _md2(given.tension, given.compression)[3]
    ),
    "S-N curve with a knee": lambda given: PlainCurve(given.tension / 10, 2e6, 3, 5e6, 5),
    "piecewise linear, 7 curves": lambda given: PiecewiseLinear(
        given.tension, given.compression, _md2(given.tension, given.compression)
    ),
}


def _by_diagram(title: str, calls: list[Call]) -> list[list[str]]:
    step = -(-_size(calls) // CHECKED_SAMPLES)
    works, errors = {}, {}
    for name, change in DIAGRAMS.items():
        changed = [
            replace(call, criterion=replace(call.criterion, diagram=change(call.criterion.diagram))) for call in calls
        ]
        works[name] = partial(_ours, changed)
        errors[name] = _error([damage[::step] for damage in works[name]()], _ours(_every(step, changed), plain_damage))
        if not errors[name] < (1e-3 if name.startswith("piecewise") else 1e-9):
            raise SystemExit(f"The fast and the plain kernel disagree on the diagram {name}.")
    times = best_times(works, repeats=7, budget=5.0)
    return [
        [
            title,
            name,
            figure(seconds / _size(calls) * 1e9),
            figure(seconds / times["shifted Goodman"]),
            f"{errors[name]:.0e}",
        ]
        for name, seconds in times.items()
    ]


def main() -> None:
    sets = example_calls()
    print_table(
        "Loads to damage, ns per point and sample on one core",
        ["Loads", "bladefatigue", "Mix alone", *_exact_peers(), "pyLife / ours", "Fastest peer / ours"],
        [[title, *_against_peers(calls)] for title, calls in sets.items()],
    )
    points = [len(call.unit_stress) for call in sets["80 Hz"]]
    print(
        f"\nBoth sections of configs/nrel5mw.yaml: {sum(points)} points, {min(points)} to {max(points)} in a call. "
        "Each peer is numpy with that counter, timed on evenly spaced points and checked to 1e-9. "
        "`pyLife` is its four-point detector, and `pyLife loop` its undocumented inner loop. "
        "`Mix alone` is the matrix product of unit stresses and loads, by BLAS within the cache."
    )
    print_table(
        "The diagrams on the fast path",
        ["Loads", "Diagram", "ns per point and sample", "Time / shifted Goodman", "Largest error"],
        [row for title, calls in sets.items() for row in _by_diagram(title, calls)],
    )
    print(f"\nThe error is relative to the plain algorithm, with its exact root search.\n\n{hardware()}")


if __name__ == "__main__":
    main()
