"""What the page tells of an element when it is pointed at. `templates/page.js` puts it into words."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from bladefatigue.common.arrays import Floats, Ints
from bladefatigue.report.shades import shade_numbers
from bladefatigue.report.views import SectionView
from bladefatigue.results.wording import layer_name, years


def tips(parts: Iterable[tuple[SectionView, Ints]]) -> dict[str, Any]:
    """Columns with one entry for each of the given elements of the given sections, in that order."""
    layers: dict[tuple[int, str, str, str], int] = {}  # section's number and name, layer, material
    columns: dict[str, list[Any]] = {name: [] for name in ("layer", "shade", "mode", "life", "damage", "corner")}
    for view, elements in parts:
        field, structure = view.field, view.section.structure
        names = [
            (view.number, view.section.name, layer_name(one.name, one.part), one.material)
            for one in structure.mesh.layers
        ]
        numbers = np.array([layers.setdefault(name, len(layers)) for name in names])
        columns["layer"] += numbers[structure.mesh.layer[elements]].tolist()
        columns["shade"] += shade_numbers(field)[elements].tolist()
        columns["mode"] += np.array([*(group.mode for group in structure.groups), ""])[field.group[elements]].tolist()
        columns["life"] += _figures(field.life_years[elements])
        columns["damage"] += _figures(field.damage[elements])
        columns["corner"] += _figures(field.corner_life_years[elements])
    return {"layers": list(layers), **{name: " ".join(map(str, column)) for name, column in columns.items()}}


def _figures(values: Floats) -> list[str]:
    """Empty for NaN."""
    return [years(value) if value == value else "" for value in values.tolist()]
