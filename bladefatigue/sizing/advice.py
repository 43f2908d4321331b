"""The places that the varied layers could not cure, and the other layers that could."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from bladefatigue.analysis.method import Analysis
from bladefatigue.results.lives import Life, mode_lives
from bladefatigue.results.records import Section
from bladefatigue.sizing.layers import JobLayer, job_layers
from bladefatigue.sizing.layout import Layout
from bladefatigue.sizing.reserves import ReserveFinder, least_reserve
from bladefatigue.sizing.sections import Sized, Task, size_sections

_MOST_PLACES = 3
_WEAKEST_LAMINATE = 5e9  # Pa: coatings and cores have a lower modulus, and are offered only if they are assessed


@dataclass(frozen=True)
class Cure:
    layers: tuple[str, ...]  # to vary as well: one, unless none will do alone
    added_mass: float  # kg/m at that section, in all varied layers


@dataclass(frozen=True)
class Shortfall:
    spot: Life  # in the new job
    reserve: float
    others: tuple[str, ...]  # the other sections in which the same material is short in the same mode
    present: tuple[str, ...]  # the varied layers that the section has
    ending: tuple[str, ...]  # those of them that end too near to run out a greater thickness
    is_curable: bool  # the varied layers can cure this section, taken alone
    cures: tuple[Cure, ...]  # the lightest first


def shortfalls(run: Analysis, layout: Layout, finder: ReserveFinder) -> list[Shortfall]:
    """For each material and mode that is short of the reserve: its worst section. The worst few are given."""
    short: dict[tuple[str, str], list[tuple[float, Section]]] = {}
    for section in run.results.sections.values():
        reserve, number = least_reserve(section)
        if reserve < layout.request.reserve:
            group = section.structure.groups[number]
            short.setdefault((group.material, group.mode), []).append((reserve, section))
    found = []
    for check, sections in sorted(short.items(), key=lambda item: min(one[0] for one in item[1]))[:_MOST_PLACES]:
        reserve, worst = min(sections, key=lambda one: one[0])
        spot = next(life for life in mode_lives(run.results, worst) if (life.material, life.mode) == check)
        others = tuple(section.name for _, section in sections if section is not worst)
        found.append(_examined(Shortfall(spot, reserve, others, (), (), False, ()), run, layout, finder))
    return found


def _examined(short: Shortfall, run: Analysis, layout: Layout, finder: ReserveFinder) -> Shortfall:
    """With what sizing its section gives, with each other layer varied as well."""

    def task(more: Sequence[JobLayer]) -> Task:
        whole = layout.task(run, short.spot.section, [*layout.layers, *more])
        return replace(
            whole, layers={layer: one.from_now(one.start) for layer, one in whole.layers.items()}, refinements=0
        )

    def cure(more: Sequence[JobLayer], sized: Sized | None) -> list[Cure]:
        if sized is None or not sized.is_cured:
            return []
        used = [one.label for one in more if sized.thickness[one] > one.found_in(own.section)[0].thickness]
        return [Cure(tuple(dict.fromkeys(used)), sized.added_mass)] if used else []

    own, varied = task([]), {layer.keys for layer in layout.layers}
    others = [layer for layer in job_layers(layout.job) if layer.keys not in varied]
    others = [layer for layer in task(others).layers if layer in others and _carries_load(layer, own, layout)]
    alone, *each = size_sections(finder, [own, *(task([layer]) for layer in others)])
    is_curable = bool(alone and alone.is_cured and alone.added_mass > 0)
    cures = [one for layer, sized in zip(others, each, strict=True) for one in cure([layer], sized)]
    if not cures and not is_curable and len(others) > 1:
        cures = cure(others, size_sections(finder, [task(others)])[0])
    return replace(
        short,
        present=tuple(dict.fromkeys(layer.label for layer in own.layers)),
        ending=tuple(layer.label for layer, one in own.layers.items() if one.ends_near),
        is_curable=is_curable,
        cures=tuple(sorted(cures, key=lambda one: one.added_mass)),
    )


def _carries_load(layer: JobLayer, task: Task, layout: Layout) -> bool:
    material = layer.found_in(task.section)[0].material
    known = layout.job.materials.get(material.name)
    return material.E1 > _WEAKEST_LAMINATE or bool(known and known.checks)
