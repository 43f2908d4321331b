"""The report as one HTML page that needs no other file and no network."""

import math
import os
import re
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from bladefatigue.common.doubts import DOUBTS
from bladefatigue.common.files import replacing
from bladefatigue.common.findings import SHOWN_IN_FULL, grouped
from bladefatigue.common.layout import figure, percent, printable
from bladefatigue.common.units import YEAR
from bladefatigue.common.version import VERSION
from bladefatigue.report.blade import draw_blade, spans_a_blade
from bladefatigue.report.chart import Chart
from bladefatigue.report.figures import DESCRIPTIONS, OF_A_SECTION, OF_A_SPOT, spot_figures
from bladefatigue.report.inputs import by_parent, material_remarks, material_rows, omitted_modes, split_settings
from bladefatigue.report.outputs import check_page
from bladefatigue.report.shades import SHADES
from bladefatigue.report.span import draw_span
from bladefatigue.report.svg import svg_text
from bladefatigue.report.tips import tips
from bladefatigue.report.views import SectionView, lives_by_material, section_views, spots_of, worst_along_span
from bladefatigue.results import ResultData, wording
from bladefatigue.results.lives import uncovered_share
from bladefatigue.results.places import STATES
from bladefatigue.results.records import LOADS
from bladefatigue.results.verdict import doubts_of, verdict_of
from bladefatigue.review.explain import Spot, governing_spot
from bladefatigue.review.stretches import along_span

MATERIALS_ACROSS = 6
MOST_UNFOLDED = 4  # sections; with more, all but the governing one start folded
MOST_DRAWN = 20  # sections; with more, only those in which a material has its shortest life are drawn


def write_page(results: ResultData, path: str | os.PathLike[str], *, sections: Collection[str] = ()) -> None:
    """Write the report as one self-contained HTML page.

    Of more than 20 sections, it draws those in which a material has its shortest life, and those named in `sections`.
    """
    path = Path(path)
    check_page(results, path)
    asked = {results.section(name).name for name in ([sections] if isinstance(sections, str) else sections)}
    views = section_views(results)
    content = {"run": results.run, **_findings(results, views), **_figures(results, views, asked), **_inputs(results)}
    page = _environment().get_template("page.html").render(content)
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
    words = (wording.years, percent, wording.interval, wording.result_word, figure, by_parent)
    environment.filters |= {word.__name__: word for word in words} | {"plain": _plain, "unbroken": _unbroken}
    environment.tests["known"] = lambda value: not math.isnan(value)
    environment.globals |= {"layer_name": wording.layer_name, "LOADS": LOADS, "SHOWN_IN_FULL": SHOWN_IN_FULL}
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment


def _plain(value: float) -> str:
    return "-" if math.isnan(value) else f"{value:.6g}"


def _unbroken(text: str) -> str:
    """No line ends inside "x = 0.5 m"."""
    return re.sub(r" (?==)|(?<==) |(?<=\d) (?=m\b|%)", "\u00a0", text)


def _findings(results: ResultData, views: Sequence[SectionView]) -> dict[str, Any]:
    """The verdict and all that it rests on."""
    spots, lives, doubts = spots_of(views), lives_by_material(views), doubts_of(results)

    def texts(kind: str) -> list[list[str]]:
        return [[note.text for note in alike] for alike in grouped(results.run.notes) if alike[0].kind == kind]

    return {
        "verdict": verdict_of(results),
        "static_failure": any(life.static_failure for life in lives),
        "finding": wording.finding(lives),
        "design_life": f"{results.run.lifetime.design_life / YEAR:.4g} years",
        "scope": wording.scope(results, lives) if lives else "",
        "not_examined": "" if results.run.examined else wording.NOT_EXAMINED,
        "open_doubts": [doubt for doubt in doubts if doubt.accepted is None],
        "accepted_doubts": [doubt for doubt in doubts if doubt.accepted is not None],
        "doubt_titles": DOUBTS,
        "warnings": texts("warning"),
        "assumptions": texts("assumption"),
        "uncovered": uncovered_share(results),
        "omissions": wording.omissions(results),
        "omitted": omitted_modes(results),
        "worst": governing_spot(spots) if spots else None,
        "least_reserve": min(spots, key=lambda spot: spot.life.reserve_factor, default=None),
        "most_exposed": max(spots, key=lambda spot: np.nan_to_num(spot.life.static_exposure, nan=-1), default=None),
        "materials": along_span(lives),
        "scatter_remark": wording.scatter_remark([spot.life for spot in spots]),
        "has_corners": any(not math.isnan(life.corner_life_years) for life in lives),
    }


def _figures(results: ResultData, views: Sequence[SectionView], asked: Collection[str]) -> dict[str, Any]:
    """The figures as SVG, and what the page tells when one is pointed at."""
    governing = {spot.section.name for spot in worst_along_span(views, by_mode=True)}
    drawn = [view for view in views if len(views) <= MOST_DRAWN or view.section.name in {*governing, *asked}]
    anchors = {spot: f"spot-{number}" for number, spot in enumerate(spots_of(views), 1)}
    figures: dict[SectionView | Spot, dict[str, Markup]] = {}
    for view in drawn:
        figures[view] = {name: _svg(draw(view), f"section-{view.number}", name) for name, draw in OF_A_SECTION.items()}
        for spot in view.spots:
            figures[spot] = {name: _svg(OF_A_SPOT[name](spot), anchors[spot], name) for name in spot_figures(spot)}
    tables = {str(view.number): tips([(view, np.arange(len(view.field.state)))]) for view in drawn}
    if blade := draw_blade(results, views) if spans_a_blade(results) else None:
        tables["blade"] = tips((one.view, one.elements) for one in blade.patches)
    return {
        "views": views,
        "folded": len(views) > MOST_UNFOLDED,
        "many": len(views) > MOST_DRAWN,
        "numbers": {view.section.name: view.number for view in views},
        "anchors": anchors,
        "figures": figures,
        "blade_figure": blade and _svg(blade.chart, "figure", "blade"),
        "span_figure": _svg(draw_span(results, lives_by_material(views)), "figure", "span"),
        "tips": {"shades": [[shade.colour, STATES[shade.state]] for shade in SHADES], "tables": tables},
    }


def _svg(chart: Chart, owner: str, name: str) -> Markup:
    return Markup(svg_text(chart, f"{owner}-{name}", DESCRIPTIONS[name]))


def _inputs(results: ResultData) -> dict[str, Any]:
    job, materials, of_sections = split_settings(results)
    names = list(materials)
    across = [names[start : start + MATERIALS_ACROSS] for start in range(0, len(names), MATERIALS_ACROSS)]
    return {
        "results_file": results.path and results.path.name,
        "report_version": VERSION,
        "job_settings": job,
        "section_settings": of_sections,
        "material_tables": [(some, material_rows({name: materials[name] for name in some})) for some in across],
        "material_remarks": material_remarks(materials),
    }
