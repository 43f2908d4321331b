"""The governing life at each of a table of sites."""

import math
import re
import warnings
from collections.abc import Sequence
from dataclasses import asdict, dataclass, fields
from difflib import get_close_matches
from typing import TYPE_CHECKING, Any

import numpy as np

from bladefatigue.common.arrays import Bools, Floats, Ints
from bladefatigue.common.errors import InputError, Note, Problems
from bladefatigue.common.tables import Table, read_table
from bladefatigue.common.units import YEAR
from bladefatigue.results.data import ResultData
from bladefatigue.results.groups import assessed_points, corner_groups, point_groups
from bladefatigue.results.lives import life_years
from bladefatigue.results.records import Lifetime
from bladefatigue.results.service_notes import corner_doubt, hot_spot_damage, lasting_notes, time_doubts
from bladefatigue.results.structure import Group
from bladefatigue.results.verdict import accepted_kinds, doubts_in, unanswered, verdict_from
from bladefatigue.review.reweight import lifetime_damage, remaining_years, weights_for
from bladefatigue.review.site import GivenTable, Site, outside_bins, site_assumptions, site_notes, table_source

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = tuple(field.name for field in fields(Site))
BLOCK_SITES = 2000
LISTED_PROBLEMS = 20

_UNITS = {"mean_speed": "m/s", "design_life_years": "years", "years_in_service": "years"}
_SCALES = ("a", "scale", "weibull_a")
_OTHER_NAMES = (
    dict.fromkeys(("wind", "wind_speed", "mean", "mean_wind_speed", "vave", *_SCALES), "mean_speed")
    | dict.fromkeys(("k", "weibull_k", "weibull_shape"), "shape")
    | {"class": "wind_class", "design_life": "design_life_years", "age": "years_in_service"}
)


@dataclass(frozen=True)
class NamedSite:
    name: str
    lifetime: Lifetime
    years_in_service: float | None


@dataclass(frozen=True)
class SiteLife:
    """The shortest life of the blade at one site, and where it lies. NaN stands for what does not apply."""

    site: str
    mean_speed: float
    shape: float
    availability: float
    design_life_years: float
    life_years: float
    damage: float
    passes: bool
    static_failure: bool
    years_in_service: float
    remaining_years: float
    section: str
    material: str
    mode: str
    outside_share: float
    warning: str  # those of this site alone, open doubts included
    verdict: str
    doubts: str  # the kinds of all that are open


def read_sites(source: GivenTable, stored: Lifetime, common: Site) -> tuple[list[NamedSite], list[Note]]:
    """A site for each row. `common` holds for the cells that are blank or absent."""
    table = read_table(table_source(source), required=("site",), name="the table of sites")
    path = table.path
    present = [name for name in COLUMNS if table.find(name) is not None]
    notes = _unused_columns(table, present)
    if not present:
        raise InputError(f"{path}: no column says how the sites differ. Add any of: {', '.join(COLUMNS)}.")
    columns: dict[str, list[Any]] = {}
    problems = Problems()
    for name in present:
        with problems.gather():
            columns[name] = _cells(table, name)
    problems.raise_any()
    sites = []
    for row, name in enumerate(table.text("site")):
        try:
            own = Site(**{column: cells[row] for column, cells in columns.items()})
            if not name or not own.given():
                raise InputError("A row needs a name under 'site' and at least one value. Fill it in, or remove it.")
            site = own.over(common)
            sites.append(NamedSite(name, site.lifetime(stored), site.years_in_service))
            notes += site.notes
        except InputError as error:
            problems.found += [f"{table.where(row)}: {problem}" for problem in error.problems]
            if len(problems.found) >= LISTED_PROBLEMS:
                break
    problems.raise_any()
    assumed = (note for site in sites for note in site_assumptions(site.lifetime, stored))
    return sites, list(dict.fromkeys([*notes, *assumed]))


def _cells(table: Table, name: str) -> list[Any]:
    if name == "histogram":
        return [table.folder / cell if cell else None for cell in table.text(name)]
    if name == "wind_class":
        return [cell.upper() or None for cell in table.text(name)]
    return [None if math.isnan(value) else value for value in table.numbers(name, True, _UNITS.get(name, "")).tolist()]


def _unused_columns(table: Table, present: Sequence[str]) -> list[Note]:
    """A column that is meant for us but misnamed would leave the job's value in force, so it is an error.

    Any other column is named and passed over.
    """
    unused = table.unread(["site", *present])
    meanings = {name: name for name in COLUMNS} | _OTHER_NAMES
    for column in unused:
        bare = re.sub(r"[\s-]+", "_", re.sub(r"[(\[].*", "", column).strip().lower())
        near = get_close_matches(bare, meanings, n=1, cutoff=0.75)
        if near and (meant := meanings[near[0]]) not in present:
            scale = " A Weibull scale A is a mean of A Γ(1 + 1/k)." * (near[0] in _SCALES)
            raise InputError(
                f"{table.path}: the column '{column}' is unknown. Call it '{meant}' if it holds that, and otherwise "
                f"remove it.{scale}"
            )
    return table.unread_notes(["site", *present], ", ".join(COLUMNS))


