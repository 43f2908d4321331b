"""The words for lives and verdicts that the terminal and the report share."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from bladefatigue.common.layout import figure
from bladefatigue.results.lives import Life, governing

if TYPE_CHECKING:
    from bladefatigue.results.stored import Results
    from bladefatigue.review.site_table import SiteLife

# What stress and strain are shown in: the multiplier on the stored value, and the unit.
SHOWN_UNITS = {"stress": (1e-6, "MPa"), "strain": (100.0, "%")}


def years(life: float) -> str:
    return "unbounded" if life == math.inf else figure(life)


def percent(share: float) -> str:
    return "-" if math.isnan(share) else f"{100 * share:z.1f} %"


def verdict(life: "Life | SiteLife") -> str:
    return "STATIC FAILURE" if life.static_failure else "pass" if life.passes else "FAIL"


def interval(life: Life) -> str:
    low, high = life.life_low_years, life.life_high_years
    return "-" if not 0 < low < math.inf else f"{figure(low)} to {figure(high)}"


def layer_name(layer: str, part: str) -> str:
    return layer if part == "shell" else f"{layer} of {part}"


def finding(lives: Sequence[Life]) -> str:
    """The shortest life, as a clause."""
    worst = governing(lives)
    if worst.static_failure:
        cause = "at its largest factored stress" if worst.static_exposure >= 1 else "in a single factored cycle"
        return f"{worst.material} in section {worst.section} breaks {cause}"
    if not worst.damage:
        return "no cycle does any damage"
    return f"{worst.material} in section {worst.section} lasts {years(worst.life_years)} years"


def scatter_remark(lives: Sequence[Life]) -> str:
    """What the intervals on life leave out; nothing where there is no interval."""
    shares = [life.scatter_share for life in lives if not math.isnan(life.life_low_years)]
    if not shares:
        return ""
    line = "The interval is that of seed scatter alone."
    if min(shares) < 0.995:
        line += f" It is too narrow: bins with one seed do up to {100 * (1 - min(shares)):.0f} % of the damage."
    return line


def omissions(results: "Results") -> str:
    """A sentence on what carries load but has no life; nothing where all is assessed."""
    structures = [section.structure for section in results.sections.values()]
    assessed = {group.material for structure in structures for group in structure.groups}
    modes: dict[str, dict[str, None]] = {}
    for omission in (omission for structure in structures for omission in structure.not_assessed):
        modes.setdefault(omission.material, {})[omission.mode] = None
    materials: dict[str, list[str]] = {}
    for material, missing in modes.items():
        what = f"{' and '.join(missing)} stress in " if material in assessed else ""
        materials.setdefault(what, []).append(material)
    parts = [f"{what}{', '.join(names)}" for what, names in materials.items()]
    return f"Not assessed: {'; '.join(parts)}." if parts else ""
