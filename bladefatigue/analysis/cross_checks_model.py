"""The layup beside the blade that the loads were simulated with."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from bladefatigue.beam.mass import MassDistribution
from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import Note, assumption, doubt, warning
from bladefatigue.loads.models import BladeModel
from bladefatigue.loads.models.blade_model import Properties, principal_bending
from bladefatigue.results.structure import Structure

TOPIC = "layup and model"
_CURE = "Check that both are the same blade, or simulate again with the layup's properties, which `section` can write."


class _Limits(NamedTuple):
    """Of the layup's value over the model's."""

    low: float
    high: float


# A curved axis is up to 0.6 % longer than ElastoDyn's straight one. A layup that is heavier or softer than the model
# is the danger, so those limits are the narrow ones. Flapwise stiffness has the widest: air damps that motion, and
# Sandia's layup of the NREL 5 MW is 1.7 times as stiff as the model that it was designed for.
_LENGTH = _Limits(0.98, 1.02)
_BLADE = {
    "mass": _Limits(0.8, 1.12),
    "first moment of mass": _Limits(0.8, 1.12),
    "flapwise stiffness": _Limits(0.7, 1.9),
    "edgewise stiffness": _Limits(0.7, 1.5),
}
_WORTH_A_WARNING = 1.25  # either way, within the limits
# One section tells less, since a model smooths the steps of a layup.
_SECTION = {"mass": _Limits(0.5, 2.0), "flapwise stiffness": _Limits(0.4, 3.5), "edgewise stiffness": _Limits(0.4, 2.5)}


def _effective_stiffness(spans: Floats, stiffness: Floats) -> float:
    """That of the uniform beam which stores the same energy under a load that is even along the span."""
    shares = (np.arange(1000) + 0.5) / 1000
    moment_squared = (1 - shares) ** 4
    return float(moment_squared.sum() / (moment_squared / np.interp(shares * spans[-1], spans, stiffness)).sum())


def _figures(blade: Properties) -> list[float]:
    """In the order of _BLADE."""
    mass = MassDistribution.of(blade)
    stiffnesses = (_effective_stiffness(blade.spans, k) for k in (blade.flap_stiffness, blade.edge_stiffness))
    return [mass.mass, mass.first_moment, *stiffnesses]


def _listed(ratios: Mapping[str, float]) -> str:
    return ", ".join(f"{name} {100 * (ratio - 1):+z.0f} %" for name, ratio in ratios.items())


def _outside(ratios: Mapping[str, float], limits: Mapping[str, _Limits]) -> dict[str, float]:
    return {name: ratio for name, ratio in ratios.items() if not limits[name].low <= ratio <= limits[name].high}


def _named(model: BladeModel) -> str:
    return f"the load model {model.files[0].name}"


def compare_length(length: float, model: BladeModel) -> list[Note]:
    if _LENGTH.low <= length / model.length <= _LENGTH.high:
        return []
    text = (
        f"The blade is {length:.4g} m long, but that of {_named(model)} is {model.length:.4g} m. So the loads are "
        "those of another blade, or of other places on it. Give the model and the loads of this blade."
    )
    return [doubt("model_mismatch", text)]


def compare_blade(layup: Properties, model: BladeModel) -> list[Note]:
    """The whole blade's mass and stiffness. The model must have `properties`."""
    assert model.properties
    pairs = zip(_BLADE, _figures(layup), _figures(model.properties), strict=True)
    ratios = {name: ours / theirs for name, ours, theirs in pairs}
    if outside := _outside(ratios, _BLADE):
        text = f"The layup is far from the blade of {_named(model)} ({_listed(outside)}), so its loads would differ."
        return [doubt("model_mismatch", f"{text} {_CURE}")]
    text = f"The layup beside the blade of {_named(model)}: {_listed(ratios)}."
    if all(1 / _WORTH_A_WARNING <= ratio <= _WORTH_A_WARNING for ratio in ratios.values()):
        return [assumption(f"{text} They are taken to be the same blade.", TOPIC)]
    return [warning(f"{text} {_CURE}", TOPIC)]


def compare_sections(structures: Mapping[str, Structure], model: BladeModel) -> list[Note]:
    """Single sections, for a job that does not describe the whole blade. The model must have `properties`."""
    stated = model.properties
    assert stated
    found = []
    for name, section in structures.items():
        ours = [section.mass_per_length, *principal_bending(section.stiffness)]
        theirs = [
            np.interp(section.span, stated.spans, k)
            for k in (stated.mass, stated.flap_stiffness, stated.edge_stiffness)
        ]
        if outside := _outside(dict(zip(_SECTION, np.divide(ours, theirs), strict=True)), _SECTION):
            found.append(f"'{name}' ({_listed(outside)})")
    if not found:
        return []
    more = f" and {len(found) - 3} more" if len(found) > 3 else ""
    text = f"These sections are far from the blade of {_named(model)} at their span: {'; '.join(found[:3])}{more}."
    return [doubt("model_mismatch", f"{text} {_CURE}")]
