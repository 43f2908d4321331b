"""The loads between outputs, beside the IEA 15 MW's own at nodes that are left out."""

from pathlib import Path

import numpy as np

from benchmarks.common import print_table
from bladefatigue.common.arrays import Floats
from bladefatigue.counting import rainflow
from bladefatigue.loads import LoadPoint, Output, read_record
from bladefatigue.loads.models import read_model
from validation.files import shared_folder

RUNS = {
    "ElastoDyn": [f"loads/iea15/dlc12_wsp{wind:02}_s1.outb" for wind in range(5, 26, 4)],
    "BeamDyn": ["loads/iea15_beamdyn/dlc12_wsp13_s1.outb"],
}
EXPONENT = 10
OUTERMOST = 0.8  # of the blade's length


def _equivalent_ranges(run: Path, points: dict[str, LoadPoint]) -> Floats:
    """Of Mx and My (points, 2), but for a factor that all share."""
    cycles = [[rainflow(moment) for moment in loads[0, 3:5]] for loads in read_record(run, points).loads.values()]
    return np.array([[np.sum(one.count * one.range**EXPONENT) for one in pair] for pair in cycles]) ** (1 / EXPONENT)


def range_errors(run: Path, every: int) -> tuple[Floats, Floats]:
    """The relative errors (nodes left out, 2) of the cubic and of the straight line, if only every so many are kept."""
    model = read_model(run.with_suffix(".fst"))
    nodes = [Output("node", one.number, one.span, one.twist) for one in model.outputs if one.kind == "node"]
    nodes = nodes if nodes[0].span == 0 else [Output(span=0.0), *nodes]
    own, cubic, linear = {}, {}, {}
    for index, node in enumerate(nodes):
        span, twist, inner = node.span or 0.0, node.twist or 0.0, index - index % every
        if index != inner and span <= OUTERMOST * model.length:
            ends = (nodes[inner], nodes[inner + every])
            own[str(node)], cubic[str(node)] = LoadPoint((node,), span, twist), LoadPoint(ends, span, twist)
            linear[str(node)] = LoadPoint(ends, span, twist, zero=("Fx", "Fy"))
    true = _equivalent_ranges(run, own)
    return _equivalent_ranges(run, cubic) / true - 1, _equivalent_ranges(run, linear) / true - 1


def main() -> None:
    rows = []
    for code, every in (("ElastoDyn", 5), ("ElastoDyn", 6), ("BeamDyn", 4)):
        runs = [shared_folder() / run for run in RUNS[code]]
        if all(run.is_file() for run in runs):
            errors = 100 * np.concatenate([range_errors(run, every) for run in runs], axis=1)
            rows.append([code, f"every {every}th", *(f"{one.min():+.2f} to {one.max():+.2f}" for one in errors)])
    if rows:
        header = ["Blade", "Nodes kept", "Cubic, %", "Straight line, %"]
        print_table("Error of the equivalent ranges of Mx and My between outputs", header, rows)
