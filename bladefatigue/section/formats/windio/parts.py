"""How a windIO file places its layers and webs round the outline, with both versions in one form.

A position may be given by a rule (a plane, a width, a tie to another position), by stored arc values, or by both.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from bladefatigue.section.formats.windio.entry import Curve, Entry

START, END, MIDDLE = "start_nd_arc", "end_nd_arc", "midpoint_nd_arc"
HANDLES = (START, END, MIDDLE)
LANDMARKS = ("TE", "LE", "TE_SS", "TE_PS")
_SIDES = ("suction", "pressure")
_PLANE_KINDS = ("plane_type1", "plane_type2", "intersection_type1", "intersection_type2")  # schema, and guide
_NO_ROTATION = Curve(np.array([0.0, 1.0]), np.zeros(2))


@dataclass(frozen=True)
class Tie:
    """A position taken from a landmark or from another part, perhaps at a distance along the outline."""

    name: str
    handle: str
    entry: Entry
    is_landmark: bool = False
    offset: Entry | None = None
    offset_in_metres: bool = True


@dataclass(frozen=True)
class Plane:
    """Lies `sense` times `offset` aft of the reference axis, with its normal turned towards the suction side."""

    offset: Entry
    sides: Mapping[str, str]  # the side on which it gives each handle
    rotation: Curve = _NO_ROTATION  # rad
    flat: bool = False  # the rotation counts from the untwisted blade, and not from the chord
    sense: float = 1.0


@dataclass(eq=False)
class Part:
    """A layer, a web or an anchor."""

    name: str
    entry: Entry
    stored: dict[str, Curve] = field(default_factory=dict)  # by handle
    ties: dict[str, Tie] = field(default_factory=dict)
    plane: Plane | None = None
    width: Entry | None = None
    by_width: tuple[str, ...] = ()  # both edges, about the middle; or one edge, from the other

    def has_rule(self, handle: str) -> bool:
        return handle in self.ties or handle in self.by_width or bool(self.plane and handle in self.plane.sides)

    def has(self, handle: str) -> bool:
        return handle in self.stored or self.has_rule(handle)


def _with_stored(part: Part) -> Part:
    """Adds the stored arcs, but not the plain 0 or 1 that tools write beside a rule which they did not evaluate."""
    for handle in HANDLES:
        if (entry := part.entry.find(handle)) and ("values" in entry or not part.has_rule(handle)):
            curve = entry.curve()
            if part.has_rule(handle) and set(curve.values.tolist()) in ({0.0}, {1.0}):
                continue
            if not -1 <= curve.values.min() <= curve.values.max() <= 2:
                worst = curve.values[np.abs(curve.values).argmax()]
                raise entry.error(f"found the arc position {worst:g}. Write a fraction of the perimeter, from 0 to 1.")
            part.stored[handle] = curve
    return part


@dataclass(frozen=True, eq=False)
class Parts:
    """Reads each part when it is first needed, so that a fault in one that no station uses does no harm."""

    version: int
    named: Mapping[str, Entry]  # what a tie may name: the layers in version 1, the anchors in version 2
    twist: Curve  # degrees
    _read: dict[Entry, Part] = field(default_factory=dict, repr=False)

    def of(self, entry: Entry, is_web: bool = False) -> Part:
        if entry not in self._read:
            part = self._version_1(entry, is_web) if self.version == 1 else self._version_2(entry)
            self._read[entry] = _with_stored(part)
        return self._read[entry]

    def _version_1(self, entry: Entry, is_web: bool) -> Part:
        part = Part(entry["name"].text(), entry)
        has_edges = START in entry and END in entry
        if is_web:
            part.plane = self._plane_1(entry, dict(zip((START, END), _SIDES, strict=True)), has_edges)
            return part
        for handle in HANDLES:
            if fixed := entry.find(handle, "fixed"):
                name = fixed.choice(
                    dict.fromkeys(["TE", "LE", *(self.named if handle != MIDDLE else ())]), "edge or layer"
                )
                own = name in ("TE", "LE")
                part.ties[handle] = Tie(name, handle if own else END if handle == START else START, fixed, own)
        side = entry["side"].choice(_SIDES, "side") if "side" in entry else None
        if "width" in entry:
            part.plane = self._plane_1(entry, {MIDDLE: side}, has_edges) if side else None
            part.width, part.by_width = entry["width"], _by_width_1(part, has_edges)
            part.ties = {handle: tie for handle, tie in part.ties.items() if handle not in part.by_width}
        if not any(key in entry for key in (*HANDLES, "width", "offset_y_pa", "offset_plane")):
            part.ties[START] = Tie("LE" if side == "pressure" else "TE", START, entry, True)
            part.ties[END] = Tie("LE" if side == "suction" else "TE", END, entry, True)
        elif not all(handle in entry or handle in part.by_width for handle in (START, END)):
            raise entry.error(
                "these keys do not place the layer. Give both edges; or a width with one edge, with "
                f"{MIDDLE}, or with side and offset_y_pa."
            )
        return part

    def _plane_1(self, entry: Entry, sides: Mapping[str, str], has_edges: bool) -> Plane | None:
        """The signs are those of WISDEM 3, `Compute_Blade_Internal_Structure_2D_FEM`."""
        if offset := entry.find("offset_plane", "offset"):
            turn = entry["offset_plane"].find("blade_rotation")
            return Plane(offset, sides, _constant(-turn.number() if turn else 0.0), flat=True, sense=-1.0)
        if "offset_y_pa" not in entry or ("rotation" not in entry and has_edges):
            return None
        if fixed := entry.find("rotation", "fixed"):
            fixed.choice(["twist"], "rotation rule")
            return Plane(entry["offset_y_pa"], sides, flat=True)
        if "rotation" not in entry:
            return Plane(entry["offset_y_pa"], sides)
        # WISDEM reads a rotation equal to the twist as a flat plane, but saves it as minus the twist. Files have both.
        rotation = entry["rotation"].curve()
        twist = np.radians(self.twist.sample(rotation.grid))
        is_saved = np.linalg.norm(rotation.values + twist) < 0.25 * np.linalg.norm(twist)
        return Plane(entry["offset_y_pa"], sides, entry["rotation"].curve(1.0 if is_saved else -1.0))

    def _version_2(self, entry: Entry) -> Part:
        part = Part(entry["name"].text() if "name" in entry else "", entry)
        for handle in HANDLES:
            if reference := entry.find(handle, "anchor"):
                part.ties[handle] = self.tie(reference)
        for key in ("offset_arc", "offset_nd_arc"):
            if offset := entry.find(key):
                for handle in _defined(offset, (START,)):
                    part.ties[handle] = self.tie(offset["anchor"], offset, key == "offset_arc")
        if plane := entry.find("plane_intersection"):
            part.plane = _plane_2(plane, "width" in entry)
        if width := entry.find("width"):
            free = tuple(handle for handle in (START, END) if not part.has_rule(handle))
            part.width, part.by_width = width, tuple(h for h in _defined(width, free) if h in free)
            if len(part.by_width) == 2 and not (part.has_rule(MIDDLE) or MIDDLE in entry):
                part.by_width = tuple(handle for handle in free if handle not in entry) or (END,)
                if len(part.by_width) == 2:
                    raise width.error(f"a width alone places nothing. Add a {MIDDLE}, a plane_intersection or an edge.")
        return part

    def tie(self, reference: Entry, offset: Entry | None = None, in_metres: bool = True) -> Tie:
        """From version 2's `anchor: {name, handle}`."""
        name = reference["name"].choice(dict.fromkeys([*LANDMARKS, *self.named]), "anchor")
        handle = reference["handle"].choice(HANDLES, "handle")
        return Tie(name, handle, reference, name not in self.named, offset, in_metres)


