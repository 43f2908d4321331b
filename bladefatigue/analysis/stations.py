"""Where to cut a whole blade, and what that leaves unassessed."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import astuple, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from bladefatigue.analysis.assessor import SOLVING, Assessor
from bladefatigue.analysis.stations_search import VERY_TIP, Gap, Search, first_spans, rounded
from bladefatigue.common.errors import InputError, Note, assumption, doubt
from bladefatigue.common.layout import figure
from bladefatigue.common.units import YEAR
from bladefatigue.job.checked import Job, used_materials
from bladefatigue.job.inputs.sections import SectionDefinition
from bladefatigue.section.geometry import Geometry

if TYPE_CHECKING:
    from bladefatigue.analysis.stations_probe import Prober
    from bladefatigue.job.inputs.whole_blade import Blade

# Fractions of the blade's length.
_SHORT_GAP = 0.01  # sections on both sides of so short a stretch show what it is like
_FARTHEST_GUESS = 0.3  # over more than this, loads cannot be told from those further inboard
# By how much a rough life must exceed the design life, or the shortest life found, for its stretch not to matter.
_MARGIN, _SHORT_GAP_MARGIN = 10.0, 2.0


def choose_stations(job: Job, assessor: Assessor) -> Job:
    """The job with the stations that `stations: auto` finds, and with notes on what its stations cover."""
    blade = job.blade
    if blade is None or not blade.auto:
        return _with_listed_doubt(job)
    from bladefatigue.analysis.stations_probe import Prober  # slow to import

    loaded, tip = extent(job, blade)
    first, last = blade.reach
    spans = first_spans(first, last, blade.steps, blade.kinks, tip)
    spans = sorted({*spans, *(end for end in (_innermost(job), loaded) if first < end < last)})
    prober = Prober(job, blade, assessor, loaded, tip)
    cuts = [_content(prober.cut(span)) for span in spans]
    stations = [job.station_at(span, 0.0) for span in spans if _innermost(job) <= span <= loaded]
    checks = [material.checks for material in job.materials.values()]
    inputs = ("stations", cuts, stations, blade.steps, tip, checks, job.settings.load_factor, job.settings.design_life)
    found = assessor.remember(inputs, lambda: _search(job, blade, prober, spans))
    sections = [_station(blade, span, tip) for span in found["spans"]]
    return _with_stations(job, blade, sections, [Note(*fields) for fields in found["notes"]])


def _content(cut: SectionDefinition | str) -> Any:
    """All of a cut that its damage depends on. As text it is much quicker to take a key of than as a record."""
    if isinstance(cut, str) or not isinstance(cut.shape, Geometry):
        return cut
    rest = {name: value for name, value in vars(cut.shape).items() if name != "outline"}
    return cut.shape.outline, repr(rest), cut.span, cut.twist, cut.element_size, cut.corner_radius, cut.model


def _station(blade: "Blade", span: float, tip: float) -> SectionDefinition:
    """A stated stiffness is smooth across a step in the layup and rough near the tip, so it is not compared there."""
    section = blade.cut(span)
    is_comparable = span <= 0.9 * tip and all(abs(span - step) > _SHORT_GAP * tip for step in blade.steps)
    return section if is_comparable else replace(section, reference_stiffness=None)


def sample_stations(job: Job, assessor: Assessor) -> Job:
    """For a check, which counts no cycles and so cannot search: `stations: auto` gives way to a few even stations."""
    blade = job.blade
    if blade is None or not blade.auto:
        return _with_listed_doubt(job)
    loaded, tip = extent(job, blade)
    first, last = max(blade.reach[0], _innermost(job)), min(blade.reach[1], loaded, 0.9 * tip)
    sections, refusals = [], []
    for span in sorted({min(max(rounded(span, tip), first), last) for span in np.linspace(first, last, 6).tolist()}):
        try:
            sections.append(blade.cut(span))
        except InputError as error:
            refusals.append(error)
    sections = [one for one in sections if any(material.checks for material in used_materials(job.materials, [one]))]
    solved = dict(zip(sections, assessor.solve(sections, SOLVING), strict=True))
    refusals += [one for one in solved.values() if isinstance(one, InputError)]
    if not (sections := [section for section, one in solved.items() if not isinstance(one, InputError)]):
        return job  # the check reports what is wrong with the first section
    notes = [doubt("unassessed_span", f"A station cannot be assessed: {error.problems[0]}") for error in refusals]
    notes.append(assumption(f"The check samples {len(sections)} stations. The run searches the span for the worst."))
    if tip - loaded > _FARTHEST_GUESS * tip:
        notes.append(doubt("unassessed_span", _no_loads(loaded, tip) + _ADD_OUTPUT))
    return _with_stations(job, blade, sections, notes)


def extent(job: Job, blade: "Blade") -> tuple[float, float]:
    """The outermost span that has loads, and the tip. With no `length`, a blade ends with its tables or loads."""
    loaded = math.inf if job.outputs is None else job.outputs.reach
    return loaded, blade.length or max(blade.reach[1], loaded if math.isfinite(loaded) else 0.0)


def _innermost(job: Job) -> float:
    """The innermost span that has loads."""
    return job.outputs.innermost if job.outputs else 0.0


def _with_listed_doubt(job: Job) -> Job:
    if job.blade is None:
        return job
    count = len(job.blade.listed)
    text = (
        f"The blade is assessed only at the {count} station{'s' * (count > 1)} that the job lists. Between stations, "
        "above all where a layer ends or thins, life can be many times shorter. Write `stations: auto` to search the "
        "whole span."
    )
    return replace(job, notes=(*job.notes, doubt("listed_stations", text)))


def _with_stations(job: Job, blade: "Blade", stations: Sequence[SectionDefinition], notes: Sequence[Note]) -> Job:
    """The job's own sections stay, with their names."""
    own = [section for name, section in job.sections.items() if name not in blade.listed]
    taken = {section.name for section in own}
    named = [replace(one, name=f"{one.name} (blade)") if one.name in taken else one for one in stations]
    blade = replace(blade, listed=tuple(one.name for one in named))
    return replace(job.with_sections([*own, *named]), blade=blade, notes=(*job.notes, *notes))


