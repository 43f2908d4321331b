"""The layers, webs and bonds of a windIO blade at one station."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from bladefatigue.common.errors import Note, assumption, warning
from bladefatigue.section.formats.windio.bonds import web_feet
from bladefatigue.section.formats.windio.entry import GRID_TOLERANCE, Entry
from bladefatigue.section.formats.windio.parts import END, START
from bladefatigue.section.formats.windio.placement import OffGrid, Positions
from bladefatigue.section.formats.windio.structure import NARROWEST, ROUND_OFF, THINNEST, Structure
from bladefatigue.section.geometry import Layer, Web
from bladefatigue.section.material import Material

_LEAST_WRAP_GAP = 0.1  # of the perimeter: edges that cross by less belong to a layer squeezed out
_WEAKEST_LAMINATE = 5e9  # Pa: coatings and cores have a lower modulus


@dataclass
class Layup:
    """Builds one station's shell and webs, and gathers remarks on the way."""

    structure: Structure
    positions: Positions
    materials: Mapping[str, Material]
    notes: list[Note] = field(default_factory=list)

    def _within_span(self, entry: Entry) -> bool:
        start, end = entry.find("start_nd_grid"), entry.find("end_nd_grid")
        first, last = start.number() if start else 0.0, end.number() if end else 1.0
        return first - GRID_TOLERANCE <= self.positions.fraction <= last + GRID_TOLERANCE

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
        return curve.or_zero(self.positions.fraction) if self._within_span(layer) else 0.0

    def _ply(self, name: str, entry: Entry) -> Layer | None:
        """The layer without its position, or None where it has no thickness."""
        thickness = self._thickness(entry)
        if thickness < THINNEST:
            if thickness > ROUND_OFF:
                text = f"'{name}' is thinner than {THINNEST * 1e3:g} mm here, and is left out."
                self.notes.append(assumption(text, "thin layers"))
            return None
        angle = 0.0
        if orientation := entry.find("fiber_orientation"):
            angle = orientation.curve(np.degrees(1.0) if self.structure.version == 1 else 1.0).at(
                self.positions.fraction
            )
        return Layer(name, self.materials[self.structure.material(entry)], thickness, angle)

    def _off_grid(self, name: str) -> None:
        self.notes.append(
            warning(
                f"'{name}' has a thickness here, but its position's grid stops short. It is left out.", "windIO grids"
            )
        )

    def _stretches(self, name: str, start: float, end: float) -> list[tuple[float, float]]:
        """The parts of 0 to 1 that a layer covers: two if it wraps round the trailing edge."""
        perimeter = self.positions.perimeter
        if end < perimeter.nose < start and start - end > _LEAST_WRAP_GAP:
            end += 1
        if (start - end) * perimeter.length > NARROWEST:
            text = f"'{name}' ends at {end:.4f}, before its start at {start:.4f}. It is left out."
            self.notes.append(warning(text, "crossed edges"))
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
        nose = self.positions.perimeter.nose
        for start, end in stretches:
            for low, high, sign in ((start, min(end, nose), 1), (max(start, nose), end, -1)):
                if (high - low) * self.positions.perimeter.length > NARROWEST:
                    yield replace(ply, angle=sign * ply.angle, arc=(low, high))

    def shell(self) -> tuple[Layer, ...]:
        layers: list[Layer] = []
        covered = []
        for name, entry in self.structure.layers.items():
            if "web" in entry or (ply := self._ply(name, entry)) is None:
                continue
            try:
                arcs = self.positions.edges(self.structure.parts.of(entry))
            except OffGrid:
                self._off_grid(name)
                continue
            stretches = self._stretches(name, *arcs)
            layers += self._placed(ply, stretches)
            if ply.material.E1 > _WEAKEST_LAMINATE:
                covered += stretches
        if not layers:
            raise self.structure.entry["layers"].error(
                f"no shell layer has a thickness at {self.positions.fraction:.4g} of the span. Choose another station."
            )
        self._check_covered(covered)
        return tuple(layers)

    def _check_covered(self, stretches: list[tuple[float, float]]) -> None:
        reached, gaps = 0.0, []
        for start, end in [*sorted(stretches), (1.0, 1.0)]:
            if (start - reached) * self.positions.perimeter.length > NARROWEST:
                gaps.append(f"{reached:.3f} to {start:.3f}")
            reached = max(reached, end)
        if stretches and gaps:
            self.notes.append(
                warning(
                    f"no laminate covers the arc from {' and from '.join(gaps)}. The file is taken as written, so "
                    "only coating or core, if anything, closes the section there.",
                    "open laminate",
                )
            )

    def _check_full_height(self, layer: Entry, web: str) -> None:
        if self.structure.version == 2 and START in layer and END in layer:
            parts = self.structure.web_parts[web]
            if not np.allclose(sorted(replace(self.positions, parts=parts).edges(parts.of(layer))), (0, 1), atol=1e-3):
                raise layer.error("a layer over part of a web's height is not modelled. Run it from 0 to 1.")

    def webs(self) -> tuple[Web, ...]:
        plies: dict[str, list[Layer]] = {name: [] for name in self.structure.webs}
        for name, entry in self.structure.layers.items():
            if "web" in entry:
                web = entry["web"].choice(plies, "web")
                if self._within_span(self.structure.webs[web]) and (ply := self._ply(name, entry)):
                    try:
                        self._check_full_height(entry, web)
                        plies[web].append(ply)
                    except OffGrid:
                        self._off_grid(name)
        return tuple(filter(None, (self._web(name, tuple(layers)) for name, layers in plies.items() if layers)))

    def _web(self, name: str, layers: tuple[Layer, ...]) -> Web | None:
        entry = self.structure.webs[name]
        try:
            arcs = self.positions.edges(self.structure.parts.of(entry, is_web=True))
        except OffGrid:
            self._off_grid(name)
            return None
        if any(layer.angle for layer in layers):
            self.notes.append(
                assumption(f"windIO gives fibre angles in a web no sense. Those of '{name}' keep their sign.")
            )
        ends = min(arcs), max(arcs)
        return Web(name, layers, arc=ends, feet=web_feet(self.structure, entry, ends, self.positions, self.materials))
