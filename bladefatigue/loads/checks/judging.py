"""All checks of one record."""

from collections.abc import Mapping, Sequence

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import Note, assumption
from bladefatigue.loads.checks import means, signals, time_axis
from bladefatigue.loads.lookup import called, factor_of
from bladefatigue.loads.plan import Plan, by_section
from bladefatigue.loads.point import LoadPoint
from bladefatigue.loads.record import Record
from bladefatigue.loads.source import Columns, LoadFile


def signals_of(
    file: LoadFile, plan: Plan, columns: Columns, window: slice, low: Floats, high: Floats
) -> list[signals.Signal]:
    """The channels of the sections' loads, and those further channels that may be loads.

    `low` and `high` are the extremes of each column that was read, within the window.
    """
    further = [column for column, _ in plan.extras.values() if _may_be_load(file.channels[column].unit)]
    levels = np.zeros(len(low)) if columns.resolution is None else columns.resolution
    bending, found = set(plan.bending_columns), []
    for column in dict.fromkeys((*plan.load_columns, *further)):
        row, name = plan.rows[column], called(file.channels, column)
        if column in plan.outer_columns and low[row] == high[row]:  # the tip's node has no loads
            continue
        found.append(
            signals.Signal(name, columns.values[row, window], low[row], high[row], levels[row], column in bending)
        )
    return found


def _may_be_load(unit: str) -> bool:
    return not unit or any(factor_of(unit, kind) for kind in ("force", "moment", "stress"))


def _file_notes(file: LoadFile, plan: Plan, points: Mapping[str, LoadPoint]) -> list[Note]:
    """What the file's header gives away."""
    notes = []
    if file.format == "table" and points and plan.unread:
        notes.append(assumption(f"These columns of the load table are not used: {', '.join(plan.unread)}."))
    for name, recipe in plan.recipes.items():
        for output, term in zip(points[name].outputs, recipe.blades[0], strict=True):
            if output.kind == "gauge" and term.family and term.family.source == "BeamDyn":
                return [*notes, *signals.old_beamdyn_notes(file.description)]
    return notes


def _load_notes(record: Record, plan: Plan, points: Mapping[str, LoadPoint], production: bool) -> list[Note]:
    """The checks of the time axis and of the sections' loads. The innermost section feels gravity most."""
    if not points:
        return time_axis.time_notes(record.time, record.azimuth, record.rotor_speed, None)
    inmost = min(points, key=lambda name: points[name].span)
    moments = record.loads[inmost][0, 3:5] if production else None
    notes = time_axis.time_notes(record.time, record.azimuth, record.rotor_speed, moments)
    notes += means.start_up_notes(record.time, record.loads.values())
    if not production:
        return notes
    # Near the tip a sound blade's means can have any sign. Recognised channels further out share the signs of the
    # innermost ones, so only those that the job names one by one need a check of their own.
    judged = [name for name, point in points.items() if name == inmost or point.outputs[0].kind == "channels"]
    is_long = time_axis.is_long(record.time, record.azimuth, record.rotor_speed)
    found = {n: means.production_notes(record.loads[n], points[n], record.mean_wind, is_long) for n in judged}
    family = plan.recipes[inmost].blades[0][0].family
    if points[inmost].anticlockwise or (family and family.turns_either_way):
        found[inmost] += means.rotation_notes(record.loads[inmost], points[inmost], record.mean_wind)
    return [*notes, *by_section((name, note) for name, own in found.items() for note in own)]


def judge_record(
    record: Record,
    file: LoadFile,
    plan: Plan,
    points: Mapping[str, LoadPoint],
    channels: Sequence[signals.Signal],
    production: bool,
) -> list[Note]:
    """What is doubtful in the record. The notes do not name the file."""
    return [
        *signals.signal_notes(record.time, channels, production, simulated=file.format != "table"),
        *_file_notes(file, plan, points),
        *_load_notes(record, plan, points, production),
    ]
