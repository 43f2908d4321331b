"""The report's figures by name."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from bladefatigue.common.errors import InputError, suggest
from bladefatigue.report.blade import draw_blade
from bladefatigue.report.chart import Chart
from bladefatigue.report.hotspots import draw_bins, draw_cycles, draw_history
from bladefatigue.report.sections import draw_to_scale, draw_unrolled
from bladefatigue.report.span import draw_span
from bladefatigue.report.style import short
from bladefatigue.report.views import SectionView, lives_by_material, section_views, spots_of
from bladefatigue.results import ResultData
from bladefatigue.results.verdict import verdict_of
from bladefatigue.results.wording import finding
from bladefatigue.review.explain import Spot, governing_spot

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _blade_with_verdict(results: ResultData, views: Sequence[SectionView]) -> Chart:
    """Outside the page, the map must tell the verdict itself: an incomplete one may be blue all over."""
    heading = f"{short(results.run.name, 36)}. {verdict_of(results).upper()}: {finding(lives_by_material(views))}"
    return draw_blade(results, views, short(heading, 110)).chart


OF_THE_BLADE: dict[str, Callable[[ResultData, Sequence[SectionView]], Chart]] = {
    "blade": _blade_with_verdict,
    "span": lambda results, views: draw_span(results, lives_by_material(views)),
}
OF_A_SECTION: dict[str, Callable[[SectionView], Chart]] = {"section": draw_to_scale, "unrolled": draw_unrolled}
OF_A_SPOT: dict[str, Callable[[Spot], Chart]] = {"bins": draw_bins, "cycles": draw_cycles, "history": draw_history}
DESCRIPTIONS = {
    "blade": "The blade's two sides in plan, coloured by life",
    "span": "Life along the span, by material",
    "section": "The section to scale, coloured by damage",
    "unrolled": "The section unrolled: position against layer, coloured by damage",
    "bins": "Share of the damage by wind bin and load case",
    "cycles": "The most damaging cycles on the constant-life diagram",
    "history": "A stretch of the history in the most damaging file",
}


def spot_figures(spot: Spot) -> list[str]:
    """The names of the figures that can be drawn of a spot."""
    return list(OF_A_SPOT) if spot.stored else ["bins"]


def figure(
    results: ResultData, name: str, *, section: str | None = None, material: str | None = None, mode: str | None = None
) -> "Figure":
    """One of the report's figures: blade, span, section, unrolled, bins, cycles or history.

    All but `blade` and `span` show the hot spot with the shortest life, or its section, among those that the keywords
    leave.
    """
    from bladefatigue.report.plotting import plot  # slow to import

    if name not in DESCRIPTIONS:
        raise InputError(f"There is no figure '{name}'. {suggest(name, DESCRIPTIONS)}")
    views = section_views(results)
    if name in OF_THE_BLADE:
        return plot(OF_THE_BLADE[name](results, views))
    if name in OF_A_SECTION:
        return plot(OF_A_SECTION[name](_chosen_view(views, section, material, mode)))
    spot = governing_spot(spots_of(views), section, material, mode)
    if name not in spot_figures(spot):
        raise InputError(f"Reweighted results have no figure '{name}'. Draw it from the results of a run.")
    return plot(OF_A_SPOT[name](spot))


def _chosen_view(
    views: Sequence[SectionView], section: str | None, material: str | None, mode: str | None
) -> SectionView:
    """A section in which nothing is assessed can be drawn too."""
    left = [view for view in views if section in (None, view.section.name)]
    if left and not spots_of(left):
        return left[0]
    spot = governing_spot(spots_of(views), section, material, mode)
    return next(view for view in views if view.section is spot.section)