def _by_width_1(part: Part, has_edges: bool) -> tuple[str, ...]:
    entry = part.entry
    if part.plane or MIDDLE in part.ties or (MIDDLE in entry and not has_edges):
        return START, END
    for edge, other in ((END, START), (START, END)):
        if other in entry and (edge not in entry or (other in part.ties and edge not in part.ties)):
            return (edge,)
    return (END,) if has_edges and not part.ties and "offset_plane" not in entry else ()


def _constant(value: float) -> Curve:
    return Curve(np.array([0.0, 1.0]), np.full(2, value))


def _defined(rule: Entry, usual: tuple[str, ...]) -> tuple[str, ...]:
    """The handles that a rule of version 2 `defines`: one name or a list of them."""
    if (defines := rule.find("defines")) is None:
        return usual
    if defines.value == "start_end_nd_arc":
        return START, END
    names = defines.items() if isinstance(defines.value, list) else [defines]
    return tuple(dict.fromkeys(name.choice(HANDLES, "handle") for name in names))


def _plane_2(plane: Entry, has_width: bool) -> Plane | None:
    """None for a plane through another curve than the reference axis, which is not evaluated."""
    kind = next(filter(None, map(plane.find, _PLANE_KINDS)), None)
    curve, turn = (kind.find(key) if kind else None for key in ("anchor_curve", "rotation"))
    if "offset" not in plane or (curve and curve.text().lower() != "reference_axis"):
        return None
    side = plane["side"].choice([*_SIDES, "both"], "side")
    if side == "both":
        sides = dict(zip((START, END), _SIDES, strict=True))
    else:
        sides = dict.fromkeys(_defined(plane, (MIDDLE if has_width else START,)), side)
    return Plane(plane["offset"], sides, _constant(np.radians(turn.number()) if turn else 0.0), flat=True)
