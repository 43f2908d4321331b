"""The material safety factors of IEC 61400-5 and DNV-ST-0376, chosen by the facts of a blade.

The standards themselves were not at hand, so every value is second-hand, and its scheme says from where. Both multiply
their parts. The product for the ultimate check acts on a cycle's mean, and that for fatigue on its amplitude.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from bladefatigue.common.errors import InputError, Problems
from bladefatigue.fatigue.factors import Factors


class PartialFactor(NamedTuple):
    symbol: str
    reason: str  # the fact that chose it
    mean: float
    amplitude: float


class Option(NamedTuple):
    mean: float
    amplitude: float
    meaning: str


@dataclass(frozen=True)
class Scheme:
    """`choices` gives, by the key of a fact, its factor's symbol and its options. `fixed` needs no choice."""

    name: str
    source: str
    fixed: tuple[PartialFactor, ...]
    choices: Mapping[str, tuple[str, Mapping[str, Option]]]

    def partial_factors(self, facts: Mapping[str, str]) -> list[PartialFactor]:
        """In the order of their symbols. A fact that is missing or unknown is an error that lists the options."""
        parts, problems = list(self.fixed), Problems()
        for key, (symbol, options) in self.choices.items():
            if option := options.get(facts.get(key, "").casefold().replace(" ", "_").replace("-", "_")):
                parts.append(PartialFactor(symbol, option.meaning, option.mean, option.amplitude))
            else:
                fault = f"has no `{key}: {facts[key]}`" if key in facts else f"needs `{key}`"
                listed = "; ".join(f"{name} ({one.meaning})" for name, one in options.items())
                problems.found.append(f"{self.name} {fault}. Choose from: {listed}.")
        with problems.gather():
            if unused := [key for key in facts if key not in self.choices]:
                raise InputError(f"{self.name} does not use `{'` or `'.join(unused)}`. Remove that.")
        problems.raise_any()
        return sorted(parts)


def product(parts: list[PartialFactor]) -> Factors:
    return Factors(math.prod(part.mean for part in parts), math.prod(part.amplitude for part in parts))


_BASE = PartialFactor("gamma_m0", "base", 1.2, 1.2)
_OWN_HISTORY = PartialFactor("gamma_m5", "each point's own stress history is counted", 1.0, 1.0)
_MANUFACTURE = {
    "nominal": Option(1.3, 1.3, "the analysis takes the nominal blade"),
    "tolerances": Option(1.1, 1.1, "the effect of manufacturing tolerances is allowed for"),
    "validated": Option(1.0, 1.0, "the effect of manufacturing tolerances is validated by tests"),
}
_IEC_FACTS = {
    "ageing": (
        "gamma_m1",
        {
            "untested": Option(1.2, 1.1, "the data are of dry, unaged coupons"),
            "tested": Option(1.0, 1.0, "the data include ageing"),
        },
    ),
    "temperature": (
        "gamma_m2",
        {
            "untested": Option(1.1, 1.0, "the data are of room temperature"),
            "tested": Option(1.0, 1.0, "the data cover the range of temperature"),
        },
    ),
    "manufacture": ("gamma_m3", _MANUFACTURE),
}
_ASSUMED, _MEASURED, _FULL = "the slope m is assumed", "the slope m is measured", "curves are measured at three R"
_NUMAD = "second-hand, from setIEC5.m of Sandia's NuMAD (commit dc64ea5), which names no edition"

IEC_LAMINATE = Scheme(
    "IEC 61400-5",
    _NUMAD,
    (_BASE, _OWN_HISTORY),
    _IEC_FACTS
    | {
        "strain_model": (
            "gamma_m4a",
            {
                "unverified": Option(1.2, 1.2, "the computed strains are not verified"),
                "blade_test": Option(1.0, 1.0, "the computed strains match a blade test"),
            },
        ),
        "curves": (
            "gamma_m4b",
            {
                "assumed_slope": Option(1.0, 1.2, _ASSUMED),
                "measured_slope": Option(1.0, 1.1, _MEASURED),
                "full_diagram": Option(1.0, 1.0, _FULL),
            },
        ),
    },
)

IEC_BOND = Scheme(
    "IEC 61400-5 for a bond",
    _NUMAD,
    (_BASE, _OWN_HISTORY),
    _IEC_FACTS
    | {
        "bond_model": (
            "gamma_m4",
            {
                "analytical": Option(2.0, 2.0, "the bond's stress is from a hand formula"),
                "fe_stress": Option(1.3, 1.3, "the bond's stress is from finite elements"),
                "fe_fracture": Option(1.1, 1.1, "the bond is assessed by fracture mechanics in finite elements"),
                "test": Option(1.0, 1.0, "the bond's model is validated by tests"),
            },
        )
    },
)

DNV_LAMINATE = Scheme(
    "DNV-ST-0376",
    "second-hand, the 2015 edition as Burton et al. give it (Wind Energy Handbook, 3rd edition, section 7.1)",
    (
        _BASE,
        PartialFactor("gamma_mc", "criticality", 1.08, 1.08),
        PartialFactor("gamma_m2", "temperature", 1.1, 1.0),
        _OWN_HISTORY,
    ),
    {
        "resin": (
            "gamma_m1",
            {"epoxy": Option(1.2, 1.1, "ageing of epoxy"), "polyester": Option(1.3, 1.2, "ageing of polyester")},
        ),
        "manufacture": ("gamma_m3", _MANUFACTURE),
        "curves": (
            "gamma_m4",
            {
                "assumed_slope": Option(1.0, 1.25, _ASSUMED),
                "measured_slope": Option(1.0, 1.25, f"{_MEASURED}, for which the source lists no lower factor"),
                "full_diagram": Option(1.0, 1.0, _FULL),
            },
        ),
    },
)
