"""Every table, every figure and the damage field as files in one folder."""

import os
import re
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from bladefatigue.common.csvout import write_csv
from bladefatigue.common.errors import InputError
from bladefatigue.common.files import check_output, replacing
from bladefatigue.report.chart import Chart
from bladefatigue.report.figures import DESCRIPTIONS, OF_A_SECTION, OF_A_SPOT, OF_THE_BLADE, spot_figures
from bladefatigue.report.outputs import check_table, job_inputs
from bladefatigue.report.svg import svg_text
from bladefatigue.report.tables import NEED_CYCLES, TABLES, table_rows
from bladefatigue.report.views import section_views
from bladefatigue.report.vtk import write_vtk
from bladefatigue.results import ResultData

FIGURE_FORMATS = ("png", "svg")


def export(results: ResultData, folder: str | os.PathLike[str], figures: str | None = "png") -> list[Path]:
    """Write the tables as CSV, the damage field as damage.vtu and the figures as "png", "svg" or not at all (None).

    Returns the paths. An earlier export is replaced. If any other table or an input of the job is in the way,
    InputError is raised and nothing is written.
    """
    folder = Path(folder)
    if figures not in (*FIGURE_FORMATS, None):
        raise InputError(f"There is no figure format '{figures}'. Choose {' or '.join(FIGURE_FORMATS)}.")
    has_cycles = all(section.hot_spots for section in results.sections.values())
    tables = [folder / f"{name}.csv" for name in TABLES if has_cycles or name not in NEED_CYCLES]
    charts = {folder / "figures" / f"{stem}.{figures}": draw for stem, draw in _charts(results)} if figures else {}
    paths, inputs = [*tables, folder / "damage.vtu", *charts], job_inputs(results)
    for path in filter(os.path.exists, paths):
        check_output(path, inputs)
    for path in filter(os.path.exists, tables):
        check_table(path, TABLES[path.stem].columns)
    try:
        (folder / "figures" if figures else folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{error.filename}: the folder cannot be made ({error.strerror}). Choose another.") from None

    for path in tables:
        write_csv(path, TABLES[path.stem].columns, table_rows(results, path.stem))
    write_vtk(results, folder / "damage.vtu")
    for path, draw in charts.items():
        _save(draw(), path)
    return paths


def _save(chart: Chart, path: Path) -> None:
    with replacing(path) as draft:
        if path.suffix == ".svg":
            draft.write_text(svg_text(chart, "figure", DESCRIPTIONS[path.stem.rpartition("-")[2]]), encoding="utf-8")
        else:
            from bladefatigue.report.plotting import save_png  # slow to import

            save_png(chart, draft)


def _charts(results: ResultData) -> Iterator[tuple[str, Callable[[], Chart]]]:
    """What draws each figure, with a file name that is safe on every system and, in any letter case, like no other."""
    views, taken = section_views(results), set()
    yield from ((name, partial(draw, results, views)) for name, draw in OF_THE_BLADE.items())
    for view in views:
        stem = f"{view.number:02d}-{_slug(view.section.name)}"
        yield from ((f"{stem}-{name}", partial(draw, view)) for name, draw in OF_A_SECTION.items())
        for spot in view.spots:
            spot_stem = f"{stem}-{_slug(spot.group.material)}-{spot.group.mode}"
            while spot_stem in taken:
                spot_stem += "_"
            taken.add(spot_stem)
            yield from ((f"{spot_stem}-{name}", partial(OF_A_SPOT[name], spot)) for name in spot_figures(spot))


def _slug(name: str) -> str:
    return re.sub(r"[^\w.]+", "_", name.casefold())[:24].strip("_.") or "unnamed"
