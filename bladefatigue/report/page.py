"""The report as one HTML page that needs no other file and no network."""

import math
import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from bladefatigue.common.errors import InputError
from bladefatigue.common.files import check_output, replacing
from bladefatigue.common.layout import figure, printable
from bladefatigue.common.units import YEAR
from bladefatigue.common.version import VERSION
from bladefatigue.report.embedding import STEPS, element_data, inline_svg, view_data
from bladefatigue.report.figures import OF_A_SECTION, OF_A_SPOT, spot_figures
from bladefatigue.report.hotspots import Sheets
from bladefatigue.report.inputs import by_parent, material_rows, omitted_modes, split_settings
from bladefatigue.report.span import draw_span
from bladefatigue.report.style import styled
from bladefatigue.results import ResultData, wording
from bladefatigue.results.lives import all_lives, governing, uncovered_share
from bladefatigue.results.verdict import warnings_of
from bladefatigue.review.explain import Spot, all_spots, by_section, governing_spot

MATERIALS_ACROSS = 6
_DESCRIPTIONS = {
    "section": "The section to scale, coloured by damage",
    "unrolled": "The section unrolled: position against layer, coloured by damage",
    "bins": "Share of the damage by wind bin and load case",
    "cycles": "The most damaging cycles on the constant-life diagram",
    "history": "A stretch of the history in the most damaging file",
}


def write_page(results: ResultData, path: str | os.PathLike[str]) -> None:
    """Write the report as one self-contained HTML page."""
    path = Path(path)
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path}: the page's name must end in .html. Choose another.")
    check_output(path)
    with styled():
        page = _environment().get_template("page.html").render(_content(results))
    with replacing(path) as draft:
        draft.write_text(page, encoding="utf-8")


def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("bladefatigue.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value.expandtabs()) if type(value) is str else value,
    )
    words = (wording.years, wording.percent, wording.interval, wording.result_word, figure, by_parent)
    environment.filters |= {word.__name__: word for word in words} | {"plain": _plain, "unbroken": _unbroken}
    environment.tests["known"] = lambda value: not math.isnan(value)
    environment.globals["layer_name"] = wording.layer_name
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment


def _plain(value: float) -> str:
    return "-" if math.isnan(value) else f"{value:.6g}"


def _unbroken(text: str) -> str:
    """No line ends inside "x = 0.5 m"."""
    return re.sub(r" (?==)|(?<==) |(?<=\d) (?=m\b|%)", "\u00a0", text)


def _content(results: ResultData) -> dict[str, Any]:
    run, spots, lives = results.run, all_spots(results), all_lives(results)
    job, materials, of_sections = split_settings(results)
    names = list(materials)
    across = [names[start : start + MATERIALS_ACROSS] for start in range(0, len(names), MATERIALS_ACROSS)]
    anchors = {spot: f"spot-{number}" for number, spot in enumerate(spots, 1)}
    sheets = Sheets()
    sections = [_section(f"section-{n}", own, anchors, sheets) for n, own in enumerate(by_section(spots), 1)]
    return {
        "run": run,
        "results_file": results.path.name if results.path else "memory",
        "report_version": VERSION,
        "design_life": f"{run.lifetime.design_life / YEAR:.4g} years",
        "uncovered": uncovered_share(results),
        "blade": governing(lives),
        "finding": wording.finding(lives),
        "worst": governing_spot(spots),
        "least_reserve": min(spots, key=lambda spot: spot.life.reserve_factor),
        "most_exposed": max(spots, key=lambda spot: (spot.life.static_exposure >= 0, spot.life.static_exposure)),
        "anchors": anchors,
        "warnings": [note.text for note in warnings_of(results)],
        "assumptions": [note.text for note in run.notes if note.kind == "assumption"],
        "omissions": wording.omissions(results),
        "omitted": omitted_modes(results),
        "scatter_remark": wording.scatter_remark([spot.life for spot in spots]),
        "span_figure": inline_svg(draw_span(results), "figure-span", "Life along the span, by material"),
        "sections": sections,
        "pointing": {"steps": STEPS, "sections": [section["pointing"] for section in sections]},
        "job_settings": job,
        "section_settings": of_sections,
        "material_tables": [(some, material_rows({name: materials[name] for name in some})) for some in across],
    }


def _section(anchor: str, spots: Sequence[Spot], anchors: Mapping[Spot, str], sheets: Sheets) -> dict[str, Any]:
    section, design_life = spots[0].section, spots[0].results.run.lifetime.design_life
    drawings = {name: draw(spots) for name, draw in OF_A_SECTION.items()}
    views = {name: [view_data(view) for view in drawing.views] for name, drawing in drawings.items()}
    return {
        "record": section,
        "anchor": anchor,
        "worst": governing_spot(spots),
        "life": governing([spot.life for spot in spots]),
        "points": len(set(section.structure.points.place.tolist())),
        "figures": {
            name: inline_svg(one.figure, f"{anchor}-{name}", _DESCRIPTIONS[name], one.views)
            for name, one in drawings.items()
        },
        "pointing": element_data(section, design_life) | {"views": views},
        "spots": {
            spot: {
                name: inline_svg(OF_A_SPOT[name](spot, sheets), f"{anchors[spot]}-{name}", _DESCRIPTIONS[name])
                for name in spot_figures(spot)
            }
            for spot in spots
        },
    }
