"""The job's top level: its blocks, and the settings that hold for the whole job."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from bladefatigue.common.schema import Fraction, Model, NotNegative, Number, Positive, Speed, Time, Whole
from bladefatigue.common.units import YEAR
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
    read_histogram,
)
from bladefatigue.loads import Sampling


class HistogramInput(Model):
    """Wind limits with the share of time between each pair, or the path of a table with low, high and share."""

    limits: list[NotNegative[Speed]] | None = None
    shares: list[Fraction] | None = None
    file: str | None = None

    @classmethod
    def shorthand(cls, written: Any) -> Any:
        return {"file": written} if isinstance(written, str) else written

    def resolve(self, place: Place) -> Histogram:
        if self.file is not None and self.limits is None and self.shares is None:
            return read_histogram(place.path(self.file))
        if self.file is None and self.limits and self.shares:
            return checked_histogram(self.limits, self.shares, place)
        raise place.error("give `limits` and `shares`, or else the path of a table.")


class WindInput(Model):
    wind_class: Literal["I", "II", "III"] | None = Field(None, alias="class")
    mean_speed: Annotated[Speed, Field(ge=MEAN_SPEEDS[0], le=MEAN_SPEEDS[1])] | None = None
    shape: Annotated[Number, Field(ge=SHAPES[0], le=SHAPES[1])] | None = None
    histogram: HistogramInput | None = None

    @model_validator(mode="after")
    def _one_climate(self) -> Self:
        if [self.wind_class, self.mean_speed, self.histogram].count(None) != 2:
            raise ValueError("give exactly one of `class`, `mean_speed` and `histogram`")
        if self.histogram and self.shape:
            raise ValueError("a histogram has no `shape`. Remove one of the two")
        return self

    def resolve(self, place: Place) -> Climate:
        if self.histogram:
            return self.histogram.resolve(place.at("histogram"))
        return Weibull(self.mean_speed or WIND_CLASSES[self.wind_class or ""], self.shape or 2.0)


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


def _not_bare_years(written: Any) -> Any:
    if isinstance(written, int | float) and 0 < written <= 200:
        raise ValueError(f"a bare number is in seconds. Write '{written:g} years', or '{written:g} s' if that is meant")
    return written


class JobInput(Model):
    """The blocks that are `Any` here are checked one by one, so that a mistake in one hides none in another."""

    name: str | None = None
    design_life: Annotated[Positive[Time], BeforeValidator(_not_bare_years)] = 20 * YEAR
    wind: WindInput
    availability: Fraction | None = None
    load_factor: Positive[Number] = 1.0
    counting: CountingInput = CountingInput()
    sampling: SamplingInput = SamplingInput()
    materials: Any = None
    sections: Any = None
    blade: Any = None
    load_outputs: Any = None
    load_cases: Any = None

    def service(self, place: Place) -> Service:
        return Service(self.design_life, self.wind.resolve(place.at("wind")), self.availability)
