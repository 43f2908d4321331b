"""The notes that depend on where and how long the blade serves. Reweighting draws them anew."""

from collections.abc import Iterable

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import Note, doubt
from bladefatigue.common.layout import figure, some
from bladefatigue.lifetime import TIME_TOPICS, margin_notes, time_notes
from bladefatigue.results.data import ResultData
from bladefatigue.results.groups import assessed_groups, corner_groups, lasts, worst_point
from bladefatigue.results.lives import life_years
from bladefatigue.results.records import Lifetime

WATCHED_SPOTS = 6  # the most damaged hot spots, at which a thin margin is looked for

_FORMAT_1_OPENINGS = ("No file covers", "The turbine operates from", "The shares of the load", "The job holds only")


def service_notes(results: ResultData) -> list[Note]:
    run = results.run
    return [*time_doubts(run.lifetime, run.files.weight, hot_spot_damage(results)), *_corner_doubts(results)]


def time_doubts(lifetime: Lifetime, weights: Floats, file_damage: Floats) -> list[Note]:
    """The notes on time. `file_damage` is unweighted, [file, point], at the hot spots."""
    notes = time_notes(lifetime.bins, lifetime.service)
    if any(note.kind == "doubt" and note.topic != "design_life" for note in notes):
        return notes
    weighted = weights[:, None] * np.where(weights[:, None] > 0, file_damage, 0.0)
    return notes + margin_notes(lifetime.bins, lifetime.service, weighted)


def hot_spot_damage(results: ResultData) -> Floats:
    """Unweighted damage[file, point] at the blade's most damaged hot spots."""
    spots = [
        (float(section.damage[point]), name, point)
        for name, section in results.sections.items()
        for point in (worst_point(section.damage, section.exposure, one) for one in assessed_groups(section).values())
    ]
    by_section: dict[str, list[int]] = {}
    for _, name, point in sorted(spots, reverse=True)[:WATCHED_SPOTS]:
        by_section.setdefault(name, []).append(point)
    columns = [np.zeros((len(results.run.files.path), 0))]
    for name, points in by_section.items():
        with results.tables(name) as tables:
            columns.append(tables["file_damage"][:, sorted(points)])
    return np.hstack(columns)


def lasting_notes(notes: Iterable[Note]) -> list[Note]:
    """Those of a run's notes that hold at any site."""
    return [
        note
        for note in notes
        if note.topic not in (*TIME_TOPICS, "corner_detail") and not note.text.startswith(_FORMAT_1_OPENINGS)
    ]


def corner_doubt(material: str, mode: str, sections: list[str], years: float) -> Note:
    return doubt(
        "corner_detail",
        f"At a corner in section {some(sections)}, {mode} stress gives {material} {figure(years)} years. Stress at "
        "such a corner depends on how the joint is built, which this model cannot predict. Model the joint with its "
        "bond, lower the stress there, or prove the detail by test and accept this doubt.",
    )


def _corner_doubts(results: ResultData) -> list[Note]:
    """Where the material fails away from corners too, the corner adds nothing."""
    short: dict[tuple[str, str], list[tuple[float, str]]] = {}
    for name, section in results.sections.items():
        failing = {(one.material, one.mode) for one in assessed_groups(section).values() if not lasts(section, one)}
        for group in corner_groups(section).values():
            if not lasts(section, group) and (group.material, group.mode) not in failing:
                point = worst_point(section.damage, section.exposure, group)
                years = life_years(section.damage[point], section.exposure[point], results.run.lifetime.design_life)
                short.setdefault((group.material, group.mode), []).append((float(years), name))
    return [corner_doubt(*key, [name for _, name in sorted(found)], min(found)[0]) for key, found in short.items()]
