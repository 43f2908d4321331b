"""The job's `load_cases:` block."""

from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PlainValidator, model_validator

from bladefatigue.common.schema import Angle, Fraction, Model, NotNegative, Speed, Time, one_of
from bladefatigue.common.units import parse_quantity
from bladefatigue.job.inputs.load_files import FilesInput
from bladefatigue.lifetime import LoadCase
from bladefatigue.lifetime.weights import SHARE_SLACK


def _count(written: Any) -> float:
    if (count := parse_quantity(written, "number")) < 0:
        raise ValueError(f"found {count:g}. Write a count of at least 0")
    return count


def _counts(written: Any) -> float | dict[float, float]:
    if isinstance(written, dict):
        return {parse_quantity(wind, "speed"): _count(count) for wind, count in written.items()}
    return _count(written)


class LoadCaseInput(Model):
    kind: Literal["production", "parked", "event"]
    files: FilesInput | None = None
    rotor: str | None = None
    winds: Annotated[list[NotNegative[Speed]], Field(min_length=1)] | None = None
    start: Time | None = None
    end: Time | None = None
    share: Fraction = 1.0
    count_per_year: Annotated[float | dict[float, float], PlainValidator(_counts)] | None = None
    bin_limits: Annotated[list[NotNegative[Speed]], Field(min_length=2)] | None = None
    yaw_shares: dict[Angle, Fraction] | None = None

    @model_validator(mode="after")
    def _keys_fit(self) -> Self:
        if one_of(self, "files", "rotor") == "files":
            self._refuse(["winds"], "is for a rotor file. Load files take their wind speed from `files`")
        else:
            self._refuse(["start", "end", "yaw_shares"], "does not apply to a rotor file. Remove it")
        if self.kind != "event":
            self._refuse(["count_per_year"], "is for `kind: event`. Remove it, or change the kind")
        elif self.count_per_year is None:
            raise ValueError("an event needs `count_per_year`. Add it")
        else:
            self._refuse(["share", "bin_limits", "yaw_shares", "rotor"], "does not apply to an event. Remove it")
        if self.start is not None and self.end is not None and self.end <= self.start:
            raise ValueError("`end` is not after `start`. Both are times on the simulation's clock")
        if any(high <= low for low, high in pairwise(self.bin_limits or [])):
            raise ValueError("`bin_limits` must rise. Put them in order")
        if self.yaw_shares is not None and abs((total := sum(self.yaw_shares.values())) - 1) > SHARE_SLACK:
            raise ValueError(f"`yaw_shares` add up to {total:g}. Make them add up to 1")
        return self

    def _refuse(self, keys: list[str], reason: str) -> None:
        for key in keys:
            if key in self.model_fields_set:
                raise ValueError(f"`{key}` {reason}")

    def resolve(self, name: str) -> LoadCase:
        limits = tuple(self.bin_limits or ())
        return LoadCase(name, self.kind, self.share, limits, self.yaw_shares, self.count_per_year or 0.0)
