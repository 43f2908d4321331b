"""The histories that `del` counts: channels, a section's loads, and bending moments by direction."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError, Note, assumption
from bladefatigue.common.units import UNITS, parse_quantity
from bladefatigue.fatigue.equivalent import Goodman, projected
from bladefatigue.loads import COMPONENTS, LoadTable, Record, read_loads
from bladefatigue.loads.lookup import factor_of, is_invalid, matches


@dataclass(frozen=True)
class Signal:
    name: str
    unit: str
    direction: float | None = None  # degrees
    goodman: Goodman | None = None

    def __str__(self) -> str:
        return self.name if self.direction is None else f"{self.name} at {self.direction:g}°"


@dataclass(frozen=True)
class Selection:
    """`ultimates` and `fixed_means` are as typed: none, one for all, or one for each channel, pair and section."""

    channels: tuple[str, ...] = ()
    pairs: tuple[tuple[str, str], ...] = ()
    sections: tuple[str, ...] = ()
    directions: int = 12  # over half a turn; the other half only changes the sign
    ultimates: tuple[str, ...] = ()
    fixed_means: tuple[str, ...] = ()

    @property
    def needed_channels(self) -> list[str]:
        return list(dict.fromkeys([*self.channels, *(name for pair in self.pairs for name in pair)]))

    def histories(self, record: Record) -> Iterator[tuple[Signal, Floats]]:
        """Each signal with its values, (blades, samples)."""
        units = [record.channels[name][0] for name in (*self.channels, *(first for first, _ in self.pairs))]
        corrections = iter(self._corrections(units + ["Nm"] * len(self.sections)))
        for name in self.channels:
            unit, values = record.channels[name]
            yield Signal(name, unit, None, next(corrections)), values[None]
        for pair in self.pairs:
            (unit, first), (other_unit, second) = (record.channels[name] for name in pair)
            if not same_unit(unit, other_unit):
                raise InputError(
                    f"{pair[0]} is in '{unit}' and {pair[1]} in '{other_unit}'. --moments needs one unit for both."
                )
            yield from self._around(" and ".join(pair), unit, first[None], second[None], next(corrections))
        for name in self.sections:
            loads = record.loads[name]
            for index, component in enumerate(() if self.ultimates else COMPONENTS):
                yield Signal(f"{name} {component}", "N" if index < 3 else "Nm"), loads[:, index]
            yield from self._around(f"{name} bending", "Nm", loads[:, 3], loads[:, 4], next(corrections))

    def _around(
        self, name: str, unit: str, first: Floats, second: Floats, goodman: Goodman | None
    ) -> Iterator[tuple[Signal, Floats]]:
        for step in range(self.directions):
            degrees = 180 * step / self.directions
            yield Signal(name, unit, degrees, goodman), projected(first, second, degrees)

    def _corrections(self, units: list[str]) -> list[Goodman | None]:
        if not self.ultimates:
            if self.fixed_means:
                raise InputError("--fixed-mean belongs to the Goodman correction. Add --ultimate, or leave it out.")
            return [None] * len(units)
        ultimates = _loads("--ultimate", self.ultimates, units)
        means = _loads("--fixed-mean", self.fixed_means, units) if self.fixed_means else [0.0] * len(units)
        if any(ultimate <= abs(mean) for ultimate, mean in zip(ultimates, means, strict=True)):
            raise InputError("--ultimate must be above 0 and above the size of --fixed-mean. Correct it.")
        return [Goodman(*values) for values in zip(ultimates, means, strict=True)]


def same_unit(first: str, second: str) -> bool:
    """Whether two spellings are one unit, such as kN-m and kNm."""
    factors = [(factor_of(first, kind), factor_of(second, kind)) for kind in UNITS]
    return first == second or any(one is not None and one == other for one, other in factors)


def _loads(option: str, typed: tuple[str, ...], units: list[str]) -> list[float]:
    if len(typed) == 1 and all(same_unit(unit, units[0]) for unit in units):
        typed *= len(units)
    if len(typed) != len(units):
        raise InputError(
            f"{option} is given {len(typed)} time(s) for {len(units)} loads. Give it once for each --channel, "
            "--moments and --section, in that order, or once for loads that share a unit."
        )
    try:
        return [_load(text, unit) for text, unit in zip(typed, units, strict=True)]
    except ValueError as error:
        raise InputError(f"{option}: {error}.") from None


def _load(typed: str, unit: str) -> float:
    """In the signal's own unit, which a bare number is taken to have."""
    if not re.fullmatch(r"[-+\d.eE\s]+", typed):
        for kind in UNITS:
            if unit and (factor := factor_of(unit, kind)):
                return parse_quantity(typed, kind) / factor
    return parse_quantity(typed, "number")


def usable_channels(path: Path | LoadTable) -> tuple[tuple[str, ...], list[Note]]:
    """Every channel of a file but time and those without values, each by a name that fits it alone."""
    series = read_loads(path)
    names: list[str] = []
    left_out: list[str] = []
    for column, channel in enumerate(series.channels[1:], 1):
        unique = (name for name in (channel.name, channel.description) if matches(series.channels, name)[0] == [column])
        name = next(unique, str(column + 1))
        (names if np.isfinite(series.values[column]).all() and not is_invalid(channel) else left_out).append(name)
    if not names:
        raise InputError(f"{path}: no channel but time has values throughout. Name one with --channel.")
    text = f"Left out the channels that lack values in {path}: {', '.join(left_out)}."
    return tuple(names), [assumption(text)] if left_out else []
