"""From a load file to a record: its window in time, and the loads of each section."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError, Note, assumption, warning
from bladefatigue.loads import interpolation
from bladefatigue.loads.checks.judging import judge_record, signals_of
from bladefatigue.loads.formats import LoadTable, open_file
from bladefatigue.loads.frames import move_to_origin, turn
from bladefatigue.loads.lookup import called
from bladefatigue.loads.operating import mean_wind
from bladefatigue.loads.plan import Plan, by_section, make_plan
from bladefatigue.loads.point import LoadPoint, NamedChannel
from bladefatigue.loads.recipe import Recipe, Term
from bladefatigue.loads.record import Record
from bladefatigue.loads.source import Columns, LoadFile

LARGEST_VALUE = 1e30  # anything larger comes from a run that diverged, or from damage
_MISFIT = assumption(
    "the shear forces do not account for the change of the moments between the two outputs, so the moments are "
    "interpolated linearly. Unless that is at the very tip, check the outputs' spans"
)


def _window(path: Path | str, time: Floats, start: float | None, end: float | None) -> tuple[slice, list[Note]]:
    """The samples from `start` to `end`, both included."""
    if not np.isfinite(time).all() or np.abs(time).max() > LARGEST_VALUE:
        raise InputError(f"{path}: the time is not a finite number throughout. The file is damaged: replace it.")
    if (back := np.flatnonzero(time[1:] < time[:-1])).size:
        raise InputError(
            f"{path}: the time goes back from {time[back[0]]:g} s to {time[back[0] + 1]:g} s. "
            "Give each run a file of its own, with its rows in order."
        )
    if time[-1] == time[0]:
        raise InputError(f"{path}: the record lasts no time. It needs at least two samples at different times.")
    step = (time[-1] - time[0]) / (len(time) - 1)
    first = 0 if start is None else int(np.searchsorted(time, start - 0.01 * step))
    last = len(time) if end is None else int(np.searchsorted(time, end + 0.01 * step, side="right"))
    if last - first < 2 or time[last - 1] == time[first]:
        given = " and ".join(f"`{key}: {t:g} s`" for key, t in (("start", start), ("end", end)) if t is not None)
        raise InputError(
            f"{path}: nothing of the record is left with {given}, since it runs from {time[0]:g} s to {time[-1]:g} s. "
            "Change the setting, or check that the simulation ran to its end."
        )
    short = end is not None and end > time[-1] + 1.5 * step
    return slice(first, last), [warning(f"The record stops before `end: {end:g} s`.")] if short else []


def _check_channels(file: LoadFile, plan: Plan, columns: Columns, window: slice, sound: dict[int, bool]) -> None:
    problems = []
    for column in plan.needed:
        if not sound[column]:
            values = columns.values[plan.rows[column]]
            sample = window.start + int(np.argmin(np.abs(values[window]) <= LARGEST_VALUE))
            cause = f"it holds {values[sample]:g}" if np.isfinite(values[sample]) else columns.explain(column, sample)
            problems.append(
                f"{file.path}: the channel {called(file.channels, column)} has no usable value at "
                f"{columns.time[sample]:g} s: {cause}. Repeat the run, or leave that time out with `start` or `end`."
            )
    for column, twin in plan.twins:
        first, second = columns.values[[plan.rows[column], plan.rows[twin]], window]
        if ((first < second) | (first > second)).any():
            problems.append(
                f"{file.path}: channels {column + 1} and {twin + 1} are both called {file.channels[column].name}, but "
                "their values differ. Rename one of them."
            )
    if problems:
        raise InputError(*problems)


def _fill(six: Floats, term: Term, values: Floats, rows: Mapping[int, int]) -> None:
    """Put the term's loads into `six` (6, samples)."""
    np.matmul(term.matrix, values[[rows[column] for column in term.columns]], out=six)
    for x, pitch in term.pitches:
        six[x], six[x + 1] = turn(six[x], six[x + 1], pitch.factor * values[rows[pitch.column]])


def _section_loads(recipe: Recipe, point: LoadPoint, values: Floats, rows: Mapping[int, int]) -> tuple[Floats, bool]:
    """The loads (blades, 6, samples), and whether a cubic had to give way to a straight line."""
    loads, misfit = np.empty((len(recipe.blades), 6, values.shape[1])), False
    for total, terms in zip(loads, recipe.blades, strict=True):
        if len(terms) == 1:
            _fill(total, terms[0], values, rows)
        else:
            ends = np.empty((2, *total.shape))
            for end, term in zip(ends, terms, strict=True):
                _fill(end, term, values, rows)
            inner, outer = (output.span or 0.0 for output in point.outputs)
            cubic = point.is_cubic and interpolation.shear_fits(ends, outer - inner)
            misfit |= point.is_cubic and not cubic
            weights = interpolation.weights((point.span - inner) / (outer - inner), outer - inner, cubic)
            np.matmul(weights, ends.reshape(12, -1), out=total)
        if any(recipe.offset):
            move_to_origin(total, *recipe.offset)
    return loads, misfit


def read_record(
    path: Path | LoadTable,
    points: Mapping[str, LoadPoint],
    start: float | None = None,
    end: float | None = None,
    channels: Sequence[str] = (),
    production: bool = False,
    judge: bool = True,
    time_channel: NamedChannel | None = None,
) -> Record:
    """The loads of all `points`, and any further `channels`, from one reading of the columns that they need.

    Without `judge` the loads are not tested for plausibility, which an earlier reading has then done.
    `time_channel` is the time column of a table, where its name or its unit does not tell.
    """
    file = open_file(path, time_channel)
    try:
        plan = make_plan(file.channels, tuple(points.items()), tuple(channels))
    except InputError as error:
        raise InputError(*(f"{path}: {problem}" for problem in error.problems)) from None
    columns = file.read(list(plan.rows))
    window, notes = _window(file.path, columns.time, start, end)
    time, values, rows = columns.time[window], columns.values[:, window], plan.rows
    low, high = values.min(axis=1), values.max(axis=1)
    sound = dict(zip(rows, (np.maximum(-low, high) <= LARGEST_VALUE).tolist(), strict=True))
    _check_channels(file, plan, columns, window, sound)

    loads, misfits = {}, []
    for name, recipe in plan.recipes.items():
        loads[name], misfit = _section_loads(recipe, points[name], values, rows)
        misfits += [(name, _MISFIT)] * misfit
    operating = {name: factor * values[rows[c]] for name, (c, factor) in plan.operating.items() if sound[c]}
    wind, wind_notes = mean_wind(operating.get("wind"))
    record = Record(
        time=time,
        duration=float(time[-1] - time[0]),
        loads=loads,
        channels={name: (file.channels[c].unit, sign * values[rows[c]]) for name, (c, sign) in plan.extras.items()},
        mean_wind=wind,
        azimuth=operating.get("azimuth"),
        rotor_speed=operating.get("rotor speed"),
        pitch=operating.get("pitch"),
        taken={name: recipe.taken for name, recipe in plan.recipes.items()},
    )
    notes += [*columns.notes, *wind_notes, *by_section(misfits)]
    if judge:
        notes += judge_record(
            record, file, plan, points, signals_of(file, plan, columns, window, low, high), production
        )
    return replace(record, notes=(*plan.notes, *notes))
