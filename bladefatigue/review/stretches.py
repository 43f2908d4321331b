"""A whole blade in a few rows: each material's worst station, and the stretches of the span where it fails."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from bladefatigue.results.lives import Life


@dataclass(frozen=True)
class AlongSpan:
    worst: Life  # of one material, at the station where its life is shortest
    failing: tuple[tuple[float, float], ...]  # the first and last span (m) of each run of failing stations

    @property
    def failing_text(self) -> str:
        """Such as "9 to 12.5 m, 30 m"; empty where the material fails nowhere."""
        stretches = (dict.fromkeys(f"{span:.4g}" for span in stretch) for stretch in self.failing)
        return ", ".join(f"{' to '.join(ends)} m" for ends in stretches)


def along_span(lives: Sequence[Life]) -> list[AlongSpan]:
    """One entry for each material, the shortest life first. `lives` has one for each section and material."""
    spans = sorted({life.span for life in lives})
    entries = []
    for material in dict.fromkeys(life.material for life in lives):
        own = [life for life in lives if life.material == material]
        failing = {life.span for life in own if not life.passes}
        runs = (list(run) for fails, run in groupby(spans, failing.__contains__) if fails)
        worst = min(own, key=lambda life: life.rank)
        entries.append(AlongSpan(worst, tuple((run[0], run[-1]) for run in runs)))
    return sorted(entries, key=lambda entry: entry.worst.rank)