@dataclass(frozen=True, eq=False)
class _Worst:
    """For each site: the largest damage among some points of the blade, and the numbers of its section and point."""

    damage: Floats
    section: Ints
    point: Ints
    exposure: float  # the largest among those points, which is the same at every site


def _worst(results: ResultData, weights: Floats, chosen: Sequence[Bools]) -> _Worst:
    """`weights` is [site, file]. `chosen` marks the points to look at in each section. A static failure is worst."""
    sites = np.arange(len(weights))
    damage, (section, point) = np.full(len(sites), -1.0), np.zeros((2, len(sites)), np.int64)
    for number, name in enumerate(results.sections):
        if chosen[number].any():
            with results.tables(name) as tables:
                for start, block in lifetime_damage(weights, tables["file_damage"]):
                    block[:, ~chosen[number][start : start + block.shape[1]]] = -1.0
                    at = block.argmax(axis=1)
                    worse = block[sites, at] > damage
                    damage[worse], section[worse], point[worse] = block[sites, at][worse], number, start + at[worse]
    exposures = [
        np.nan_to_num(one.exposure) * mask for one, mask in zip(results.sections.values(), chosen, strict=True)
    ]
    exposed = int(np.argmax([exposure.max() for exposure in exposures]))
    if (exposure := float(exposures[exposed].max())) >= 1:
        section[:], point[:] = exposed, exposures[exposed].argmax()
    return _Worst(damage, section, point, exposure)


def site_lives(results: ResultData, sites: Sequence[NamedSite]) -> list[SiteLife]:
    run, sections = results.run, list(results.sections.values())
    groups = [point_groups(section) for section in sections]
    assessed = [assessed_points(section) for section in sections]
    corners = [np.isin(own, list(corner_groups(section))) for own, section in zip(groups, sections, strict=True)]
    if not any(mask.any() for mask in assessed):
        raise InputError(f"{results.label}: nothing could be assessed, so no site has a life. `summary` says why.")
    lasting, hot_spots = lasting_notes(run.notes), hot_spot_damage(results)

    def outcome(worst: _Worst, row: int, design_life: float) -> tuple[str, Group, float]:
        section = sections[worst.section[row]]
        group = section.structure.groups[groups[worst.section[row]][worst.point[row]]]
        return section.name, group, float(life_years(worst.damage[row], np.array(worst.exposure), design_life))

    lives = []
    for start in range(0, len(sites), BLOCK_SITES):
        block = sites[start : start + BLOCK_SITES]
        weights = np.array([weights_for(run, site.lifetime) for site in block])
        worst, at_corners = _worst(results, weights, assessed), _worst(results, weights, corners)
        for row, site in enumerate(block):
            lifetime, served, damage = site.lifetime, site.years_in_service, float(worst.damage[row])
            section, group, life = outcome(worst, row, lifetime.design_life)
            passes = damage <= 1 and worst.exposure < 1
            notes = [*time_doubts(lifetime, weights[row], hot_spots), *site_notes(lifetime, run.lifetime)]
            if passes and (at_corners.damage[row] > 1 or at_corners.exposure >= 1):
                name, corner, years = outcome(at_corners, row, lifetime.design_life)
                notes.append(corner_doubt(corner.material, corner.mode, [name], years))
            doubts = doubts_in([*lasting, *notes], accepted_kinds(run))
            lives.append(
                SiteLife(
                    site=site.name,
                    mean_speed=lifetime.weibull.mean_speed if lifetime.weibull else math.nan,
                    shape=lifetime.weibull.shape if lifetime.weibull else math.nan,
                    availability=math.nan if lifetime.availability is None else lifetime.availability,
                    design_life_years=lifetime.design_life / YEAR,
                    life_years=life,
                    damage=damage,
                    passes=passes,
                    static_failure=worst.exposure >= 1 or damage == math.inf,
                    years_in_service=math.nan if served is None else served,
                    remaining_years=math.nan if served is None else remaining_years(life, served),
                    section=section,
                    material=group.material,
                    mode=group.mode,
                    outside_share=outside_bins(lifetime)[0],
                    warning=" ".join(note.text for note in unanswered(notes, accepted_kinds(run))),
                    verdict=verdict_from(passes, doubts),
                    doubts=" ".join(doubt.kind for doubt in doubts if doubt.accepted is None),
                )
            )
    return lives


def site_frame(results: ResultData, table: GivenTable, common: Site) -> "pd.DataFrame":
    import pandas as pd

    sites, notes = read_sites(table, results.run.lifetime, common)
    for note in notes:
        if note.is_warning:
            warnings.warn(note.text, stacklevel=3)
    return pd.DataFrame(map(asdict, site_lives(results, sites)))
