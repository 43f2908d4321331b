"""The search along the span for each material's greatest damage, with as few solved sections as will find it.

A rough model gives the damage at many spans: both sides of every step, every row of the layup's tables, and an even
grid. Sections are solved where it is worst. Their ratio to the rough model corrects it between them, and the next
sections go wherever the corrected damage, plus its uncertainty, still exceeds the greatest one solved.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise

import numpy as np

from bladefatigue.common.arrays import Floats

Check = tuple[str, str]  # a material and a mode
Damage = Mapping[Check, float]  # over the design life, at the worst point of each that the section has
Evaluate = Callable[[Sequence[float]], Sequence[Damage | str]]  # for each span, or why there is none

STRETCHES = 10  # the span is mapped by the worst station in each of so many equal stretches
VERY_TIP = 0.95  # of the length: beyond it, a layup often does not fit into its outline
_GRID = 48  # intervals of the even grid
_BORDERED = 3  # failing stretches whose ends are shown
_ROUNDS = 12
_PICKS = 3  # sections for one material and mode in one round
# These are natural logarithms of ratios of damage.
_TOLERANCE = 0.03  # a span that cannot be worse by more is not solved
_PEAK_RANGE = 1.0  # peaks this near the highest are looked at more closely
_FLAT_PEAK = 0.08  # with neighbours this near, a smooth peak is within 1 %
_LEAST_ERROR = {"fibre": 0.25, "transverse": 0.7, "shear": 0.7}  # of the corrected rough model, far from a section
_LARGEST_ERROR = 3.0
_NEAR_FAILURE = math.log(0.1)
_LEAST, _MOST = 1e-80, 1e15  # damage beyond these is all alike: none at all, or failure at once


def rounded(span: float, length: float) -> float:
    """To the centimetre, or to the millimetre on a small blade, so that stations have short names."""
    return round(span, 2 if length >= 15 else 3)


def first_spans(
    first: float, last: float, steps: Sequence[float], kinks: Sequence[float], length: float
) -> list[float]:
    """Both ends, both sides of each step, the kinks, and an even grid where these leave room."""
    side = 0.01 if length >= 15 else 0.001
    spans = {first, last, *(round(kink, 3) for kink in kinks)}  # the bottom of a sharp notch must be met closely
    for inner, outer in pairwise([-math.inf, *steps, math.inf]):
        if outer - inner > 4 * side:
            spans |= {rounded(span, length) for span in (inner + side, outer - side) if math.isfinite(span)}
        else:
            spans.add(round((inner + outer) / 2, 3))
    taken = np.array(sorted(spans))
    grid = [round(span, 1 if length >= 15 else 2) for span in np.linspace(0, length, _GRID + 1).tolist()]
    spans |= {span for span in grid if np.abs(taken - span).min() > length / _GRID / 3}
    return sorted(span for span in spans if first <= span <= last)


def _log(damage: Damage) -> dict[Check, float]:
    return {check: math.log(min(max(value, _LEAST), _MOST)) for check, value in damage.items()}


@dataclass(frozen=True)
class Gap:
    """A stretch in which no section could be assessed."""

    first: float
    last: float
    reason: str  # the error at one of its spans, or "" where there are no loads
    estimate: Damage | None  # the greatest that the rough model allows; None if the blade cannot be cut there


@dataclass
class Search:
    rough_model: Evaluate
    solver: Evaluate
    steps: Sequence[float]
    length: float
    loaded: float = math.inf  # the outermost span that has loads. Beyond it there is only the rough model
    # Logarithms of damage, and errors, by span.
    rough: dict[float, dict[Check, float]] = field(default_factory=dict)
    solved: dict[float, dict[Check, float]] = field(default_factory=dict)
    failed: dict[float, str] = field(default_factory=dict)
    _borders: list[float] = field(default_factory=list)  # of the stretches that fail

    def run(self, spans: Sequence[float], must_solve: Callable[[float], bool]) -> None:
        """`must_solve` tells, of a span that the rough model has seen, whether its section might be refused."""
        self._evaluate(self.rough_model, self.rough, spans)
        doubtful = [list(run) for is_so, run in groupby(self._open(), must_solve) if is_so]
        wanted = {*self._map(self.rough, self._open()), *(run[len(run) // 2] for run in doubtful)}
        wanted |= {self._peaks(check)[0] for check in self._checks() if self._peaks(check)}
        for _ in range(_ROUNDS):
            self._evaluate(self.solver, self.solved, sorted(wanted))
            while closer := {span for check in self._checks() for span in self._closer(check)}:
                self._evaluate(self.rough_model, self.rough, sorted(closer))
            edges = self._edges_of_gaps()
            self._evaluate(self.rough_model, self.rough, edges)
            wanted = {*(set(edges) - set(self.failed)), *(s for c in self._checks() for s in self._peaks(c)[:_PICKS])}
            if not wanted:
                break
        self._borders = self._beside_failures()
        self._evaluate(self.solver, self.solved, self._borders)

    def stations(self) -> list[float]:
        """The spans to count in full: the map, the borders of failure, and the worst of each material or mode."""
        borders = {span for span in self._borders if span in self.solved}
        mapped, near = self._map(self.solved, sorted(self.solved)), self.length / STRETCHES / 2
        spare = [
            s for s in mapped[1:-1] if max(self.solved[s].values()) < 0 and any(abs(s - b) < near for b in borders)
        ]
        chosen = set(mapped) - set(spare) | borders
        for check in self._checks():
            found = {span: damage[check] for span, damage in self.solved.items() if check in damage}
            if found and max(found.values()) >= self._bar(check):
                chosen.add(max(sorted(found), key=found.__getitem__))
        return sorted(chosen)

    def worst(self, check: Check) -> float:
        """The greatest damage of the solved sections."""
        return math.exp(self._best(check))

    def gaps(self) -> Iterator[Gap]:
        """The stretches that are refused, and the one beyond the loads."""
        spans, refused = sorted({*self.rough, *self.failed}), self._refused()
        for is_refused, group in groupby(spans, refused.__contains__):
            # Beyond the loads no section is solved, so a refusal there adds nothing unless it hides the estimate.
            if is_refused and ((run := list(group))[0] <= self.loaded or run[0] < VERY_TIP * self.length):
                reason = next(self.failed[span] for span in run[len(run) // 2 :] + run if span in self.failed)
                yield Gap(run[0], run[-1], reason, self._at_most(run) if set(run) <= set(self.rough) else None)
        if beyond := [span for span in spans if span > self.loaded]:
            yield Gap(self.loaded, beyond[-1], "", self._at_most(beyond))

    def inboard_of(self, span: float) -> Damage | None:
        """The greatest damage that the rough model allows at the last span before this one."""
        before = [other for other in self.rough if other < span]
        return self._at_most([max(before)]) if before else None

    def _at_most(self, spans: Sequence[float]) -> Damage:
        found = {}
        for check in self._checks():
            at, middle, error = self._estimate(check)
            if (inside := np.isin(at, spans)).any():
                found[check] = math.exp((middle + error)[inside].max())
        return found

    def _evaluate(self, model: Evaluate, into: dict[float, dict[Check, float]], spans: Sequence[float]) -> None:
        new = [span for span in spans if span not in into and span not in self.failed]
        for span, damage in zip(new, model(new) if new else (), strict=True):
            if isinstance(damage, str):
                self.failed[span] = damage
            else:
                into[span] = _log(damage)

    def _checks(self) -> list[Check]:
        return sorted({check for damage in self.rough.values() for check in damage})

    def _refused(self) -> set[float]:
        """The spans that failed, and those between two of them with no solved section between."""
        tried = sorted({*self.solved, *self.failed})
        between = [pair for pair in pairwise(tried) if all(s in self.failed and s in self.rough for s in pair)]
        return {*self.failed, *(span for span in self.rough for inner, outer in between if inner < span < outer)}

    def _open(self) -> list[float]:
        """The spans that could still be solved, and have something to assess."""
        refused = self._refused()
        free = (span for span, damage in self.rough.items() if damage and span <= self.loaded and span not in refused)
        return sorted(span for span in free if span not in self.solved)

    def _map(self, damage: Mapping[float, Mapping[Check, float]], spans: Sequence[float]) -> list[float]:
        """Of `spans`: the first, the last short of the very tip, and the worst in each stretch."""
        spans = [span for span in spans if damage[span]]
        ends = spans[:1] + [span for span in spans if span <= VERY_TIP * self.length][-1:]
        stretch = min(self.loaded, self.length) / STRETCHES
        runs = groupby(spans, lambda span: min(span // stretch, STRETCHES - 1) if stretch else 0)
        worst = [max(run, key=lambda span: max(damage[span].values())) for _, run in runs]
        # Where damage rises or falls across a border, two stretches may offer neighbours. One of them is enough.
        worst.sort(key=lambda span: -max(damage[span].values()))
        apart = [s for n, s in enumerate(worst) if all(abs(s - other) > stretch / 4 for other in worst[:n])]
        return sorted({*ends, *apart})

    def _best(self, check: Check) -> float:
        return max((damage[check] for damage in self.solved.values() if check in damage), default=-math.inf)

    def _bar(self, check: Check) -> float:
        """What a span must exceed to matter: its material's worst damage, or its mode's where that is near failure."""
        of_material = max(self._best(other) for other in self._checks() if other[0] == check[0])
        return min(of_material, max(self._best(check), _NEAR_FAILURE))

    def _estimate(self, check: Check) -> tuple[Floats, Floats, Floats]:
        """The spans that have this material, the corrected rough damage there, and its uncertainty."""
        spans = np.array(sorted(span for span, damage in self.rough.items() if check in damage))
        rough = np.array([self.rough[span][check] for span in spans.tolist()])
        known = np.array([check in self.solved.get(span, ()) for span in spans.tolist()])
        least = _LEAST_ERROR.get(check[1], _LARGEST_ERROR)
        if not known.any():
            return spans, rough, np.full(len(spans), least)
        at = spans[known]
        solved = np.array([self.solved[span][check] for span in at.tolist()])
        ratio = solved - rough[known]
        ratio[np.maximum(solved, rough[known]) >= math.log(_MOST)] = 0.0  # a static failure has no size to compare
        # How far the ratio moves from one section to the next shows how far it may stray between them.
        jumps = np.abs(np.diff(ratio))
        nearby = np.max([np.r_[0, jumps], np.r_[jumps, 0]], axis=0)
        error = np.clip(np.interp(spans, at, nearby), least, _LARGEST_ERROR)
        segment = np.searchsorted(self.steps, spans)
        distance = np.abs(spans[:, None] - at) / (self.length / STRETCHES / 2) + 0.6 * (
            segment[:, None] != segment[known]
        )
        return spans, rough + np.interp(spans, at, ratio), error * np.minimum(distance.min(axis=1), 1)

    def _peaks(self, check: Check) -> list[float]:
        """The open spans that may be worse than any solved one, each the worst of its neighbours, the worst first."""
        spans, middle, error = self._estimate(check)
        upper = np.where(np.isin(spans, self._open()), np.minimum(middle + error, math.log(_MOST)), -np.inf)
        padded = np.pad(upper, 1, constant_values=-np.inf)
        is_peak = (upper >= padded[:-2]) & (upper > padded[2:]) & (upper > self._bar(check) + _TOLERANCE)
        return list(spans[is_peak][np.argsort(-upper[is_peak], kind="stable")].tolist())

    def _closer(self, check: Check) -> Iterator[float]:
        """New spans halfway to the neighbours of each high peak, until it is known to lie on a row or to be flat."""
        spans, middle, _ = self._estimate(check)
        segment = np.searchsorted(self.steps, spans)
        bar = max(self._bar(check), middle[spans <= self.loaded].max(initial=-np.inf)) - _PEAK_RANGE
        for index in np.flatnonzero((middle > bar) & (spans <= self.loaded)).tolist():
            beside = [n for n in (index - 1, index + 1) if 0 <= n < len(spans) and segment[n] == segment[index]]
            if any(middle[n] > middle[index] for n in beside):
                continue
            for other in beside:
                inner, outer = sorted((float(spans[index]), float(spans[other])))
                is_wide = outer - inner > self.length / _GRID / (1.8 if len(beside) == 1 else 8)
                new = rounded((inner + outer) / 2, self.length)
                is_new = new not in self.rough and new not in self.failed and new <= self.loaded
                if is_new and is_wide and middle[index] - middle[other] > _FLAT_PEAK:
                    yield new

    def _beside_failures(self) -> list[float]:
        """The nearest spans that last, on both sides of the worst stretches that fail. They show how long these are."""
        worst = dict.fromkeys(sorted([*self._open(), *self.solved]), -math.inf)
        for spans, middle, _ in map(self._estimate, self._checks()):
            worst |= {s: max(worst[s], m) for s, m in zip(spans.tolist(), middle.tolist(), strict=True) if s in worst}
        runs = [list(run) for _, run in groupby(worst, lambda span: worst[span] > 0)]
        failing = sorted((-max(map(worst.__getitem__, run)), n) for n, run in enumerate(runs) if worst[run[0]] > 0)
        numbers = [number for _, number in failing[:_BORDERED]]
        return sorted({runs[n - 1][-1] for n in numbers if n} | {runs[n + 1][0] for n in numbers if n + 1 < len(runs)})

    def _edges_of_gaps(self) -> list[float]:
        """Spans halfway between each refused section and the solved one beside it, until the two are close."""
        refused = {span for span in self.failed if span in self.rough}
        ends = [min(self.rough), max(span for span in self.rough if span <= self.loaded)] if refused else []
        edges = []
        for inner, outer in pairwise(sorted({*self.solved, *self.failed, *ends})):
            if (inner in refused) != (outer in refused) and outer - inner > self.length / 200:
                within = [span for span in sorted(self.rough) if inner < span < outer]
                edges.append(within[len(within) // 2] if within else rounded((inner + outer) / 2, self.length))
        return [span for span in edges if span not in self.solved and span not in self.failed]
