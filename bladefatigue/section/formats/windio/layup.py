"""The layers and webs of a windIO blade at one station."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import product

import numpy as np

from bladefatigue.common.errors import Note, assumption, warning
from bladefatigue.section.formats.windio.entry import GRID_TOLERANCE, Entry
from bladefatigue.section.formats.windio.placement import END, MIDDLE, START, Anchors, OffGrid, Rules, Site
from bladefatigue.section.geometry import Layer, Web
from bladefatigue.section.material import Material

THINNEST = 1e-5  # m: less is the tail of an interpolated taper
NARROWEST = 1e-4  # m
_ROUND_OFF = 1e-9  # m
_STALE = 0.015  # of the perimeter, between a rule and the values stored beside it
_LEAST_WRAP_GAP = 0.1  # of the perimeter: edges that cross by less belong to a layer squeezed out
_WEAKEST_LAMINATE = 5e9  # Pa: coatings and cores have a lower modulus

_WEB_KEYS = {"name", "description", START, END, "start_nd_grid", "end_nd_grid", "anchors"}
_WEB_KEYS |= {"rotation", "offset_y_pa", "offset_plane"}
_LAYER_KEYS = _WEB_KEYS | {"material", "thickness", "n_plies", "fiber_orientation", "web", "width", "side", MIDDLE}
_STRUCTURE_KEYS = {"layers", "webs", "anchors", "reference_axis", "root", "joint", "elastic_properties"}


@dataclass(frozen=True)
class Structure:
    version: int
    entry: Entry
    layers: Mapping[str, Entry]
    webs: Mapping[str, Entry]
    materials: Mapping[str, Entry]

    def material(self, layer: Entry) -> str:
        return layer["material"].choice(self.materials, "material")

    def ply_thickness(self, layer: Entry) -> float | None:
        stated = self.materials[self.material(layer)].find("ply_t")
        return (stated.number() or None) if stated else None

    def _parts(self) -> list[Entry]:
        return [*self.layers.values(), *self.webs.values(), *self.entry.named("anchors").values()]

    def steps(self) -> list[float]:
        """The fractions of the span at which a layer or web may start or end."""
        parts = self._parts()
        found = [part[key].number() for part in parts for key in ("start_nd_grid", "end_nd_grid") if key in part]
        found += [float(end) for part in parts for curve in part.curves() for end in curve.grid[[0, -1]]]
        for part, key in product(parts, ("thickness", "n_plies", "width")):
            for curve in part[key].curves() if key in part else ():
                present = curve.values > _ROUND_OFF
                changes = np.flatnonzero(present[:-1] != present[1:])
                found += curve.grid[changes + present[changes]].tolist()
        return found

    def kinks(self) -> list[float]:
        """The fractions of the span at which a layer's or web's tables have a row."""
        return np.unique(np.concatenate([curve.grid for part in self._parts() for curve in part.curves()])).tolist()

    def not_modelled(self) -> Iterator[Note]:
        parts = [(self.entry, _STRUCTURE_KEYS)]
        parts += [(web, _WEB_KEYS) for web in self.webs.values()]
        parts += [(layer, _LAYER_KEYS) for layer in self.layers.values()]
        for entry, known in parts:
            for key in entry.other_keys(known):
                yield warning(f"{entry.place.at(key)}: '{key}' is not modelled. The sections are built without it.")
        if (joint := self.entry.find("joint", "position")) and joint.number() > 0:
            yield warning(f"{joint.place}: the joint at {joint.number():g} of the span is not modelled.")
        if "root" in self.entry:
            yield assumption("The root bolts of the windIO file are not modelled: the root is plain laminate.")


def read_structure(top: Entry, blade: Entry, version: int) -> Structure:
    entry = blade["internal_structure_2d_fem" if version == 1 else "structure"]
    if not entry["layers"].items():
        raise entry["layers"].error("the list is empty. A section needs layers.")
    return Structure(version, entry, entry.named("layers"), entry.named("webs"), top.named("materials"))


@dataclass
class Layup:
    """Builds one station's shell and webs, and gathers remarks on the way."""

    structure: Structure
    site: Site
    materials: Mapping[str, Material]
    notes: list[Note] = field(default_factory=list)

    def _positions(self) -> Rules | Anchors:
        if self.structure.version == 1:
            return Rules(self.site, self.structure.layers)
        return Anchors(self.site, self.structure.entry.named("anchors"))

    def _within_span(self, entry: Entry) -> bool:
        start, end = entry.find("start_nd_grid"), entry.find("end_nd_grid")
        first, last = start.number() if start else 0.0, end.number() if end else 1.0
        return first - GRID_TOLERANCE <= self.site.fraction <= last + GRID_TOLERANCE

    def _thickness(self, layer: Entry) -> float:
        if "thickness" in layer or "n_plies" not in layer:
            entry, scale = layer["thickness"], 1.0
        else:
            entry, scale = layer["n_plies"], self.structure.materials[self.structure.material(layer)]["ply_t"].number()
        if isinstance(values := entry["values"].value, list) and any(isinstance(v, list | dict) for v in values):
            raise entry.error(
                "a thickness that varies round the section is not modelled. Split the layer into strips, each with "
                "one thickness at a station."
            )
        curve = entry.curve(scale)
        if curve.values.min() < -THINNEST:
            raise entry.error("a thickness is negative. Correct it.")
        return curve.or_zero(self.site.fraction) if self._within_span(layer) else 0.0

    def _ply(self, name: str, entry: Entry) -> Layer | None:
        """The layer without its position, or None where it has no thickness."""
        thickness = self._thickness(entry)
        if thickness < THINNEST:
            if thickness > _ROUND_OFF:
                self.notes.append(assumption(f"'{name}' is thinner than {THINNEST * 1e3:g} mm here, and is left out."))
            return None
        angle = 0.0
        if orientation := entry.find("fiber_orientation"):
            angle = orientation.curve(np.degrees(1.0) if self.structure.version == 1 else 1.0).at(self.site.fraction)
        return Layer(name, self.materials[self.structure.material(entry)], thickness, angle)

    def _off_grid(self, name: str) -> None:
        self.notes.append(
            warning(f"'{name}' has a thickness here, but its position's grid stops short. It is left out.")
        )

    def _compare_stored(self, name: str, entry: Entry, arcs: tuple[float, float]) -> None:
        for key, arc in zip((START, END), arcs, strict=True):
            if entry.find(key, "values"):
                apart = abs((self.site.value(entry[key], hold=True) - arc + 0.5) % 1 - 0.5)
                if apart > _STALE:
                    self.notes.append(
                        warning(f"'{name}' is placed by its rule, {apart:.1%} of the perimeter from its {key}.")
                    )

    def _compare_width(self, name: str, width: Entry, stretches: list[tuple[float, float]]) -> None:
        """A width that was edited alone, or the 0 and 1 that windIO's converter puts in for missing arc values."""
        perimeter, stated = self.site.perimeter, self.site.value(width)
        found = perimeter.length * sum(end - start for start, end in stretches)
        if stretches == [(0.0, 1.0)] and stated < found / 2:
            raise width.error(
                f"'{name}' is {stated:.3g} m wide, but its arc values run all round. Replace these dummies with real "
                "values, or use the version 1 file from which this one was converted."
            )
        at_tail = any(start == 0 or end == 1 for start, end in stretches)  # some measure from the flat's corner
        if abs(found - stated) > 0.1 * stated + (_STALE + at_tail * perimeter.corner) * perimeter.length:
            self.notes.append(
                warning(
                    f"'{name}' is {found:.3g} m wide by its arc values, which count, but its width is {stated:.3g} m."
                )
            )

    def _stretches(self, name: str, start: float, end: float) -> list[tuple[float, float]]:
        """The parts of 0 to 1 that a layer covers: two if it wraps round the trailing edge."""
        perimeter = self.site.perimeter
        if end < perimeter.nose < start and start - end > _LEAST_WRAP_GAP:
            end += 1
        if (start - end) * perimeter.length > NARROWEST:
            self.notes.append(warning(f"'{name}' ends at {end:.4f}, before its start at {start:.4f}. It is left out."))
        if end - start >= 1:
            return [(0.0, 1.0)]
        start, end = start - start // 1, end - start // 1
        parts = [(start, min(end, 1.0)), (0.0, end - 1)]
        return [(low, high) for low, high in parts if (high - low) * perimeter.length > NARROWEST]

    def _placed(self, ply: Layer, stretches: list[tuple[float, float]]) -> Iterator[Layer]:
        """windIO turns fibres towards the leading edge on both sides, so the angle changes sign at the nose."""
        if not ply.angle:
            if stretches:
                arc = (stretches[0][0], stretches[-1][1])
                yield replace(ply, arc=None if arc == (0.0, 1.0) else arc)
            return
        nose = self.site.perimeter.nose
        for start, end in stretches:
            for low, high, sign in ((start, min(end, nose), 1), (max(start, nose), end, -1)):
                if (high - low) * self.site.perimeter.length > NARROWEST:
                    yield replace(ply, angle=sign * ply.angle, arc=(low, high))

    def shell(self) -> tuple[Layer, ...]:
        positions = self._positions()
        layers: list[Layer] = []
        covered = []
        for name, entry in self.structure.layers.items():
            if "web" in entry or (ply := self._ply(name, entry)) is None:
                continue
            try:
                arcs = positions.layer(entry)
            except OffGrid:
                self._off_grid(name)
                continue
            self._compare_stored(name, entry, arcs)
            stretches = self._stretches(name, *arcs)
            if isinstance(positions, Anchors) and (width := positions.stated_width(entry)):
                self._compare_width(name, width, stretches)
            layers += self._placed(ply, stretches)
            if ply.material.E1 > _WEAKEST_LAMINATE:
                covered += stretches
        if not layers:
            raise self.structure.entry["layers"].error(
                f"no shell layer has a thickness at {self.site.fraction:.4g} of the span. Choose another station."
            )
        self._check_covered(covered)
        return tuple(layers)

    def _check_covered(self, stretches: list[tuple[float, float]]) -> None:
        reached, gaps = 0.0, []
        for start, end in [*sorted(stretches), (1.0, 1.0)]:
            if (start - reached) * self.site.perimeter.length > NARROWEST:
                gaps.append(f"{reached:.3f} to {start:.3f}")
            reached = max(reached, end)
        if stretches and gaps:
            self.notes.append(
                warning(
                    f"no laminate covers the arc from {' and from '.join(gaps)}. The file is taken as written, so "
                    "only coating or core, if anything, closes the section there."
                )
            )

    def _check_full_height(self, layer: Entry, web: Entry) -> None:
        if self.structure.version == 2 and START in layer and END in layer:
            anchors = {**self.structure.entry.named("anchors"), **web.named("anchors")}
            if not np.allclose(sorted(Anchors(self.site, anchors).layer(layer)), (0, 1), atol=1e-3):
                raise layer.error("a layer over part of a web's height is not modelled. Run it from 0 to 1.")

    def webs(self) -> tuple[Web, ...]:
        plies: dict[str, list[Layer]] = {name: [] for name in self.structure.webs}
        for name, entry in self.structure.layers.items():
            if "web" in entry:
                web = entry["web"].choice(plies, "web")
                if self._within_span(self.structure.webs[web]) and (ply := self._ply(name, entry)):
                    try:
                        self._check_full_height(entry, self.structure.webs[web])
                        plies[web].append(ply)
                    except OffGrid:
                        self._off_grid(name)
        return tuple(filter(None, (self._web(name, tuple(layers)) for name, layers in plies.items() if layers)))

    def _web(self, name: str, layers: tuple[Layer, ...]) -> Web | None:
        entry = self.structure.webs[name]
        try:
            arcs = self._positions().web(entry)
        except OffGrid:
            self._off_grid(name)
            return None
        self._compare_stored(name, entry, arcs)
        if any(layer.angle for layer in layers):
            self.notes.append(
                assumption(f"windIO gives fibre angles in a web no sense. Those of '{name}' keep their sign.")
            )
        return Web(name, layers, arc=(min(arcs), max(arcs)))
