"""From loads to damage at every point of the example's sections, beside pipelines of numpy and another counter."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from benchmarks.common import REPOSITORY, best_times, hardware, print_table
from benchmarks.peers import PEERS, Peer
from bladefatigue.analysis.loaded import load_section
from bladefatigue.analysis.structure import solve_structure
from bladefatigue.analysis.tally import DamageCounter, PointSet
from bladefatigue.common.arrays import Floats
from bladefatigue.common.layout import figure
from bladefatigue.counting import Counting
from bladefatigue.coupons.diagrams import BEST_LOSS
from bladefatigue.fatigue import (
    Boerstra,
    Criterion,
    Curve,
    LinearGoodman,
    PiecewiseLinear,
    PlainCurve,
    ShiftedGoodman,
    StrengthLoss,
    plain_damage,
    point_damage,
)
from bladefatigue.job.reading import read_job
from bladefatigue.loads import read_record

SAMPLES = REPOSITORY / "sample_loads"
SKEW = 2.0  # degrees of fibre angle, which make the stress depend on all six loads and not on three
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
class Work:
    """The points of each section and material, and the loads of each record by section."""

    items: list[PointSet]
    records: list[dict[str, Floats]]

    @property
    def size(self) -> int:
        return sum(len(unit_stress) * loads.shape[1] for unit_stress, loads, _ in self.pieces())

    def pieces(self) -> Iterator[tuple[Floats, Floats, Criterion]]:
        return (
            (one.unit_response, loads[one.section][0], one.criterion) for loads in self.records for one in self.items
        )

    def every(self, step: int) -> "Work":
        return replace(self, items=[one._replace(unit_response=one.unit_response[::step].copy()) for one in self.items])


def example_work(folder: str, angle: float = 0.0) -> Work:
    """What configs/nrel5mw.yaml has to count in a folder of sample loads, with the shell's fibres at `angle`."""
    plan = read_job(REPOSITORY / "configs/nrel5mw.yaml")
    items = []
    for name, section in plan.sections.items():
        shape = replace(section.shape, layers=tuple(replace(layer, angle=angle) for layer in section.shape.layers))
        structure = solve_structure(replace(section, shape=shape), plan.materials, 1.0)
        loaded = load_section(structure, plan.stations[name], plan.materials)
        for group, criterion in zip(loaded.groups, loaded.criteria, strict=True):
            items.append(PointSet(name, loaded.unit_response[group.start : group.stop], criterion))
    points = {name: station.point for name, station in plan.stations.items()}
    return Work(items, [read_record(path, points, 100.0).loads for path in sorted(SAMPLES.glob(f"{folder}/*.outb"))])


def _ours(work: Work) -> list[Floats]:
    """As `run` counts."""
    counter = DamageCounter(work.items)
    return [damage for loads in work.records for damage, _ in counter.count(loads, Counting())]


def _mix_alone(work: Work) -> None:
    points, samples = MIX_BLOCK
    block = np.empty(points * samples)
    for unit_stress, history, _ in work.pieces():
        for start in range(0, history.shape[1], samples):
            loads = np.ascontiguousarray(history[:, start : start + samples])
            for first in range(0, len(unit_stress), points):
                units = unit_stress[first : first + points]
                np.matmul(units, loads, out=block[: len(units) * loads.shape[1]].reshape(len(units), -1))


def _peer_pipeline(peer: Peer, work: Work) -> list[Floats]:
    """The shifted Goodman damage as a careful user of numpy would write it, sharing no code with ours."""
    damages = []
    for unit_stress, loads, criterion in work.pieces():
        diagram, factors = criterion.diagram, criterion.factors
        damage = np.empty(len(unit_stress))
        for point, stress in enumerate(unit_stress @ loads):
            ranges, means, counts = peer.cycles(peer.count(stress))
            means = factors.mean * (np.abs(means) if criterion.unsigned_mean else means)
            margin = np.minimum(diagram.tension - means, diagram.compression + means)
            damage[point] = counts @ (factors.amplitude / 2 * ranges / margin) ** diagram.m
        damages.append(damage)
    return damages


