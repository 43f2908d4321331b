"""The outcome of sizing as plain data, and as text."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from bladefatigue.common.layout import figure, some, table
from bladefatigue.results import ResultData
from bladefatigue.results.lives import Life, all_lives, governing, shortest_life
from bladefatigue.results.verdict import all_points_last, doubts_of, verdict_of, warnings_of
from bladefatigue.results.wording import layer_name, verdict_sentence, years
from bladefatigue.sizing.advice import Shortfall
from bladefatigue.sizing.effects import MASS_MOMENT_LIMIT, STIFFNESS_LIMIT, Change, Effects, Pair
from bladefatigue.sizing.method import SizedJob
from bladefatigue.sizing.reserves import section_reserves

_MOST_CURES = 4


def summary_data(sized: SizedJob, effects: Effects) -> dict[str, Any]:
    """In SI. The verdict, the doubts and the warnings are those of the new job."""
    after = sized.after.results
    return {
        "reserve": sized.request.reserve,
        "reached": sized.reached,
        "passes": all_points_last(after),
        "verdict": verdict_of(after),
        "doubts": [doubt._asdict() for doubt in doubts_of(after)],
        "changes": [_change_data(change) for change in effects.changes],
        "before": _run_data(sized.before.results),
        "after": _run_data(after),
        "sections": {one.name: _with_pairs(one) for one in effects.sections},
        "blade": effects.blade and _with_pairs(effects.blade),
        "simulate_again": effects.simulate_again,
        "uncured": [_shortfall_data(short) for short in sized.shortfalls],
        "warnings": [note.text for note in warnings_of(after)],
    }


def _with_pairs(record: Any) -> dict[str, Any]:
    values = {name: value for name, value in vars(record).items() if name not in ("name", "layer")}
    return {name: value._asdict() if isinstance(value, Pair) else value for name, value in values.items()}


def _change_data(change: Change) -> dict[str, Any]:
    layer = change.layer
    about = {"layer": layer.name, "part": layer.part, "section": layer.section, "ply_thickness": layer.ply}
    return about | _with_pairs(change)


def _run_data(results: ResultData) -> dict[str, Any]:
    reserves, lives = section_reserves(results), all_lives(results)
    sections = {
        name: {
            "span": section.structure.span,
            "life_years": min((life.life_years for life in lives if life.section == name), default=None),
            "reserve_factor": reserves[name],
            "mass_per_length": section.structure.mass_per_length,
        }
        for name, section in results.sections.items()
    }
    least = {"life_years": shortest_life(results), "reserve_factor": min(reserves.values())}
    return {"verdict": verdict_of(results), **least, "sections": sections}


def _shortfall_data(short: Shortfall) -> dict[str, Any]:
    spot = {key: getattr(short.spot, key) for key in ("section", "span", "material", "mode", "layer", "part", "x", "y")}
    cures = [asdict(cure) | {"layers": list(cure.layers)} for cure in short.cures]
    return spot | {"reserve_factor": short.reserve, "other_sections": list(short.others), "cures": cures}


def summary_text(sized: SizedJob, effects: Effects) -> str:
    """All but the doubts and the verdict."""
    asked = f"a reserve of {sized.request.reserve:g}"
    if effects.changes:
        parts = [f"{sized.before.job.name}, sized for {asked}", _thickness_table(effects.changes), _life_table(sized)]
        parts += [_mass_table(effects), "\n".join(_remarks(sized, effects))]
    elif sized.reached:
        least = figure(min(section_reserves(sized.after.results).values()))
        parts = [f"{sized.before.job.name} has {asked} already: the least is {least}. No thickness is changed."]
    else:
        parts = [f"{sized.before.job.name}: no thickness is changed."]
    return "\n\n".join(parts + ["\n".join(_shortfall_lines(short)) for short in sized.shortfalls])


def closing_sentence(sized: SizedJob) -> str:
    """The verdict of the new job. One that is short of the asked reserve says so first, since it may still pass."""
    after = sized.after.results
    sentence = verdict_sentence(after, all_lives(after))
    least = figure(min(section_reserves(after).values()))
    return (
        sentence
        if sized.reached
        else f"NOT SIZED: the least reserve is {least}, and {sized.request.reserve:g} was asked for.\n{sentence}"
    )


def _millimetres(thickness: float, ply: float | None) -> str:
    plies = thickness / ply if ply else 0.5
    count = f" ({round(plies)} {'ply' if round(plies) == 1 else 'plies'})" if abs(plies - round(plies)) < 1e-4 else ""
    return f"{1e3 * thickness:.4g} mm{count}"


def _thickness_table(changes: list[Change]) -> str:
    along = any(change.layer.section is None for change in changes)
    rows = []
    for change in changes:
        layer = change.layer
        where = layer.section or f"{round(change.first, 2):g} to {round(change.last, 2):g} m"
        most = [f"{round(change.span, 2):g} m"] * along
        rows.append([layer.label, where, *most, *(_millimetres(value, layer.ply) for value in change.thickness)])
    return table(["Layer", *(["Changed", "Most at"] if along else ["Section"]), "Before", "After"], rows)


def _life_table(sized: SizedJob) -> str:
    """Each material at its worst section."""
    runs = [all_lives(run.results) for run in (sized.before, sized.after)]

    def worst(lives: list[Life], material: str) -> Life | None:
        own = [life for life in lives if life.material == material]
        return governing(own) if own else None

    rows = []
    for material in dict.fromkeys(life.material for lives in runs for life in lives):
        both = [worst(lives, material) for lives in runs]
        cells = [
            [years(one.life_years), figure(one.reserve_factor, 4), one.section] if one else ["-"] * 3 for one in both
        ]
        rows.append([material, *(cell[column] for column in (0, 1) for cell in cells), cells[1][2]])
    return table(["Material", "Years before", "Years after", "Reserve before", "Reserve after", "Worst after"], rows)


def _percent(share: float) -> str:
    return f"{100 * share:+z.1f} %"


def _mass_table(effects: Effects) -> str:
    rows: list[tuple[str, Pair]] = []
    for one in effects.sections:
        rows.append((f"Mass of {one.name}, kg/m", one.mass_per_length))
        rows.append((f"Flapwise stiffness of {one.name}, N m2", one.flap_stiffness))
        rows.append((f"Edgewise stiffness of {one.name}, N m2", one.edge_stiffness))
    if blade := effects.blade:
        what = "of the blade" if blade.is_whole else f"from {blade.first:.4g} to {blade.last:.4g} m"
        rows += [(f"Mass {what}, kg", blade.mass), ("Its moment about the root, kg m", blade.first_moment)]
        rows.append((f"Flapwise stiffness, most moved at {blade.flap_span:.3g} m, N m2", blade.flap_stiffness))
        rows.append((f"Edgewise stiffness, most moved at {blade.edge_span:.3g} m, N m2", blade.edge_stiffness))
    cells = [[name, *(figure(value, 4) for value in pair), _percent(pair.change)] for name, pair in rows]
    return table(["", "Before", "After", "Change"], cells)


def _remarks(sized: SizedJob, effects: Effects) -> Iterator[str]:
    if effects.sections:
        change = _percent(effects.mass_change)
        yield f"If the whole blade changes like these sections, its mass moment moves by {change}."
    limits = f"{100 * MASS_MOMENT_LIMIT:g} % of mass moment or {100 * STIFFNESS_LIMIT:g} % of stiffness"
    if effects.simulate_again:
        yield f"SIMULATE THE LOADS AGAIN: they are those of the old blade, and the change passes {limits}."
        yield "Then run the new job with them, and size it again if it falls short."
    else:
        yield f"The loads are still those of the old blade. Simulate them again once changes pass {limits}."
    if any(change.thickness.after < change.thickness.before for change in effects.changes):
        yield "Layers were thinned. Buckling, tip deflection and extreme loads are not checked: check them."
    if any(change.layer.in_windio for change in effects.changes):
        yield "Any stiffness and mass that the windIO file states are still those of the old blade."


def _shortfall_lines(short: Shortfall) -> Iterator[str]:
    spot = short.spot
    where = f"layer {layer_name(spot.layer, spot.part)} at ({spot.x:.3f}, {spot.y:.3f}) m"
    also = f" It is short in {some(short.others, 'sections')} too." if short.others else ""
    yield f"Not cured: {spot.material} in section {spot.section}, {spot.mode} stress in {where}."
    yield f"  Its reserve is {figure(short.reserve)}.{also}"
    if not short.present:
        yield "  That section has none of the varied layers."
    elif short.is_curable:
        yield "  The varied layers can cure that section alone, but not all that lies around it."
    else:
        yield f"  No thickness of {some(short.present, 'layers')} that fits gives it the reserve."
    if short.ending:
        yield f"  There is little room to run out more of {some(short.ending, 'layers')}. Let the layer reach further."
    if short.cures:
        yield "  Vary one of these as well (with the mass that the section would gain):"
        for cure in short.cures[:_MOST_CURES]:
            yield f"    {' and '.join(cure.layers)} ({figure(cure.added_mass)} kg/m)"
    elif not short.is_curable:
        yield "  No other layer can cure it either. Change the layup, the material or the shape there."
