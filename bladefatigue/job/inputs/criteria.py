"""A material's `fatigue:` block: a diagram and safety factors for each mode."""

from collections.abc import Callable
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from bladefatigue.common.errors import InputError, Note, assumption, warning
from bladefatigue.common.schema import Model, Number, Positive
from bladefatigue.fatigue import (
    GAMMA_M0,
    Curve,
    Diagram,
    Factors,
    LinearGoodman,
    PiecewiseLinear,
    PlainCurve,
    ShiftedGoodman,
    gl_factors,
)
from bladefatigue.fatigue.fit import EXPONENTS
from bladefatigue.job.inputs.strengths import Level, Quantity, Strength

Settings = dict[str, float | str]
Convert = Callable[[Level, str], float]
"""Gives a named level in the diagram's own quantity."""

# For each diagram, the keys that it needs and those that it may have.
_KEYS = {
    "shifted_goodman": (("m",), ()),
    "linear_goodman": (("curves",), ()),
    "piecewise_linear": (("curves",), ()),
    "sn_curve": (("amplitude", "cycles", "m"), ("knee_cycles", "m_after_knee")),
}
_DIAGRAM_KEYS = tuple(dict.fromkeys(key for needed, optional in _KEYS.values() for key in needed + optional))
_USUAL_GL_PART = 2.0  # the largest single factor that passes without a warning
_USUAL_COMBINED = 15.0


def _exponent(m: float) -> float:
    if not EXPONENTS[0] <= m <= EXPONENTS[1]:
        raise ValueError(
            f"found {m:g}. Write the exponent m of S = A·N^(-1/m), from {EXPONENTS[0]:g} to {EXPONENTS[1]:g}: "
            "about 10 for glass laminates"
        )
    return m


Exponent = Annotated[Number, AfterValidator(_exponent)]


class GlInput(Model):
    gamma_M0: Positive[Number] = GAMMA_M0
    gamma_Ma: Positive[Number] | None = None
    C1a: Positive[Number] | None = None
    C2a: Positive[Number] | None = None
    C3a: Positive[Number] | None = None
    C4a: Positive[Number] | None = None
    C2b: Positive[Number]
    C3b: Positive[Number]
    C4b: Positive[Number]
    C5b: Positive[Number]

    @classmethod
    def shorthand(cls, written: Any) -> Any:
        keys = {str(key).lower() for key in written} if isinstance(written, dict) else set()
        if "c1b" in keys:
            raise ValueError("C1b = N^(1/m) is the S-N curve itself, which the diagram holds. Remove C1b")
        if "gamma_mb" in keys:
            raise ValueError(
                "gamma_Mb depends on N. Give C2b, C3b, C4b and C5b, or give gamma_Mb / C1b as `factors.amplitude`"
            )
        return written


class FactorsInput(Model):
    mean: Positive[Number]
    amplitude: Positive[Number]


class CurveInput(Model):
    R: Number
    A: Strength
    m: Exponent


class DiagramInput(Model):
    diagram: Literal["shifted_goodman", "linear_goodman", "piecewise_linear", "sn_curve"] | None = None
    quantity: Quantity | None = None
    m: Exponent | None = None
    curves: Annotated[list[CurveInput], Field(min_length=1, max_length=100)] | None = None
    amplitude: Strength | None = None
    cycles: Positive[Number] | None = None
    knee_cycles: Positive[Number] | None = None
    m_after_knee: Exponent | None = None
    gl: GlInput | None = None
    factors: FactorsInput | None = None

    @model_validator(mode="after")
    def _one_scheme(self) -> Self:
        if self.gl and self.factors:
            raise ValueError("`gl` and `factors` are two ways to give the same factors. Keep one")
        return self

    @property
    def diagram_keys(self) -> list[str]:
        return [key for key in _DIAGRAM_KEYS if getattr(self, key) is not None]

    def within(self, outer: "DiagramInput") -> Self:
        """With the quantity and the factors of the enclosing block, where this one gives none."""
        scheme = self if self.gl or self.factors else outer
        return self.model_copy(
            update={"quantity": self.quantity or outer.quantity, "gl": scheme.gl, "factors": scheme.factors}
        )


