"""The layers, webs and bonds that a windIO file lists, along the whole span."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property
from itertools import product

import numpy as np

from bladefatigue.common.errors import InputError, Note, assumption, doubt, warning
from bladefatigue.section.formats.windio.entry import Curve, Entry
from bladefatigue.section.formats.windio.parts import END, MIDDLE, START, Part, Parts

THINNEST = 1e-5  # m: less is the tail of an interpolated taper
NARROWEST = 1e-4  # m
ROUND_OFF = 1e-9  # m

_COMMON_KEYS = {"name", "description", START, END, "start_nd_grid", "end_nd_grid", "anchors"}
_COMMON_KEYS |= {"rotation", "offset_y_pa", "offset_plane"}
_WEB_KEYS = _COMMON_KEYS | {"flanges"}
_LAYER_KEYS = _COMMON_KEYS | {"material", "thickness", "n_plies", "fiber_orientation", "web", "width", "side", MIDDLE}
_ANCHOR_KEYS = {"name", "description", START, END, MIDDLE, "start_nd_grid", "end_nd_grid", "width"}
_ANCHOR_KEYS |= {"offset_arc", "offset_nd_arc", "plane_intersection"}
_STRUCTURE_KEYS = {"layers", "webs", "anchors", "reference_axis", "root", "joint", "elastic_properties"}
_STRUCTURE_KEYS |= {"trailing_edge_adhesive"}


@dataclass(frozen=True, eq=False)
class Structure:
    version: int
    entry: Entry
    layers: Mapping[str, Entry]
    webs: Mapping[str, Entry]
    anchors: Mapping[str, Entry]
    materials: Mapping[str, Entry]
    twist: Curve  # degrees

    @cached_property
    def parts(self) -> Parts:
        return Parts(self.version, self.layers if self.version == 1 else self.anchors, self.twist)

    @cached_property
    def web_parts(self) -> dict[str, Parts]:
        """For positions over each web's height."""
        return {name: Parts(2, {**self.anchors, **web.named("anchors")}, self.twist) for name, web in self.webs.items()}

    def placed_parts(self) -> Iterator[Part]:
        """All that lie round the outline. One with a fault is left out here, and refused where it is used."""
        shell = [layer for layer in self.layers.values() if "web" not in layer]
        for entries, is_web in ((shell, False), (self.webs.values(), True), (self.anchors.values(), False)):
            for entry in entries:
                with suppress(InputError):
                    yield self.parts.of(entry, is_web)

    def material(self, entry: Entry) -> str:
        """The name of the material of a layer or a bond."""
        return entry["material"].choice(self.materials, "material")

    def bonds(self) -> list[Entry]:
        """The entries that name an adhesive."""
        flanges = [flange for web in self.webs.values() if "flanges" in web for flange in web["flanges"].items()]
        edge = self.entry.find("trailing_edge_adhesive")
        return [*([edge] if edge else []), *(flange["bondline"] for flange in flanges)]

    def _entries(self) -> list[Entry]:
        return [*self.layers.values(), *self.webs.values(), *self.anchors.values()]

    def steps(self) -> list[float]:
        """The fractions of the span at which a layer, web or bond may start or end."""
        entries = self._entries()
        found = [one[key].number() for one in entries for key in ("start_nd_grid", "end_nd_grid") if key in one]
        found += [float(end) for one in entries for curve in one.curves() for end in curve.grid[[0, -1]]]
        for entry, key in product([*entries, *self.bonds()], ("thickness", "n_plies", "width")):
            for curve in entry[key].curves() if key in entry else ():
                present = curve.values > ROUND_OFF
                changes = np.flatnonzero(present[:-1] != present[1:])
                found += curve.grid[changes + present[changes]].tolist()
        return found

    def kinks(self) -> list[float]:
        """The fractions of the span at which a table of a layer, web or anchor has a row."""
        return sorted({row for one in self._entries() for curve in one.curves() for row in curve.grid.tolist()})

    def not_modelled(self) -> Iterator[Note]:
        listed = [(self.entry, _STRUCTURE_KEYS), *((web, _WEB_KEYS) for web in self.webs.values())]
        listed += [(layer, _LAYER_KEYS) for layer in self.layers.values()]
        listed += [(anchor, _ANCHOR_KEYS) for anchor in self.anchors.values()]
        for entry, known in listed:
            for key in entry.other_keys(known):
                text = f"{entry.place.at(key)}: '{key}' is not modelled. The sections are built without it."
                meant = get_close_matches(key.lower(), [one for one in known if one not in entry], 1, 0.85)
                yield (
                    doubt("blade_file", f"{text} Did you mean '{meant[0]}'?") if meant else warning(text, "windIO keys")
                )
        for part in self.placed_parts():
            if (plane := part.entry.find("plane_intersection")) and not part.plane:
                yield warning(
                    f"{plane.place}: only a plane with an offset from the reference axis is evaluated. "
                    "The stored arc positions are used."
                )
        if (joint := self.entry.find("joint", "position")) and joint.number() > 0:
            yield warning(f"{joint.place}: the joint at {joint.number():g} of the span is not modelled.")
        if "root" in self.entry:
            yield assumption("The root bolts of the windIO file are not modelled: the root is plain laminate.")


def read_structure(top: Entry, blade: Entry, version: int, twist: Curve) -> Structure:
    entry = blade["internal_structure_2d_fem" if version == 1 else "structure"]
    if not entry["layers"].items():
        raise entry["layers"].error("the list is empty. A section needs layers.")
    named = (entry.named(key) for key in ("layers", "webs", "anchors"))
    return Structure(version, entry, next(named), next(named), next(named), top.named("materials"), twist)
