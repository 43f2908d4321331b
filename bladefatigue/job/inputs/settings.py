"""The job's top level: its blocks, and the settings that hold for the whole job."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from bladefatigue.common.doubts import DOUBTS, NEVER_ACCEPTED
from bladefatigue.common.errors import Note, suggest
from bladefatigue.common.plain import is_frame
from bladefatigue.common.schema import Fraction, Model, NotNegative, Number, Positive, Speed, Time, Whole
from bladefatigue.common.units import YEAR, parse_quantity
from bladefatigue.common.yamlfile import Place
from bladefatigue.counting import Counting
from bladefatigue.lifetime import (
    MEAN_SPEEDS,
    SHAPES,
    WIND_CLASSES,
    Climate,
    Histogram,
    Service,
    Weibull,
    checked_histogram,
    histogram_from_table,
)
from bladefatigue.loads import Sampling

LONGEST_BARE_YEARS = 200


def _table(written: Any) -> Any:
    if written is not None and not isinstance(written, str) and not is_frame(written):
        raise ValueError("write the path of a table")
    return written


class HistogramInput(Model):
    """Wind limits with the share of time between each pair, or the path of a table with low, high and share."""

    limits: list[NotNegative[Speed]] | None = None
    shares: list[Fraction] | None = None
    file: Annotated[Any, AfterValidator(_table)] = None

    @classmethod
    def shorthand(cls, written: Any) -> Any:
        return {"file": written} if isinstance(written, str) or is_frame(written) else written

    def resolve(self, place: Place) -> tuple[Histogram, list[Note]]:
        if self.file is not None and self.limits is None and self.shares is None:
            return histogram_from_table(self.file if is_frame(self.file) else place.path(self.file), place)
        if self.file is None and self.limits and self.shares:
            return checked_histogram(self.limits, self.shares, place), []
        raise place.error("give `limits` and `shares`, or else the path of a table.")


class WindInput(Model):
    wind_class: Literal["I", "II", "III"] | None = Field(None, alias="class")
    mean_speed: Annotated[Speed, Field(ge=MEAN_SPEEDS[0], le=MEAN_SPEEDS[1])] | None = None
    shape: Annotated[Number, Field(ge=SHAPES[0], le=SHAPES[1])] | None = None
    histogram: HistogramInput | None = None

    @model_validator(mode="after")
    def _one_climate(self) -> Self:
        if sum(given is not None for given in (self.wind_class, self.mean_speed, self.histogram)) != 1:
            raise ValueError("give exactly one of `class`, `mean_speed` and `histogram`")
        if self.histogram and self.shape:
            raise ValueError("a histogram has no `shape`. Remove one of the two")
        return self

    def resolve(self, place: Place) -> tuple[Climate, list[Note]]:
        if self.histogram:
            return self.histogram.resolve(place.at("histogram"))
        return Weibull(self.mean_speed or WIND_CLASSES[self.wind_class or ""], self.shape or 2.0), []


class CountingInput(Model):
    counter: Literal["numba", "fatpack"] = "numba"
    residue: Literal["half", "repeat"] | None = None
    classes: Whole | None = None

    @classmethod
    def shorthand(cls, written: Any) -> Any:
        return {} if written is None else written

    @model_validator(mode="after")
    def _fits(self) -> Self:
        self.resolve(periodic=False)
        return self

    def resolve(self, periodic: bool) -> Counting:
        return Counting(self.counter, self.residue or ("repeat" if periodic else "half"), self.classes)


class SamplingInput(Model):
    revolution: bool = False
    seed: NotNegative[Whole] = 0
    points_per_revolution: Annotated[Whole, Field(ge=3)] | None = None
    step: Positive[Time] | None = None

    @model_validator(mode="after")
    def _one_rate(self) -> Self:
        if self.points_per_revolution and self.step:
            raise ValueError("give `points_per_revolution` or `step`, not both")
        return self

    def resolve(self) -> Sampling:
        return Sampling(self.revolution, self.seed, self.points_per_revolution, self.step)


def _not_in_another_unit(written: Any) -> Any:
    """Refuses a bare number that is plainly meant as years, or as the hours of a whole number of years."""
    try:
        bare = parse_quantity(written, "number")
    except ValueError:
        return written
    in_hours = bare <= LONGEST_BARE_YEARS * 8766 and (bare % 8760 == 0 or bare % 8766 == 0)
    if bare > 0 and (bare <= LONGEST_BARE_YEARS or in_hours):
        meant = f"{bare:g} {'h' if in_hours else 'years'}"
        raise ValueError(f"a bare number is in seconds. Write '{meant}', or '{bare:g} s' if that is meant")
    return written


def _reasons(written: Any) -> dict[str, str]:
    """The `accept` block: each kind of doubt with the reason why it does not matter here."""
    if written is None:
        return {}
    if not isinstance(written, dict):
        raise ValueError('write each kind of doubt with your reason, such as {load_sign: "a downwind rotor"}')
    for kind, reason in written.items():
        if str(kind).lower() not in DOUBTS:
            raise ValueError(f"'{kind}' is no kind of doubt. {suggest(str(kind), DOUBTS)}")
        if not isinstance(reason, str) or not reason.strip():
            raise ValueError(f"'{kind}' has no reason. Write in words why this doubt does not matter here")
    reasons = {str(kind).lower(): " ".join(reason.split()) for kind, reason in written.items()}
    return {kind: reason for kind, reason in reasons.items() if kind not in NEVER_ACCEPTED}


class JobInput(Model):
    """The blocks that are `Any` here are checked one by one, so that a mistake in one hides none in another."""

    name: str | None = None
    design_life: Annotated[Positive[Time], BeforeValidator(_not_in_another_unit)] = 20 * YEAR
    wind: WindInput
    availability: Fraction | None = None
    load_factor: Positive[Number] = 1.0
    counting: CountingInput = CountingInput()
    sampling: SamplingInput = SamplingInput()
    accept: Annotated[dict[str, str], BeforeValidator(_reasons)] = Field(default_factory=dict)
    materials: Any = None
    sections: Any = None
    blade: Any = None
    load_outputs: Any = None
    load_cases: Any = None

    def service(self, place: Place) -> tuple[Service, list[Note]]:
        climate, notes = self.wind.resolve(place.at("wind"))
        return Service(self.design_life, climate, self.availability), notes
