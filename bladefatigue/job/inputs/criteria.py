"""A material's `fatigue:` block: the diagram and the damage rule of each mode."""

import math
from collections.abc import Callable
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from bladefatigue.common.errors import InputError, Note, assumption, doubt, warning
from bladefatigue.common.schema import Model, Number, Positive, Stress
from bladefatigue.fatigue import (
    Boerstra,
    Curve,
    Diagram,
    LinearGoodman,
    PiecewiseLinear,
    PlainCurve,
    ShiftedGoodman,
    StrengthLoss,
)
from bladefatigue.fatigue.fit import EXPONENTS
from bladefatigue.fatigue.strength_loss import LEAST_EXPONENT
from bladefatigue.job.inputs.safety_factors import FACTOR_KEYS, SafetyInput, Settings
from bladefatigue.job.inputs.strengths import Level, Quantity, Strength

Convert = Callable[[Level, str], float]
"""Gives a named level in the diagram's own quantity."""

# For each diagram, the keys that it needs and those that it may have.
_KEYS = {
    "shifted_goodman": (("m",), ()),
    "linear_goodman": (("curves",), ()),
    "piecewise_linear": (("curves",), ()),
    "boerstra": (("amplitude", "cycles", "m", "alpha_tension", "alpha_compression"), ("D",)),
    "sn_curve": (("amplitude", "cycles", "m"), ("knee_cycles", "m_after_knee")),
}
DIAGRAM_KEYS = tuple(dict.fromkeys(key for needed, optional in _KEYS.values() for key in needed + optional))


def _exponent(m: float) -> float:
    if not EXPONENTS[0] <= m <= EXPONENTS[1]:
        raise ValueError(
            f"found {m:g}. Write the exponent m of S = A·N^(-1/m), from {EXPONENTS[0]:g} to {EXPONENTS[1]:g}: "
            "about 10 for glass laminates"
        )
    return m


Exponent = Annotated[Number, AfterValidator(_exponent)]


class StrengthLossInput(Model):
    """The exponent C of each side. A side that is left out keeps its strength until it fails, as by Miner's rule."""

    tension: Annotated[Number, Field(ge=LEAST_EXPONENT)] | None = None
    compression: Annotated[Number, Field(ge=LEAST_EXPONENT)] | None = None

    @classmethod
    def shorthand(cls, written: Any) -> Any:
        if isinstance(written, bool):
            raise ValueError("write the exponent C, such as 1 for a steady loss, or leave the key out for Miner's rule")
        return written if isinstance(written, dict) else {"tension": written, "compression": written}

    @model_validator(mode="after")
    def _some_side(self) -> Self:
        if self.tension is None and self.compression is None:
            raise ValueError("give the exponent C for `tension`, `compression` or both")
        return self

    def resolve(self) -> StrengthLoss:
        return StrengthLoss(self.tension or math.inf, self.compression or math.inf)


class CurveInput(Model):
    R: Number
    A: Strength
    m: Exponent


class DiagramInput(SafetyInput):
    diagram: Literal["shifted_goodman", "linear_goodman", "piecewise_linear", "boerstra", "sn_curve"] | None = None
    quantity: Quantity | None = None
    m: Exponent | None = None
    curves: Annotated[list[CurveInput], Field(min_length=1, max_length=100)] | None = None
    amplitude: Strength | None = None
    cycles: Positive[Number] | None = None
    knee_cycles: Positive[Number] | None = None
    m_after_knee: Exponent | None = None
    alpha_tension: Positive[Number] | None = None
    alpha_compression: Positive[Number] | None = None
    D: Strength | None = None
    strength_loss: StrengthLossInput | None = None

    @property
    def diagram_keys(self) -> list[str]:
        return [key for key in DIAGRAM_KEYS if getattr(self, key) is not None]

    @property
    def curve_count(self) -> int | None:
        """The number of R at which the diagram uses a curve; None for Boerstra's, which does not tell."""
        if self.diagram == "boerstra":
            return None
        return len(self.curves or []) if self.diagram == "piecewise_linear" else int(self.diagram != "shifted_goodman")

    def within(self, outer: "DiagramInput") -> Self:
        """With the quantity, the factors and the damage rule of the enclosing block, where this one gives none."""
        scheme = self if self.factor_keys else outer
        rule = self if "strength_loss" in self.model_fields_set else outer
        inherited = {key: getattr(scheme, key) for key in FACTOR_KEYS} | {"strength_loss": rule.strength_loss}
        return self.model_copy(update={"quantity": self.quantity or outer.quantity, **inherited})


