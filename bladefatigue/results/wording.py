"""The words for lives and verdicts that the terminal and the report share."""

import math
from collections.abc import Sequence
from typing import Protocol

from bladefatigue.common.findings import abridged
from bladefatigue.common.layout import figure, some
from bladefatigue.common.units import YEAR
from bladefatigue.results.data import ResultData
from bladefatigue.results.groups import assessed_groups, omissions_of
from bladefatigue.results.lives import Life, governing
from bladefatigue.results.verdict import Doubt, doubts_of, verdict_of

NOT_EXAMINED = (
    "These results are of format 1, which holds no doubts: the run did not look for any. Run the job again to have it "
    "examined."
)
# What stress and strain are shown in: the multiplier on the stored value, and the unit.
SHOWN_UNITS = {"stress": (1e-6, "MPa"), "strain": (100.0, "%")}


def years(life: float) -> str:
    return "unbounded" if life == math.inf else figure(life)


class Judged(Protocol):
    @property
    def passes(self) -> bool: ...

    @property
    def static_failure(self) -> bool: ...


def result_word(life: Judged) -> str:
    """Whether one life lasts. Only the whole job has a verdict."""
    return "STATIC FAILURE" if life.static_failure else "pass" if life.passes else "FAIL"


def interval(life: Life) -> str:
    low, high = life.life_low_years, life.life_high_years
    return "-" if not 0 < low < math.inf else f"{figure(low)} to {figure(high)}"


def layer_name(layer: str, part: str) -> str:
    return layer if part == "shell" else f"{layer} of {part}"


def finding(lives: Sequence[Life]) -> str:
    """The shortest life, as a clause."""
    if not lives:
        return "nothing could be assessed"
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


def omissions(results: ResultData) -> str:
    """A sentence on what carries load but has no life; nothing where all is assessed."""
    sections = results.sections.values()
    assessed = {group.material for section in sections for group in assessed_groups(section).values()}
    modes: dict[str, dict[str, None]] = {}
    for omission in (omission for section in sections for omission in omissions_of(section)):
        modes.setdefault(omission.material, {})[omission.mode] = None
    materials: dict[str, list[str]] = {}
    for material, missing in modes.items():
        what = f"{' and '.join(missing)} stress in " if material in assessed else ""
        materials.setdefault(what, []).append(material)
    parts = [f"{what}{', '.join(names)}" for what, names in materials.items()]
    return f"Not assessed: {'; '.join(parts)}." if parts else ""


def verdict_sentence(results: ResultData, lives: Sequence[Life]) -> str:
    """The verdict, the shortest life, the doubts and what the verdict covers."""
    verdict, doubts = verdict_of(results), doubts_of(results)
    word = "FAIL, STATIC FAILURE" if any(life.static_failure for life in lives) else verdict.upper()
    parts = [f"{word}: {finding(lives)}; the design life is {results.run.lifetime.design_life / YEAR:.4g} years."]
    if kinds := [doubt.kind for doubt in doubts if doubt.accepted is None]:
        counted = "a doubt is open" if len(kinds) == 1 else f"{len(kinds)} doubts are open"
        parts.append(f"{'Also,' if verdict == 'fail' else 'This is no pass, since'} {counted}: {', '.join(kinds)}.")
    if kinds := [doubt.kind for doubt in doubts if doubt.accepted is not None]:
        parts.append(f"The job accepts: {', '.join(kinds)}.")
    if lives and verdict != "fail":
        parts.append(scope(results, lives))
    return " ".join([*parts, *[NOT_EXAMINED] * (not results.run.examined)])


def scope(results: ResultData, lives: Sequence[Life]) -> str:
    """A sentence on what is assessed."""
    materials: dict[str, dict[str, None]] = {}  # by mode
    for group in (group for section in results.sections.values() for group in assessed_groups(section).values()):
        materials.setdefault(group.mode, {})[group.material] = None
    modes: dict[str, list[str]] = {}  # by the materials that are assessed in them
    for mode, names in materials.items():
        modes.setdefault(some(list(names), "materials"), []).append(mode)
    what = "; ".join(f"{' and '.join(alike)} stress in {names}" for names, alike in modes.items())
    spans = {life.section: life.span for life in lives}
    where = f"in section {next(iter(spans))}"
    if len(spans) > 1:
        first, last = min(spans.values()), max(spans.values())
        where = f"in {len(spans)} sections" + f" from {first:.4g} to {last:.4g} m" * (first < last)
    return f"It covers, {where}: {what}."


def doubt_lines(doubt: Doubt) -> list[str]:
    """A doubt's findings, the first opened with its kind, and the job's reason if it is accepted."""
    first, *others = abridged(doubt.text.splitlines())
    if doubt.accepted is None:
        return [f"{doubt.kind}: {first}", *others]
    return [f"{doubt.kind}: {first}", *others, f"Accepted: {doubt.accepted}"]
