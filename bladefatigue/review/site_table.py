"""The governing life at each of a table of sites."""

import math
import os
import re
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, fields
from difflib import get_close_matches
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from bladefatigue.common.arrays import Floats, Ints
from bladefatigue.common.errors import InputError, Note, Problems, warning
from bladefatigue.common.tables import Table, read_table
from bladefatigue.common.units import YEAR
from bladefatigue.results.lives import life_years
from bladefatigue.results.places import point_groups
from bladefatigue.results.records import Lifetime
from bladefatigue.review.reweight import lifetime_damage, remaining_years, weights_for
from bladefatigue.review.site import Site, outside_bins, site_assumptions, site_notes

if TYPE_CHECKING:
    import pandas as pd

    from bladefatigue.results.stored import Results

COLUMNS = tuple(field.name for field in fields(Site))
BLOCK_SITES = 2000
LISTED_PROBLEMS = 20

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
    warning: str


def read_sites(path: Path, stored: Lifetime, common: Site) -> tuple[list[NamedSite], list[Note]]:
    """A site for each row. `common` holds for the cells that are blank or absent."""
    table = read_table(path, required=("site",))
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
    for row, (name, line) in enumerate(zip(table.text("site"), table.lines, strict=True)):
        try:
            own = Site(**{column: cells[row] for column, cells in columns.items()})
            if not name or not own.given():
                raise InputError("A row needs a name under 'site' and at least one value. Fill it in, or remove it.")
            site = own.over(common)
            sites.append(NamedSite(name, site.lifetime(stored), site.years_in_service))
        except InputError as error:
            problems.found += [f"{path}, line {line}: {problem}" for problem in error.problems]
            if len(problems.found) >= LISTED_PROBLEMS:
                break
    problems.raise_any()
    assumed = (note for site in sites for note in site_assumptions(site.lifetime, stored))
    return sites, [*notes, *dict.fromkeys(assumed)]


def _cells(table: Table, name: str) -> list[Any]:
    if name == "histogram":
        return [table.path.parent / cell if cell else None for cell in table.text(name)]
    if name == "wind_class":
        return [cell.upper() or None for cell in table.text(name)]
    return [None if math.isnan(value) else value for value in table.numbers(name, blank_ok=True).tolist()]


def _unused_columns(table: Table, present: Sequence[str]) -> list[Note]:
    """A column that is meant for us but misnamed would leave the job's value in force, so it is an error.

    Any other column is named and passed over.
    """
    used = {table.find(name) for name in ("site", *present)}
    unused = [column for index, column in enumerate(table.columns) if column and index not in used]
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
    text = f"{table.path}: these columns are not used: {', '.join(unused)}. Those known are {', '.join(COLUMNS)}."
    return [warning(text)] if unused else []


def _worst(results: "Results", weights: Floats) -> tuple[Floats, Ints, Ints]:
    """For each row of weights: the largest damage in the blade, and the numbers of its section and point."""
    rows = np.arange(len(weights))
    damage, (section, point) = np.full(len(rows), -1.0), np.zeros((2, len(rows)), np.int64)
    for number, name in enumerate(results.sections):
        with results.tables(name) as tables:
            for start, block in lifetime_damage(weights, tables["file_damage"]):
                at = block.argmax(axis=1)
                worse = block[rows, at] > damage
                damage[worse], section[worse], point[worse] = block[rows, at][worse], number, start + at[worse]
    return damage, section, point


def site_lives(results: "Results", sites: Sequence[NamedSite]) -> list[SiteLife]:
    sections = list(results.sections.values())
    groups = [point_groups(section) for section in sections]
    exposures = [np.nan_to_num(section.exposure) for section in sections]
    exposed = int(np.argmax([exposure.max() for exposure in exposures]))
    exposure = exposures[exposed].max()
    lives = []
    for start in range(0, len(sites), BLOCK_SITES):
        block = sites[start : start + BLOCK_SITES]
        worst = _worst(results, np.array([weights_for(results.run, site.lifetime) for site in block]))
        for site, damage, number, point in zip(block, *worst, strict=True):
            if exposure >= 1:  # the largest stress is the same at every site
                number, point = exposed, exposures[exposed].argmax()
            group = sections[number].structure.groups[groups[number][point]]
            place = {"section": sections[number].name, "material": group.material, "mode": group.mode}
            lives.append(_site_life(site, results.run.lifetime, damage, exposure, place))
    return lives


def _site_life(site: NamedSite, stored: Lifetime, damage: Any, exposure: Any, place: Mapping[str, str]) -> SiteLife:
    lifetime, served = site.lifetime, site.years_in_service
    life = float(life_years(damage, exposure, lifetime.design_life))
    return SiteLife(
        site=site.name,
        mean_speed=lifetime.weibull.mean_speed if lifetime.weibull else math.nan,
        shape=lifetime.weibull.shape if lifetime.weibull else math.nan,
        availability=math.nan if lifetime.availability is None else lifetime.availability,
        design_life_years=lifetime.design_life / YEAR,
        life_years=life,
        damage=float(damage),
        passes=bool(damage <= 1 and exposure < 1),
        static_failure=bool(exposure >= 1 or damage == math.inf),
        years_in_service=math.nan if served is None else served,
        remaining_years=math.nan if served is None else remaining_years(life, served),
        outside_share=outside_bins(lifetime)[0],
        warning=" ".join(note.text for note in site_notes(lifetime, stored) if note.is_warning),
        **place,
    )


def site_frame(results: "Results", path: str | os.PathLike[str]) -> "pd.DataFrame":
    import pandas as pd

    sites, notes = read_sites(Path(path), results.run.lifetime, Site())
    for note in notes:
        if note.is_warning:
            warnings.warn(note.text, stacklevel=3)
    return pd.DataFrame(map(asdict, site_lives(results, sites)))
