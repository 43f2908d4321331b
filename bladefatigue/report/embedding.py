"""Figures as SVG inside the page, and what the page's script needs to tell where the pointer is."""

import base64
import io
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from markupsafe import Markup, escape
from matplotlib import rc_context
from matplotlib.figure import Figure

from bladefatigue.report.sections import View
from bladefatigue.report.shades import SHADES, shade_numbers
from bladefatigue.results.places import STATES, element_field
from bladefatigue.results.records import Section
from bladefatigue.results.wording import layer_name, years

DOTS_PER_INCH = 200
MOST_MARKERS = 100  # more than these are drawn as a picture
STEPS = 8000  # to which a place in a figure is rounded, across its width and its height


def inline_svg(figure: Figure, key: str, description: str, views: Sequence[View] = ()) -> Markup:
    """Text and lines stay vectors. Meshes and clouds of markers become pictures, which keeps the page small.

    `key` sets the figure's ids apart from those of the others in the page.
    """
    for view in views:
        for collection in view.axes.collections:
            collection.set_rasterized(True)
    for axes in figure.axes:
        for line in axes.lines:
            line.set_rasterized(line.get_linestyle() == "None" and np.size(line.get_xdata()) > MOST_MARKERS)
    written = io.StringIO()
    no_metadata = dict.fromkeys(["Creator", "Date", "Format", "Type"])
    with rc_context({"svg.hashsalt": key}):
        figure.savefig(written, format="svg", dpi=DOTS_PER_INCH, metadata=no_metadata)
    head, _, body = written.getvalue().partition("<svg")[2].partition(">")
    body = re.sub(r"<style.*?</style>|<!--.*?-->", "", body, flags=re.DOTALL)
    body = re.sub(r"<(?:g|path) [^>]*>", lambda tag: _compact(tag[0]), re.sub(r">\s+<", "><", body))
    box = head.partition('viewBox="')[2].partition('"')[0]
    return Markup(f'<svg id="{key}" viewBox="{box}" role="img" aria-label="{escape(description)}">{body}')


def _compact(tag: str) -> str:
    """Groups lose their ids, which would repeat from figure to figure, and paths their needless digits."""
    if tag.startswith("<g"):
        return re.sub(r' id="[^"]*"', "", tag)
    return re.sub(r'(?<= d=")[^"]*', lambda path: re.sub(r"(?<=\.\d\d)\d+|\s+(?=[A-Za-z])", "", path[0]), tag)


def _packed(values: Any, kind: str) -> str:
    return base64.b64encode(np.ascontiguousarray(values, kind).tobytes()).decode()


def view_data(view: View) -> dict[str, Any]:
    """A view's frame and polygons, in STEPS from the figure's top left corner."""

    def steps(fractions: Any) -> Any:
        return np.rint(STEPS * (fractions * [1, -1] + [0, 1])).clip(-32767, 32767)

    to_figure = view.axes.transData + view.axes.figure.transFigure.inverted()
    (left, bottom), (right, top) = steps(view.axes.get_position().get_points()).tolist()
    return {
        "frame": [left, top, right, bottom],
        "corners": view.polygons.shape[1],
        "polygons": _packed(steps(to_figure.transform(view.polygons.reshape(-1, 2))), "<i2"),
        "elements": _packed(view.elements, "<i4"),
    }


def element_data(section: Section, design_life: float) -> dict[str, Any]:
    """What the pointer shows of each element."""
    field, structure = element_field(section, design_life), section.structure
    return {
        "layers": [[layer_name(layer.name, layer.part), layer.material] for layer in structure.mesh.layers],
        "modes": [group.mode for group in structure.groups],
        "shades": [[shade.colour, STATES[shade.state]] for shade in SHADES],
        "layer": structure.mesh.layer.tolist(),
        "group": field.group.tolist(),
        "shade": shade_numbers(field).tolist(),
        "life": " ".join(map(years, field.life_years.tolist())),
        "damage": " ".join(map(years, field.damage.tolist())),
    }
