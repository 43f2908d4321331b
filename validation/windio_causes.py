"""Changes to a published blade that test why its stated stiffness differs from ours. No job ever makes them."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from bladefatigue.common.yamlfile import read_yaml
from bladefatigue.section.formats.windio import WindioBlade
from bladefatigue.section.formats.windio.entry import Curve, Entry
from bladefatigue.section.formats.windio.parts import END, START
from bladefatigue.section.geometry import Geometry, Layer
from bladefatigue.section.perimeter import Perimeter

Change = Callable[[Geometry, WindioBlade, float], Geometry]


def flat_at_dtus_corners(geometry: Geometry, blade: WindioBlade, fraction: float) -> Geometry:
    """IEA 22 MW: closes the section straight between the points from which the file measures its trailing strips."""
    old, anchors = Perimeter(geometry.outline), blade.structure.entry.named("anchors")
    suction, pressure = anchors["te_reinforcement_ss"], anchors["te_reinforcement_ps"]
    first = suction[END].curve().at(fraction) - suction["width"].curve().at(fraction) / old.length
    last = pressure[START].curve().at(fraction) + pressure["width"].curve().at(fraction) / old.length
    kept = np.r_[first, old.arc[(old.arc > first + 1e-3) & (old.arc < last - 1e-3)], last]
    outline = replace(geometry.outline, points=np.column_stack([np.interp(kept, old.arc, x) for x in old.points.T]))
    new = Perimeter(outline)

    def moved(arcs: tuple[float, float] | None) -> tuple[float, ...] | None:
        return arcs and tuple(np.interp(arcs, np.r_[0, kept, 1], new.arc))

    layers, webs = ([replace(p, arc=moved(p.arc)) for p in parts] for parts in (geometry.layers, geometry.webs))
    return Geometry(outline, tuple(layers), tuple(webs))


def linear_blend(geometry: Geometry, blade: WindioBlade, fraction: float) -> Geometry:
    """Blends the two nearest airfoils in proportion to span, as SONATA does (interp_airfoil_position)."""
    shape = blade.shape
    assert shape.thickness is not None
    placed = Entry(*read_yaml(blade.structure.entry.place.file))["components"]["blade"]["outer_shape"]["airfoils"]
    spans = np.array([item["spanwise_position"].number() for item in placed.items()])
    outer = max(int(np.searchsorted(spans, fraction)), 1)
    pair = spans[outer - 1 : outer + 1]  # PCHIP through two points is a straight line
    linear = replace(shape, airfoils=Curve(pair, shape.airfoils.sample(shape.thickness.sample(pair))), thickness=None)
    return replace(geometry, outline=linear.outline(fraction))


def tapered_ends(geometry: Geometry, blade: WindioBlade, fraction: float) -> Geometry:
    """SONATA runs a layer out over 1.2 times its thickness (cutoff_layer). This takes half of that off each end."""
    perimeter = Perimeter(geometry.outline).length

    def shortened(layer: Layer) -> Layer:
        if not layer.arc or layer.material.core:
            return layer
        start, end = layer.arc
        cut = 0.6 * layer.thickness / perimeter
        return replace(layer, arc=(start + cut * (start > 0), end - cut * (end < 1)))

    return replace(geometry, layers=tuple(map(shortened, geometry.layers)))


def closed_skins(geometry: Geometry, blade: WindioBlade, fraction: float) -> Geometry:
    """IEA 15 MW: runs both skins all round."""
    layers = (replace(layer, arc=None) if layer.name.startswith("Shell_skin") else layer for layer in geometry.layers)
    return replace(geometry, layers=tuple(layers))
