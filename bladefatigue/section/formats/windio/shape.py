"""The outer shape of a windIO blade: its length, and the outline and twist at any fraction of it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import Note, assumption, warning
from bladefatigue.section.blend import at_arc_fractions, blend
from bladefatigue.section.formats.windio.entry import Curve, Entry, rising_fractions
from bladefatigue.section.geometry import Outline

_SAME_DIAMETER = 0.01  # files round their rotor's diameter, or leave the cone out of it
_TWIST_LIMIT = 90.0  # degrees; radians and degrees mixed up give more


@dataclass(frozen=True, eq=False)
class Shape:
    length: float  # m, along the curved reference axis
    axis: Curve  # x, y and z of the reference axis in m
    chord: Curve
    twist: Curve  # degrees
    nose_offset: Curve  # from the leading edge to the reference axis: in chords (version 1) or in m (version 2)
    offset_in_chords: bool
    normal_offset: Curve | None  # m, of the chord line towards the suction side
    airfoils: Curve  # x/c and y/c against relative thickness, or against the span fraction
    scaling: tuple[Note, ...]  # says so if the axis was scaled to the rotor's diameter
    thickness: Curve | None  # relative thickness along the span; None where the airfoils go by span fraction

    def chord_line(self, fraction: float) -> tuple[float, float]:
        """The y of the leading edge, and the chord."""
        chord = self.chord.at(fraction)
        return -self.nose_offset.at(fraction) * (chord if self.offset_in_chords else 1.0), chord

    def outline(self, fraction: float) -> Outline:
        leading_edge, chord = self.chord_line(fraction)
        at = self.thickness.at(fraction) if self.thickness else fraction
        along, across = blend(self.airfoils.grid, self.airfoils.values, at).T
        shift = self.normal_offset.or_zero(fraction) if self.normal_offset else 0.0
        # The airfoil's X and Y swap places: a mirror, since their third axis points to the root.
        return Outline(np.column_stack([shift + chord * across, leading_edge + chord * along]), leading_edge, chord)

    def notes(self, fraction: float) -> list[Note]:
        if self.thickness is None:
            return []
        wanted = self.thickness.at(fraction)
        taken = float(np.clip(wanted, self.airfoils.grid[0], self.airfoils.grid[-1]))
        if abs(taken - wanted) < 0.01 * taken:
            return []
        return [
            warning(
                f"rthick is {wanted:.3g}, but the nearest airfoil has {taken:.3g}, and is taken as it is.", "rthick"
            )
        ]


def _axis_points(axis: Entry) -> Floats:
    return np.array([axis[key].whole_curve().sample(np.linspace(0, 1, 501)) for key in "xyz"])


def shapes_not_used(blade: Entry) -> Iterator[Note]:
    """Second descriptions of the blade's shape that a file may hold."""
    if surface := blade.find("outer_shape", "surface"):
        yield assumption(f"{surface.place}: the lofted surface is not used. Outlines are blended from the airfoils.")
    outer, inner = (blade.find(part, "reference_axis") for part in ("outer_shape_bem", "internal_structure_2d_fem"))
    if outer and inner and not np.allclose(_axis_points(outer), _axis_points(inner), atol=0.01):
        yield warning(f"{inner.place}: this axis differs from that of outer_shape_bem, which is the one used.")


def _length(points: Floats) -> float:
    return float(np.linalg.norm(np.diff(points), axis=0).sum())


def _scaled_axis(top: Entry, axis: Entry, version: int) -> tuple[Floats, tuple[Note, ...]]:
    """The axis with z scaled to `assembly.rotor_diameter`, as in WISDEM's `ComputeHighLevelBladeProperties`.

    z is multiplied by the stated diameter over 2 (z at the tip + hub radius) cos(cone). Nothing else is scaled.
    """
    points = _axis_points(axis)
    if _length(points) <= 0:
        raise axis.error("the reference axis has no length. Give x, y and z in metres.")
    stated = top.find("assembly", "rotor_diameter")
    if stated is None or stated.number() <= 0 or points[2, -1] <= 0:
        return points, ()
    hub, cone = (top.find("components", "hub", key) for key in ("diameter", "cone_angle"))
    angle = (cone.number() if version == 1 else np.radians(cone.number())) if cone else 0.0
    own = (2 * points[2, -1] + (hub.number() if hub else 0.0)) * np.cos(angle)
    factor = stated.number() / own if own > 0 else 1.0
    if abs(factor - 1) <= _SAME_DIAMETER or (hub is None and 1 < factor < 1.1):  # an unstated hub explains the rest
        return points, ()
    scaled = points * np.array([[1.0], [1.0], [factor]])
    text = (
        f"{stated.place}: the rotor's diameter is {stated.number():.5g} m, but the blade's axis and the hub give "
        f"{own:.5g} m. As in WISDEM, the blade is scaled from {_length(points):.5g} m to {_length(scaled):.5g} m in "
        "length, with its chords and layup unchanged. To keep the axis as written, set rotor_diameter to 0."
    )
    return scaled, (warning(text),)


