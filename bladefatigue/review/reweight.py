"""Lifetime damage for other weights, from the stored damage of each file."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import assumption
from bladefatigue.common.units import YEAR
from bladefatigue.lifetime import file_weights
from bladefatigue.results.data import ResultData
from bladefatigue.results.records import Lifetime, Run, Setting
from bladefatigue.results.service_notes import lasting_notes, service_notes
from bladefatigue.review.site import Site, site_notes

BLOCK_POINTS = 2048  # both are whole chunks of the table
BLOCK_FILES = 1024

_REWEIGHTED = (
    "These results are reweighted from the stored damage of each file. The job's text is unchanged, and the stations "
    "and the mesh check are those of its own site."
)


def lifetime_damage(weights: Floats, table: Any) -> Iterator[tuple[int, Floats]]:
    """weights[site, file] @ table[file, point] in blocks of points, each with the number of its first point.

    A file that never occurs does no damage, even where its own damage is unbounded.
    """
    files, points = table.shape
    for start in range(0, points, BLOCK_POINTS):
        total = np.zeros((len(weights), min(BLOCK_POINTS, points - start)))
        for first in range(0, files, BLOCK_FILES):
            block = table[first : first + BLOCK_FILES, start : start + BLOCK_POINTS]
            block_weights, unbounded = weights[:, first : first + BLOCK_FILES], np.isinf(block)
            with np.errstate(over="ignore"):
                total += block_weights @ np.where(unbounded, 0.0, block)
            if unbounded.any():
                total[(block_weights > 0).astype(float) @ unbounded > 0] = math.inf
        yield start, total


def weights_for(run: Run, lifetime: Lifetime) -> Floats:
    return file_weights(lifetime.bins, run.files.duration, lifetime.service)


def remaining_years(life_years: float, years_in_service: float) -> float:
    """Damage grows evenly with time, so a blade that stays on one site has its life less the years served."""
    return max(life_years - years_in_service, 0.0)


def reweighted(results: ResultData, site: Site) -> ResultData:
    """The results as a run at that site would give them, but without reserve factors and hot-spot cycles."""
    run = results.run
    lifetime = site.lifetime(run.lifetime)
    weights = weights_for(run, lifetime)
    sections = {}
    for name, section in results.sections.items():
        with results.tables(name) as tables:
            damage = np.concatenate([block[0] for _, block in lifetime_damage(weights[None], tables["file_damage"])])
        sections[name] = replace(section, key="", hot_spots=(), damage=damage)
    run = replace(run, lifetime=lifetime, files=replace(run.files, weight=weights), settings=_settings(run, lifetime))
    moved = ResultData(results.path, run, sections, results.open_tables)
    notes = [
        *lasting_notes(run.notes),
        assumption(_REWEIGHTED),
        *site.notes,
        *service_notes(moved),
        *site_notes(lifetime, results.run.lifetime),
    ]
    return replace(moved, run=replace(run, notes=tuple(dict.fromkeys(notes))))


def _settings(run: Run, lifetime: Lifetime) -> tuple[Setting, ...]:
    """The job's settings, with those of the service as a run would write them."""
    numbers = {f"wind.{name}": value for name, value in vars(lifetime.service.climate).items()}
    numbers |= {} if lifetime.availability is None else {"availability": lifetime.availability}
    numbers |= {f"load_cases.{one.case}.share": one.case_share for one in lifetime.bins if one.kind != "event"}
    texts = {name: ", ".join(f"{number:.10g}" for number in np.ravel(value)) for name, value in numbers.items()}
    kept = {one.name: one.value for one in run.settings if not one.name.startswith("wind.")}
    settings = kept | texts | {"design_life": f"{lifetime.design_life / YEAR:.10g} years"}
    return tuple(Setting(name, value) for name, value in settings.items())
