"""The report's figures by name."""

from collections.abc import Callable, Sequence

from matplotlib.figure import Figure

from bladefatigue.common.errors import InputError, suggest
from bladefatigue.report.hotspots import Sheets, draw_bins, draw_cycles, draw_history
from bladefatigue.report.sections import Drawing, draw_to_scale, draw_unrolled
from bladefatigue.report.span import draw_span
from bladefatigue.report.style import styled
from bladefatigue.results import ResultData
from bladefatigue.review.explain import Spot, all_spots, governing_spot

OF_A_SECTION: dict[str, Callable[[Sequence[Spot]], Drawing]] = {"section": draw_to_scale, "unrolled": draw_unrolled}
OF_A_SPOT: dict[str, Callable[[Spot, Sheets], Figure]] = {
    "bins": draw_bins,
    "cycles": draw_cycles,
    "history": draw_history,
}


def spot_figures(spot: Spot) -> list[str]:
    """The names of the figures that can be drawn of a spot."""
    return list(OF_A_SPOT) if spot.stored else ["bins"]


def figure(
    results: ResultData, name: str, *, section: str | None = None, material: str | None = None, mode: str | None = None
) -> Figure:
    """One of the report's figures: span, section, unrolled, bins, cycles or history.

    All but `span` show the hot spot with the shortest life, or its section, among those that the keywords leave.
    """
    if name not in (names := ["span", *OF_A_SECTION, *OF_A_SPOT]):
        raise InputError(f"There is no figure '{name}'. {suggest(name, names)}")
    spots = all_spots(results)
    spot = governing_spot(spots, section, material, mode)
    if name in OF_A_SPOT and name not in spot_figures(spot):
        raise InputError(f"Reweighted results have no figure '{name}'. Draw it from the results of a run.")
    with styled():
        if name in OF_A_SECTION:
            return OF_A_SECTION[name]([other for other in spots if other.section is spot.section]).figure
        return OF_A_SPOT[name](spot, Sheets()) if name in OF_A_SPOT else draw_span(results)
