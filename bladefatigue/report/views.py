"""What the figures and the page show of each section, worked out once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from bladefatigue.results import ResultData
from bladefatigue.results.groups import assessed_points
from bladefatigue.results.lives import Life, governing
from bladefatigue.results.places import Field, element_field
from bladefatigue.results.records import Section
from bladefatigue.review.explain import Spot, all_spots, governing_spot


@dataclass(frozen=True, eq=False)
class SectionView:
    """A section with its hot spots. It has none if nothing in it is assessed."""

    number: int  # from 1, in the job's order
    section: Section
    spots: Sequence[Spot]
    design_life: float  # s

    @cached_property
    def field(self) -> Field:
        return element_field(self.section, self.design_life)

    @cached_property
    def worst(self) -> Spot | None:
        return governing_spot(self.spots) if self.spots else None

    @property
    def assessed_places(self) -> int:
        return len(set(self.section.structure.points.place[assessed_points(self.section)].tolist()))

    @property
    def life(self) -> Life | None:
        """The shortest, with the worst of each other figure."""
        return governing([spot.life for spot in self.spots]) if self.spots else None


def section_views(results: ResultData) -> list[SectionView]:
    spots: dict[str, list[Spot]] = {name: [] for name in results.sections}
    for spot in all_spots(results):
        spots[spot.section.name].append(spot)
    design_life = results.run.lifetime.design_life
    return [SectionView(n, one, spots[one.name], design_life) for n, one in enumerate(results.sections.values(), 1)]


def spots_of(views: Sequence[SectionView]) -> list[Spot]:
    return [spot for view in views for spot in view.spots]


def worst_along_span(views: Sequence[SectionView], by_mode: bool) -> list[Spot]:
    """The hot spot with the shortest life of each material, or of each material and mode. The shortest come first."""
    worst: dict[tuple[str, str], Spot] = {}
    for spot in sorted(spots_of(views), key=lambda spot: spot.life.rank):
        worst.setdefault((spot.group.material, spot.group.mode * by_mode), spot)
    return list(worst.values())


def lives_by_material(views: Sequence[SectionView]) -> list[Life]:
    """One for each section and material, in its governing mode."""
    lives: dict[tuple[str, str], list[Life]] = {}
    for spot in spots_of(views):
        lives.setdefault((spot.section.name, spot.group.material), []).append(spot.life)
    return [governing(own) for own in lives.values()]