class ShearInput(DiagramInput):
    planes: Annotated[list[Literal[12, 13, 23]], Field(min_length=1)] | None = None


class FatigueInput(DiagramInput):
    """Its own diagram is that of the fibre direction."""

    transverse: DiagramInput | None = None
    shear: ShearInput | None = None


def resolve_factors(written: DiagramInput) -> tuple[Factors, Settings, list[Note]]:
    """Notes and errors name neither the material nor the place."""
    parts: dict[str, float] = {}
    notes = []
    if written.gl:
        parts = written.gl.model_dump(exclude_none=True)
        factors = gl_factors(**parts)
        on_mean = ["gamma_Ma"] if "gamma_Ma" in parts else ["gamma_M0", "C1a", "C2a", "C3a", "C4a"]
        products = [
            " × ".join(f"{key} {parts[key]:g}" for key in keys)
            for keys in (on_mean, ["gamma_M0", "C2b", "C3b", "C4b", "C5b"])
        ]
        notes.append(
            assumption(
                f"the GL factors come to {factors.mean:.4g} on the mean ({products[0]}) "
                f"and {factors.amplitude:.4g} on the amplitude ({products[1]})."
            )
        )
    elif written.factors:
        factors = Factors(written.factors.mean, written.factors.amplitude)
    else:
        raise InputError(
            "the safety factors are missing. Add `gl: {gamma_Ma: ..., C2b: ..., C3b: ..., C4b: ..., C5b: ...}` or "
            "`factors: {mean: ..., amplitude: ...}`. For no margin, write `factors: {mean: 1, amplitude: 1}`."
        )
    combined = {"factor_on_mean": factors.mean, "factor_on_amplitude": factors.amplitude}
    for key, value in (parts or combined).items():
        name = key.replace("factor_on_", "the factor on the ")
        if value < 1:
            notes.append(warning(f"{name} is {value:g}. Factors multiply the stress, so one below 1 lengthens life."))
        elif value > (_USUAL_GL_PART if key in parts and key != "gamma_Ma" else _USUAL_COMBINED):
            notes.append(warning(f"{name} is {value:g}, which is unusually large. Check it."))
    return factors, {**parts, **combined}, notes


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
        return plain, settings, [assumption(f"a plain S-N curve ignores the mean stress{static}.")]
    assert strengths
    if written.diagram == "shifted_goodman":
        assert written.m
        return ShiftedGoodman(*strengths, written.m), {"m": written.m}, []

    curves = [Curve(curve.R, convert(curve.A, f"A at R = {curve.R:g}"), curve.m) for curve in written.curves or []]
    diagram: Diagram = PiecewiseLinear(*strengths, tuple(curves))  # which also refuses two curves at one R
    notes = []
    if written.diagram == "linear_goodman":
        if len(curves) > 1:
            notes.append(assumption("the linear Goodman diagram uses only the curve at R = -1."))
        curves = [next((curve for curve in curves if curve.R == -1), curves[0])]
        diagram = LinearGoodman(*strengths, curves[0])
    notes += [note for curve in curves for note in _curve_notes(curve, *strengths)]
    return diagram, {f"{key}(R={c.R:g})": getattr(c, key) for c in curves for key in ("A", "m")}, notes


def _curve_notes(curve: Curve, tension: float, compression: float) -> list[Note]:
    """Fitted to coupons, A lies near the static strength: 0.9 to 1.7 times it for the public glass and carbon data."""
    mean, amplitude = curve.direction
    ratio = curve.A * max((mean + amplitude) / tension, (amplitude - mean) / compression)
    if 0.5 < ratio < 5:
        return []
    return [
        warning(
            f"A at R = {curve.R:g} is {ratio:.2g} times the static strength. Check its unit, and that it is the "
            "peak value of the cycle at N = 1, not an amplitude or a range."
        )
    ]
