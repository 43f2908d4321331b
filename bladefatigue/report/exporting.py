"""Every table, every figure and the damage field as files in one folder."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from matplotlib.figure import Figure

from bladefatigue.common.csvout import write_csv
from bladefatigue.common.errors import InputError
from bladefatigue.common.files import replacing
from bladefatigue.report.figures import OF_A_SECTION, OF_A_SPOT, spot_figures
from bladefatigue.report.hotspots import Sheets
from bladefatigue.report.span import draw_span
from bladefatigue.report.style import styled
from bladefatigue.report.tables import NEED_CYCLES, TABLES, table
from bladefatigue.report.vtk import write_vtk
from bladefatigue.results import ResultData
from bladefatigue.review.explain import all_spots, by_section

FIGURE_FORMATS = ("png", "svg")
DOTS_PER_INCH = 200


def export(results: ResultData, folder: str | os.PathLike[str], figures: str | None = "png") -> list[Path]:
    """Write the tables as CSV, the damage field as damage.vtu and the figures as "png", "svg" or not at all (None).

    Returns the paths. Files of the same names are replaced.
    """
    folder = Path(folder)
    if figures not in (*FIGURE_FORMATS, None):
        raise InputError(f"There is no figure format '{figures}'. Choose {' or '.join(FIGURE_FORMATS)}.")
    try:
        (folder / "figures" if figures else folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: the folder cannot be made ({error.strerror}). Choose another.") from None
    has_cycles = all(section.hot_spots for section in results.sections.values())
    paths = [folder / f"{name}.csv" for name in TABLES if has_cycles or name not in NEED_CYCLES]
    for path in paths:
        frame = table(results, path.stem)
        rows = zip(*(column.tolist() for _, column in frame.items()), strict=True)
        write_csv(path, list(frame), rows)
    paths.append(folder / "damage.vtu")
    write_vtk(results, paths[-1])
    with styled():
        for name, figure in _all_figures(results) if figures else ():
            paths.append(folder / "figures" / f"{name}.{figures}")
            with replacing(paths[-1]) as draft:
                figure.savefig(draft, dpi=DOTS_PER_INCH)
    return paths


def _all_figures(results: ResultData) -> Iterator[tuple[str, Figure]]:
    """Each figure with a file name that is safe on every system and, whatever its letter case, like no other.

    A figure must be saved before the next is asked for.
    """
    yield "span", draw_span(results)
    sheets, taken = Sheets(), set()
    for number, own in enumerate(by_section(all_spots(results)), 1):
        stem = f"{number:02d}-{_slug(own[0].section.name)}"
        for name, draw in OF_A_SECTION.items():
            yield f"{stem}-{name}", draw(own).figure
        for spot in own:
            spot_stem = f"{stem}-{_slug(spot.group.material)}-{spot.group.mode}"
            while spot_stem in taken:
                spot_stem += "_"
            taken.add(spot_stem)
            for name in spot_figures(spot):
                yield f"{spot_stem}-{name}", OF_A_SPOT[name](spot, sheets)


def _slug(name: str) -> str:
    return re.sub(r"[^\w.]+", "_", name.casefold())[:24].strip("_.") or "unnamed"