def _search(job: Job, blade: "Blade", prober: "Prober", spans: Sequence[float]) -> dict[str, Any]:
    """The spans of the stations, and the fields of the notes."""
    prober.choose_files(spans)
    search = Search(prober.rough_damage, prober.solved_damage, blade.steps, prober.tip, prober.loaded)
    search.run(spans, prober.crowded.__contains__)
    if not (stations := search.stations()):
        raise InputError(f"{job.label}: {_why_no_station(job, search)}")
    (first, last), tip = blade.reach, prober.tip
    gaps = list(search.gaps())
    gaps += [Gap(0.0, first, "its tables start there. Extend them to the root.", None)] if first > 0 else []
    gaps += [Gap(last, tip, "its tables end there. Extend them to the tip.", None)] if last < tip else []
    covered = (
        f"`stations: auto` covers {first:.4g} to {min(last, prober.loaded):.4g} m of the blade's {tip:.4g} m. It "
        f"screened {len(search.rough)} spans, solved {len(search.solved)} sections, and reports {len(stations)}: the "
        "worst of each material and of each tenth of that span, and those that border a stretch that fails."
    )
    notes = [assumption(covered), *_gap_notes(sorted(gaps, key=lambda gap: gap.first), search, job)]
    return {"spans": stations, "notes": [astuple(note) for note in notes]}


def _why_no_station(job: Job, search: Search) -> str:
    if search.failed:
        return f"no station of the blade can be assessed. {search.failed[min(search.failed)]}"
    if any(search.rough.values()):
        return f"no material with `fatigue` data lies inboard of {search.loaded:g} m, where the loads end.{_ADD_OUTPUT}"
    names = ", ".join(job.blade.material_names if job.blade else ())
    return f"the blade has nothing to assess. Give `fatigue` data to one of its materials at least: {names}."


_ADD_OUTPUT = " Add load outputs further out, and give their spans under `load_outputs`."


def _no_loads(loaded: float, tip: float) -> str:
    return f"The blade is not assessed from {loaded:.4g} to {tip:.4g} m, beyond the outermost load output."


def _gap_notes(gaps: Sequence[Gap], search: Search, job: Job) -> Iterator[Note]:
    """A doubt for each stretch that could hold a life shorter than both the design life and those found."""
    tip, years = search.length, job.settings.design_life / YEAR
    for gap in gaps:
        at_tip, is_short = gap.first >= VERY_TIP * tip, gap.last - gap.first <= _SHORT_GAP * tip
        estimate = gap.estimate if gap.estimate is not None or not at_tip else search.inboard_of(gap.first)
        margin = _SHORT_GAP_MARGIN if gap.reason and is_short and not at_tip else _MARGIN
        risks = {check: damage / max(search.worst(check), 1) for check, damage in (estimate or {}).items()}
        check = max(risks, key=risks.__getitem__, default=None)
        matters = check is not None and margin * risks[check] > 1
        if gap.reason:
            where = f"from {gap.first:.4g} to {gap.last:.4g} m" if gap.last > gap.first else f"at {gap.first:.4g} m"
            text, cure = f"The blade is not assessed {where}: {gap.reason}", ""
            is_unknown = estimate is None or (not (at_tip or is_short) and check is not None)
        else:
            text, cure = _no_loads(gap.first, gap.last), _ADD_OUTPUT
            is_unknown = gap.last - gap.first > _FARTHEST_GUESS * tip and check is not None
        if matters and check and estimate:
            text += f" A rough model allows {check[0]} as little as {figure(years / estimate[check], 2)} years there."
        if matters or is_unknown:
            yield doubt("unassessed_span", text + cure)
        else:
            yield assumption(f"{text} A rough model shows that this stretch does not decide the verdict.")