class ShearInput(DiagramInput):
    planes: Annotated[list[Literal[12, 13, 23]], Field(min_length=1)] | None = None


class FatigueInput(DiagramInput):
    """Its own diagram is that of the fibre direction."""

    residual_stress: Stress | None = None
    transverse: DiagramInput | None = None
    shear: ShearInput | None = None


def check_keys(written: DiagramInput) -> None:
    """A key that the diagram would ignore is refused, since its writer believes that it counts."""
    if written.diagram is None:
        raise InputError(f"the key 'diagram' is missing. Add one of: {', '.join(_KEYS)}.")
    needed, optional = _KEYS[written.diagram]
    problems = []
    if missing := [key for key in needed if key not in written.diagram_keys]:
        example = ", as in `curves: [{R: -1, A: 800 MPa, m: 9}]`" if "curves" in missing else ""
        problems.append(f"the diagram {written.diagram} needs {' and '.join(missing)}. Add that{example}.")
    if unused := [key for key in written.diagram_keys if key not in needed + optional]:
        problems.append(
            f"the diagram {written.diagram} does not use {' or '.join(unused)}. Remove that, or change the diagram."
        )
    if problems:
        raise InputError(*problems)


def resolve_diagram(
    written: DiagramInput, strengths: tuple[float, float] | None, convert: Convert
) -> tuple[Diagram, Settings, list[Note]]:
    """From a block that passed `check_keys`, with the strengths in tension and compression in its own quantity."""
    if written.diagram == "sn_curve":
        assert written.amplitude and written.cycles and written.m
        amplitude = convert(written.amplitude, "amplitude")
        knee = (written.knee_cycles, written.m_after_knee)
        plain = PlainCurve(amplitude, written.cycles, written.m, *knee, *(strengths or (None, None)))
        static = "" if strengths else ", and without strengths there is no static check"
        settings: Settings = {key: getattr(plain, key) for key in written.diagram_keys}
        return plain, settings, [assumption(f"a plain S-N curve ignores the mean stress{static}.", "diagrams")]
    assert strengths
    if written.diagram == "shifted_goodman":
        assert written.m
        return ShiftedGoodman(*strengths, written.m), {"m": written.m}, []
    if written.diagram == "boerstra":
        return _boerstra(written, strengths, convert)

    curves = [Curve(curve.R, convert(curve.A, f"A at R = {curve.R:g}"), curve.m) for curve in written.curves or []]
    diagram: Diagram = PiecewiseLinear(*strengths, tuple(curves))  # which also refuses two curves at one R
    notes = []
    if written.diagram == "linear_goodman":
        if len(curves) > 1:
            notes.append(assumption("the linear Goodman diagram uses only the curve at R = -1.", "diagrams"))
        curves = [next((curve for curve in curves if curve.R == -1), curves[0])]
        diagram = LinearGoodman(*strengths, curves[0])
    notes += [note for curve in curves for note in _curve_notes(curve, *strengths)]
    return diagram, {f"{key}(R={c.R:g})": getattr(c, key) for c in curves for key in ("A", "m")}, notes


def _boerstra(
    written: DiagramInput, strengths: tuple[float, float], convert: Convert
) -> tuple[Diagram, Settings, list[Note]]:
    assert written.amplitude and written.cycles and written.m and written.alpha_tension and written.alpha_compression
    diagram = Boerstra(
        *strengths,
        convert(written.amplitude, "amplitude"),
        written.cycles,
        written.m,
        written.alpha_tension,
        written.alpha_compression,
        convert(written.D, "D") if written.D else None,
    )
    if diagram.D and max(strengths) / 10 > diagram.D:
        raise InputError(f"D = {written.D} would change the slope over 20,000-fold within the diagram. Check its unit.")
    reversed_curve = Curve(-1, diagram.amplitude * diagram.cycles ** (1 / diagram.m), diagram.m)
    settings: Settings = {key: getattr(diagram, key) for key in written.diagram_keys}
    return diagram, settings, _curve_notes(reversed_curve, *strengths)


def _curve_notes(curve: Curve, tension: float, compression: float) -> list[Note]:
    """Fitted to coupons, A lies near the static strength: 0.9 to 1.7 times it for the public glass and carbon data."""
    mean, amplitude = curve.direction
    ratio = curve.A * max((mean + amplitude) / tension, (amplitude - mean) / compression)
    if 0.5 < ratio < 5:
        return []
    text = (
        f"A at R = {curve.R:g} is {ratio:.2g} times the static strength. Check its unit, and that it is the "
        "peak value of the cycle at N = 1, not an amplitude or a range."
    )
    return [doubt("material_values", text) if ratio > 1 else warning(text, "diagrams")]
