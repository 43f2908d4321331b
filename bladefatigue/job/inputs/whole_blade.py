"""A blade that can be cut at any span, whether it comes from a windIO file or is written in the job."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import Note
from bladefatigue.common.yamlfile import Place
from bladefatigue.job.inputs.sections import SectionDefinition
from bladefatigue.section.material import Material
from bladefatigue.section.solver import SectionModel


@dataclass(frozen=True)
class BladeLayer:
    """A layer along the whole blade. `name` and `web` are those of its Layer and Web in each section."""

    name: str
    web: str | None  # None in the shell
    materials: tuple[str, ...]  # one, unless a written blade changes it by `steps`
    ply_thickness: float | None  # m, where the blade file gives it
    place: Place  # where the layer is written, in the job or in the windIO file


class BladeDescription(Protocol):
    """What a windIO file and a written blade each tell. The names mean what they do in `Blade`."""

    @property
    def length(self) -> float | None: ...

    @property
    def reach(self) -> tuple[float, float]: ...

    def steps(self) -> list[float]: ...

    def kinks(self) -> list[float]: ...

    def layers(self) -> list[BladeLayer]: ...

    def material_names(self) -> list[str]: ...

    def axis(self, spans: Floats) -> Floats: ...

    def edges(self, span: float) -> tuple[float, float]: ...

    def section(self, name: str, span: float, materials: Mapping[str, Material]) -> SectionDefinition: ...


def station_name(span: float) -> str:
    """Such as `9 m` or `8.999 m`: the span to the millimetre."""
    return f"{round(span, 3):.10g} m"


@dataclass(frozen=True, eq=False)
class Blade:
    """Spans are in metres from the root, along the blade's reference axis."""

    description: BladeDescription
    materials: Mapping[str, Material]
    element_size: float | None = None
    corner_radius: float | None = None
    model: SectionModel = "warping"
    auto: bool = False  # whether the job asks for `stations: auto`
    listed: tuple[str, ...] = ()  # the names of the job's sections that are stations of this blade
    notes: tuple[Note, ...] = ()  # on the blade as a whole

    @property
    def length(self) -> float | None:
        """From root to tip. None for a written blade without the key `length`."""
        return self.description.length

    @property
    def reach(self) -> tuple[float, float]:
        """The first and last span that are described. The last is infinite if no table of a written blade ends."""
        return self.description.reach

    @property
    def steps(self) -> tuple[float, ...]:
        """The spans, rising, at which the section jumps: a layer or web starts or ends, or plies are dropped.

        Cut a millimetre to either side to see both sections.
        """
        return self._within_reach(self.description.steps())

    @property
    def kinks(self) -> tuple[float, ...]:
        """The other spans, rising, at which a table of the layup or the outline has a row. All is smooth between."""
        return tuple(sorted(set(self._within_reach(self.description.kinks())) - set(self.steps)))

    @property
    def layers(self) -> tuple[BladeLayer, ...]:
        """All layers, those of the shell first."""
        return tuple(sorted(self.description.layers(), key=lambda layer: layer.web is not None))

    @property
    def material_names(self) -> tuple[str, ...]:
        """The keys of `materials` that the blade uses anywhere along its span, in layers or bonds."""
        used = {name.casefold() for name in self.description.material_names()}
        return tuple(name for name in self.materials if name.casefold() in used)

    def axis(self, spans: ArrayLike) -> Floats:
        """(spans, 3): the reference axis in BeamDyn's root frame. Upwind prebend is -x, aft sweep +y, the tip +z.

        Each section has its origin on this axis. That of a written blade is straight.
        """
        return self.description.axis(np.atleast_1d(np.asarray(spans, dtype=float)))

    def edges(self, spans: ArrayLike) -> Floats:
        """(spans, 2): y of the leading and the trailing edge in each section's frame. No section is cut for it."""
        return np.array([self.description.edges(span) for span in np.atleast_1d(spans).tolist()]).reshape(-1, 2)

    def cut(self, span: float, name: str | None = None) -> SectionDefinition:
        """The section at `span`, named by `station_name` by default. Raises InputError where there is none."""
        section = self.description.section(name or station_name(span), span, self.materials)
        return replace(section, element_size=self.element_size, corner_radius=self.corner_radius, model=self.model)

    def _within_reach(self, spans: list[float]) -> tuple[float, ...]:
        first, last = self.reach
        return tuple(sorted({round(span, 6) for span in spans if first + 1e-4 < span < last - 1e-4}))