def _error(found: list[Floats], expected: list[Floats]) -> float:
    """The largest relative difference; static failures must coincide."""
    one, other = np.concatenate(found), np.concatenate(expected)
    differ = one != other
    return float(np.abs(one[differ] / other[differ] - 1).max(initial=0.0))


def against_peers(work: Work) -> list[str]:
    step = -(-work.size // CHECKED_SAMPLES)
    few, expected = work.every(step), [damage[::step] for damage in _ours(work)]
    works = {"ours": partial(_ours, work), "mix": partial(_mix_alone, work)}
    for name in _exact_peers():
        works[name] = partial(_peer_pipeline, PEERS[name], few)
        if not _error(works[name](), expected) < 1e-9:
            raise SystemExit(f"The pipeline with {name} and bladefatigue disagree.")
    times = best_times(works, repeats=9, budget=2.5)
    ours, mix = (times[name] / work.size * 1e9 for name in ("ours", "mix"))
    peers = {name: times[name] / few.size * 1e9 for name in _exact_peers()}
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
    "Boerstra": lambda given: Boerstra(
        given.tension, given.compression, 0.48 * given.tension, 1e3, 8.5, 1.5, 1.2, 1.2 * given.tension
    ),
}
MODELS = [(name, None) for name in DIAGRAMS] + [
    ("shifted Goodman", StrengthLoss(1, 1)),
    ("piecewise linear, 7 curves", BEST_LOSS),
    ("Boerstra", BEST_LOSS),
    ("Boerstra", StrengthLoss(0.3, 2.6)),
]


def _by_diagram(title: str, work: Work) -> list[list[str]]:
    step = -(-work.size // CHECKED_SAMPLES)
    works, errors = {}, {}
    for diagram, loss in MODELS:
        name = f"{diagram}; strength loss, C = {loss.tension:g} and {loss.compression:g}" if loss else diagram
        change = DIAGRAMS[diagram]
        criteria = (
            replace(one.criterion, diagram=change(one.criterion.diagram), strength_loss=loss) for one in work.items
        )
        changed = replace(work, items=[one._replace(criterion=c) for one, c in zip(work.items, criteria, strict=True)])
        works[name] = partial(_ours, changed)
        plain = [plain_damage(*piece)[0] for piece in changed.every(step).pieces()]
        errors[name] = _error([point_damage(*piece)[0] for piece in changed.every(step).pieces()], plain)
        if not errors[name] < (2e-4 if name.startswith(("piecewise", "Boerstra")) else 1e-9):
            raise SystemExit(f"The fast and the plain kernel disagree on the diagram {name}.")
    times = best_times(works, repeats=7, budget=5.0)
    return [
        [
            title,
            name,
            figure(seconds / work.size * 1e9),
            figure(seconds / times["shifted Goodman"]),
            f"{errors[name]:.0e}",
        ]
        for name, seconds in times.items()
    ]


def main() -> None:
    sets = {"10 Hz, all 29 files": example_work("nrel5mw"), "80 Hz": example_work("fullrate")}
    skewed = {f"10 Hz, fibres at {SKEW:g}°": example_work("nrel5mw", SKEW)}
    print_table(
        "Loads to damage, ns per point and sample on one core",
        ["Loads", "bladefatigue", "Mix alone", *_exact_peers(), "pyLife / ours", "Fastest peer / ours"],
        [[title, *against_peers(work)] for title, work in (sets | skewed).items()],
    )
    points = [len(one.unit_response) for one in sets["80 Hz"].items]
    print(
        f"\nBoth sections of configs/nrel5mw.yaml: {sum(points)} points, {min(points)} to {max(points)} a material. "
        "Each peer is numpy with that counter, timed on evenly spaced points and checked to 1e-9. "
        "`pyLife` is its four-point detector, and `pyLife loop` its undocumented inner loop. "
        "`Mix alone` is the matrix product of unit stresses and loads, by BLAS within the cache."
    )
    print_table(
        "The diagrams on the fast path",
        ["Loads", "Diagram", "ns per point and sample", "Time / shifted Goodman", "Largest error"],
        [row for title, work in sets.items() for row in _by_diagram(title, work)],
    )
    print(f"\nThe error is relative to the plain algorithm, with its exact root search.\n\n{hardware()}")


if __name__ == "__main__":
    main()
