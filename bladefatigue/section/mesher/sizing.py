"""Element sizes. Every length is a multiple of the element size, so that halving it refines the whole mesh."""

import numpy as np

from bladefatigue.common import limits
from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import Note, warning
from bladefatigue.section.geometry import Outline
from bladefatigue.section.mesher.errors import MeshError

_ROUND_THE_OUTLINE = 100
_COARSEST = 5  # times the default size
AT_FEATURE = 1 / 20  # of the element size: the length at a corner, a ramp or a web's foot
THICKEST_ROW = 1 / 2  # of the element size, in a core or a bond
THICKEST_PLY_ROW = 1 / 5
_GROWTH = 0.7  # of the length, per distance from a feature, at the default size
# Distance from the end of a web, and the length of its elements there, both in default sizes. They grow slowly at
# first, since the thin faces of a web bend over a short length beside its feet.
_FROM_WEB_END = np.array([(0, 1 / 40), (0.6, 1 / 7), (1.5, 1)]).T


def default_element_size(outline: Outline) -> float:
    """The length of the longest elements: a hundredth of the perimeter."""
    steps = np.diff(outline.points, axis=0, append=outline.points[:1])
    return float(np.hypot(*steps.T).sum() / _ROUND_THE_OUTLINE)


def chosen_size(outline: Outline, element_size: float | None) -> tuple[float, list[Note]]:
    default = default_element_size(outline)
    if element_size is None:
        return default, []
    if not 0 < element_size < np.inf:
        raise MeshError(f"the element size is {element_size:g}. Give a length above 0.")
    if element_size <= _COARSEST * default:
        return element_size, []
    text = f"An element size of {element_size:.3g} m is too coarse for this section, so {_COARSEST * default:.3g} m"
    return _COARSEST * default, [
        warning(f"{text} is used. Check its unit: a bare number is in metres.", "element size")
    ]


def graded(position: Floats, size: Floats) -> Floats:
    """The largest sizes, up to `size`, that change gradually along a line."""
    slope = _GROWTH * position
    forward = np.minimum.accumulate(size - slope) + slope
    return np.minimum(forward, np.minimum.accumulate((size + slope)[::-1])[::-1] - slope)


def element_count(position: Floats, size: Floats) -> Floats:
    """How many elements of the local size lie before each position."""
    return np.append(0, np.cumsum(np.diff(position) * (1 / size[1:] + 1 / size[:-1]) / 2))


def levels_across(length: float, element_size: float, default: float) -> Floats:
    """The nodes, from 0 to 1, of a line that has a corner at each end. `default` is the default element size."""
    position = length * (1 - np.cos(np.linspace(0, np.pi, 501))) / 2
    from_end = np.minimum(position, length - position) / default
    count = element_count(position, element_size * np.interp(from_end, *_FROM_WEB_END))
    check_count(count[-1], element_size)
    return np.interp(subdivided(count[[0, -1]], count[-1:]), count, position / length)


def subdivided(edges: Floats, pieces: Floats) -> Floats:
    """The edges, with each interval cut into its number of equal pieces, rounded up."""
    index = np.append(0, np.cumsum(whole(pieces)))
    return np.interp(np.arange(index[-1] + 1), index, edges)


def whole(pieces: Floats) -> Floats:
    return np.maximum(np.ceil(pieces - 1e-6), 1)


def check_count(elements: float, element_size: float) -> None:
    if not elements <= limits.MESH_ELEMENTS:
        raise MeshError(
            f"an element size of {element_size:.3g} m gives about {elements:.2g} elements or more, and the limit is "
            f"{limits.MESH_ELEMENTS:,}. Raise element_size (mind its unit), or merge plies that lie on one another."
        )
