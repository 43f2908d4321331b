"""The safety factors in a material's `fatigue:` block: by a scheme and the blade's facts, or as plain numbers."""

from typing import Any, NamedTuple, Self

from pydantic import model_validator

from bladefatigue.common.errors import InputError, Note, assumption, doubt, warning
from bladefatigue.common.schema import Model, Number, Positive
from bladefatigue.fatigue import GAMMA_M0, Factors, gl_factors
from bladefatigue.fatigue.schemes import DNV_LAMINATE, IEC_BOND, IEC_LAMINATE, PartialFactor, Scheme, product

Settings = dict[str, float | str]

FACTOR_KEYS = ("iec", "dnv", "gl", "factors")
FACTORS_TOPIC = "safety factors"
_USUAL_GL_PART = 2.0  # the largest single factor that passes without a warning
_USUAL_COMBINED = 15.0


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


class FactsInput(Model):
    """The facts that choose a scheme's factors. The scheme checks them, so that it can list the options."""

    manufacture: str | None = None
    curves: str | None = None

    @property
    def facts(self) -> dict[str, str]:
        return self.model_dump(exclude_none=True)


class IecInput(FactsInput):
    ageing: str | None = None
    temperature: str | None = None
    strain_model: str | None = None
    bond_model: str | None = None


class DnvInput(FactsInput):
    resin: str | None = None


class SafetyInput(Model):
    """The keys of a `fatigue` block that give its factors."""

    iec: IecInput | None = None
    dnv: DnvInput | None = None
    gl: GlInput | None = None
    factors: FactorsInput | None = None

    @classmethod
    def shorthand(cls, written: Any) -> Any:
        """A bare `iec:` or `dnv:` has no facts yet, and its errors list those that it needs."""
        if not isinstance(written, dict):
            return written
        bare = (key for key, value in written.items() if value is None and str(key).lower() in ("iec", "dnv"))
        others = any(value and str(key).lower() in FACTOR_KEYS for key, value in written.items())
        return written if others else written | {key: {} for key in bare}

    @model_validator(mode="after")
    def _one_scheme(self) -> Self:
        if len(self.factor_keys) > 1:
            first, second = self.factor_keys[:2]
            raise ValueError(f"`{first}` and `{second}` are two ways to give the same factors. Keep one")
        return self

    @property
    def factor_keys(self) -> list[str]:
        return [key for key in FACTOR_KEYS if getattr(self, key) is not None]


class ResolvedFactors(NamedTuple):
    factors: Factors
    settings: Settings  # each single factor, and `factor_source`
    notes: list[Note]


def resolve_factors(written: SafetyInput, adhesive: bool, curves: int | None) -> ResolvedFactors:
    """`curves` is the number of R that the diagram has curves at, if that can be told.

    Notes and errors name neither the material nor the place.
    """
    if written.iec:
        bond = written.iec.bond_model is not None or (adhesive and written.iec.strain_model is None)
        factors, settings, notes = _by_facts(IEC_BOND if bond else IEC_LAMINATE, written.iec.facts, curves)
    elif written.dnv:
        factors, settings, notes = _by_facts(DNV_LAMINATE, written.dnv.facts, curves)
    elif written.gl:
        factors, settings, notes = _by_gl(written.gl)
    elif written.factors:
        factors, settings = Factors(written.factors.mean, written.factors.amplitude), {"factor_source": "the job"}
        notes = _size_notes("the factor on the mean", factors.mean, _USUAL_COMBINED)
        notes += _size_notes("the factor on the amplitude", factors.amplitude, _USUAL_COMBINED)
    else:
        raise InputError(
            "the safety factors are missing. Add `iec: {}` or `dnv: {}` to be asked for the facts that choose them, "
            "`gl: {gamma_Ma: ..., C2b: ..., C3b: ..., C4b: ..., C5b: ...}`, or `factors: {mean: ..., amplitude: ...}`. "
            "For no margin, write `factors: {mean: 1, amplitude: 1}`."
        )
    if adhesive and (written.dnv or (written.iec and written.iec.strain_model)):
        text = (
            "this is an adhesive, but its factors are those of a laminate. `iec` with `bond_model` has those of a bond."
        )
        notes.append(warning(text, FACTORS_TOPIC))
    combined = {"factor_on_mean": factors.mean, "factor_on_amplitude": factors.amplitude}
    return ResolvedFactors(factors, settings | combined, notes)


def _by_facts(scheme: Scheme, facts: dict[str, str], curves: int | None) -> ResolvedFactors:
    parts = scheme.partial_factors(facts)
    factors = product(parts)
    listed = "; ".join(f"{part.symbol} {_pair(part)} ({part.reason})" for part in parts)
    text = (
        f"the factors of {scheme.name} come to {factors.mean:.4g} on the mean and {factors.amplitude:.4g} on the "
        f"amplitude: {listed}. They are {scheme.source}: check them against your edition."
    )
    notes = [assumption(text, FACTORS_TOPIC)]
    if facts.get("curves", "").casefold().startswith("full") and curves is not None and curves < 3:
        text = (
            f"`curves: full_diagram` lowers the factor on the amplitude for tests at three R, but this diagram has "
            f"curves at {curves or 'none'}. Give the curves, or write `measured_slope` or `assumed_slope`."
        )
        notes.append(doubt("material_values", text))
    settings: Settings = {"factor_source": f"{scheme.name}: {scheme.source}"}
    for part in parts:
        settings[part.symbol] = f"{part.mean:g} on the mean, {part.amplitude:g} on the amplitude: {part.reason}"
    return ResolvedFactors(factors, settings, notes)


def _pair(part: PartialFactor) -> str:
    return f"{part.mean:g}" if part.mean == part.amplitude else f"{part.mean:g} and {part.amplitude:g}"


def _by_gl(written: GlInput) -> ResolvedFactors:
    parts = written.model_dump(exclude_none=True)
    factors = gl_factors(**parts)
    on_mean = ["gamma_Ma"] if "gamma_Ma" in parts else ["gamma_M0", "C1a", "C2a", "C3a", "C4a"]
    products = [
        " × ".join(f"{key} {parts[key]:g}" for key in keys)
        for keys in (on_mean, ["gamma_M0", "C2b", "C3b", "C4b", "C5b"])
    ]
    text = (
        f"the GL factors come to {factors.mean:.4g} on the mean ({products[0]}) "
        f"and {factors.amplitude:.4g} on the amplitude ({products[1]})."
    )
    notes = [assumption(text, FACTORS_TOPIC)]
    for key, value in parts.items():
        notes += _size_notes(key, value, _USUAL_COMBINED if key == "gamma_Ma" else _USUAL_GL_PART)
    source = "GL 2010: the job's values, combined as in Castro et al. 2015"
    return ResolvedFactors(factors, {"factor_source": source, **parts}, notes)


def _size_notes(name: str, value: float, usual: float) -> list[Note]:
    if value < 1:
        text = f"{name} is {value:g}. Factors multiply the stress, so one below 1 lengthens life. Write 1 or more."
        return [doubt("material_values", text)]
    return (
        [warning(f"{name} is {value:g}, which is unusually large. Check it.", FACTORS_TOPIC)] if value > usual else []
    )