def _coordinates(airfoil: Entry) -> Floats:
    entry = airfoil["coordinates"]
    x = entry["x"].numbers()
    y = entry["y"].numbers(len(x))
    if len(x) < 5 or np.abs([x.min(), x.max() - 1, x[0] - 1, x[-1] - 1]).max() > 0.02 or not 0 < np.ptp(y) < 2:
        raise entry.error(
            "these points are no airfoil of unit chord. List five or more, from the trailing edge at x = 1 round "
            "the nose at x = 0 and back."
        )
    return at_arc_fractions(np.column_stack([x, y]))


def _placed(outer: Entry, version: int) -> tuple[list[Entry], Floats | None]:
    """The entries that name the airfoils from root to tip, and their span fractions if all have one."""
    if version == 1:
        position = outer["airfoil_position"]
        labels, grid = position["labels"].items(), position.grid()
        if len(labels) != len(grid):
            raise position.error(f"there are {len(labels)} labels for {len(grid)} grid points. Give one for each.")
        return labels, grid
    items = outer["airfoils"].items()
    if not items:
        raise outer["airfoils"].error("the list is empty. Name the airfoils along the span.")
    names = [item["name"] for item in items]
    if "rthick" in outer and not all("spanwise_position" in item for item in items):
        return names, None
    grid = np.array([item["spanwise_position"].number() for item in items])
    return names, rising_fractions(grid, outer["airfoils"])


def _airfoils(top: Entry, outer: Entry, version: int) -> tuple[Curve, Curve | None]:
    """Blends by relative thickness, as windIO 2 asks and WISDEM does, if each thickness has one shape."""
    library = top.named("airfoils")
    labels, grid = _placed(outer, version)
    used = [library[label.choice(library, "airfoil")] for label in labels]
    shapes = np.array([_coordinates(airfoil) for airfoil in used])
    stated = [airfoil.find("rthick") or airfoil.find("relative_thickness") for airfoil in used]
    thickness = np.array([e.number() if e else np.ptp(xy[:, 1]) for e, xy in zip(stated, shapes, strict=True)])
    distinct, first, group = np.unique(thickness.round(6), return_index=True, return_inverse=True)
    if len(distinct) > 1 and np.allclose(shapes, shapes[first][group], atol=1e-4):
        if "rthick" in outer:
            return Curve(distinct, shapes[first]), outer["rthick"].whole_curve()
        if grid is not None and np.all(np.diff(thickness) <= 0):
            return Curve(distinct, shapes[first]), Curve(grid, thickness)
    if grid is not None:
        return Curve(grid, shapes), None
    if not np.allclose(shapes, shapes[0], atol=1e-4):
        raise outer["airfoils"].error("two airfoils have the same rthick. Give each airfoil its spanwise_position.")
    return Curve(np.array([0.0, 1.0]), shapes[[0, 0]]), None


def read_shape(top: Entry, blade: Entry, version: int) -> Shape:
    outer = blade["outer_shape_bem" if version == 1 else "outer_shape"]
    chord = outer["chord"].whole_curve()
    if np.any(chord.values[:-1] <= 0) or chord.values[-1] < 0:
        raise outer["chord"].error("the chord must be above zero. Correct the values.")
    twist = outer["twist"].whole_curve(np.degrees(1.0) if version == 1 else 1.0)
    if np.abs(twist.values).max() > _TWIST_LIMIT:
        raise outer["twist"].error(
            f"the twist reaches {np.abs(twist.values).max():.0f} degrees. "
            "Write it in radians in a version 1 file, and in degrees in a version 2 file."
        )
    normal_offset = outer.find("section_offset_x")
    axis, scaling = _scaled_axis(top, (outer if version == 1 else blade)["reference_axis"], version)
    airfoils, thickness = _airfoils(top, outer, version)
    return Shape(
        _length(axis),
        Curve(np.linspace(0, 1, 501), axis.T),
        chord,
        twist,
        outer["pitch_axis" if version == 1 else "section_offset_y"].whole_curve(),
        version == 1,
        normal_offset.curve() if normal_offset else None,
        airfoils,
        scaling,
        thickness,
    )
