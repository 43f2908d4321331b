"""A section's `loads`, and the job's `load_outputs`."""

import re
from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, field_validator, model_validator

from bladefatigue.common.schema import Angle, Length, Model, NotNegative, Positive, Whole
from bladefatigue.common.units import shown
from bladefatigue.common.yamlfile import Place
from bladefatigue.job.inputs.channels import ChannelInput
from bladefatigue.loads.elastodyn import read_elastodyn
from bladefatigue.loads.point import COMPONENTS, Frame, Kind, LoadPoint, Output

SAME_SPAN = 2e-4  # of the outermost output's span: a section this near to an output takes it alone


def _components(written: Any) -> tuple[str, ...]:
    names = written if isinstance(written, list | tuple) else re.split(r"[\s,]+", str(written).strip())
    for name in names:
        if str(name).capitalize() not in COMPONENTS:
            raise ValueError(f"{shown(name)} is not a load component. Choose from: {', '.join(COMPONENTS)}")
    found = tuple(name for name in COMPONENTS if name in {str(name).capitalize() for name in names})
    if len(found) == len(COMPONENTS):
        raise ValueError("all six components are taken as zero, which leaves no load. Keep one at least")
    return found


def _blades(written: Any) -> Any:
    if isinstance(written, str) and written.lower() == "all":
        return "all"
    numbers = written if isinstance(written, list | tuple) else [written]
    if not numbers or any(type(n) is not int or not 1 <= n <= 9 for n in numbers) or len(set(numbers)) < len(numbers):
        raise ValueError("write a blade's number, a list of different ones such as [1, 2], or 'all'")
    return tuple(numbers)


def _numbered(written: Any) -> Any:
    """A list counts from 1."""
    if isinstance(written, list):
        return {str(number): item for number, item in enumerate(written, 1)}
    if isinstance(written, dict):
        if wrong := [key for key in written if not re.fullmatch("[1-9][0-9]{0,5}", str(key))]:
            raise ValueError(f"the key '{wrong[0]}' is not the number of a gauge or node. Count from 1")
        return {str(key): item for key, item in written.items()}
    return written


class ChannelsInput(Model):
    Fx: ChannelInput | None = None
    Fy: ChannelInput | None = None
    Fz: ChannelInput | None = None
    Mx: ChannelInput | None = None
    My: ChannelInput | None = None
    Mz: ChannelInput | None = None


class _Shared(Model):
    """What `load_outputs` may set for all sections, and a section's `loads` for itself."""

    frame: Frame | None = None
    blades: Annotated[tuple[int, ...] | Literal["all"], BeforeValidator(_blades)] | None = None
    zero: Annotated[tuple[str, ...], BeforeValidator(_components)] | None = None
    body: str | None = None
    pitch: ChannelInput | None = None


class LoadsInput(_Shared):
    at: Literal["root"] | None = None
    gauge: Positive[Whole] | None = None
    node: Positive[Whole] | None = None
    position: NotNegative[Length] | None = None
    channels: ChannelsInput | None = None
    twist: Angle | None = None
    offset: tuple[Length, Length] = (0.0, 0.0)

    @classmethod
    def shorthand(cls, written: Any) -> Any:
        if isinstance(written, str) and written.lower() != "root":
            raise ValueError(
                f"found {shown(written)}. Write root, {{gauge: 1}}, {{node: 4}}, {{position: 20}} or {{channels: ...}}"
            )
        return {"at": written} if isinstance(written, str) else written

    @model_validator(mode="after")
    def _one_place(self) -> "LoadsInput":
        given = [key for key in ("at", "gauge", "node", "position", "channels") if getattr(self, key) is not None]
        if len(given) > 1:
            raise ValueError(f"'{given[0]}' and '{given[1]}' both say where the loads come from. Keep one")
        return self


class SpanInput(Model):
    span: NotNegative[Length]
    twist: Angle | None = None

    @classmethod
    def shorthand(cls, written: Any) -> Any:
        return written if isinstance(written, dict) else {"span": written}


_Spans = Annotated[dict[str, SpanInput], BeforeValidator(_numbered)]


class OutputsInput(_Shared):
    gauges: _Spans = Field(default_factory=dict)
    nodes: _Spans = Field(default_factory=dict)
    positions: tuple[SpanInput, ...] = ()
    elastodyn: str | None = None
    use: Literal["gauges", "nodes", "positions"] | None = None

    @field_validator("positions", mode="before")
    @classmethod
    def _listed(cls, written: Any) -> Any:
        return written if isinstance(written, list | tuple) else [written]


@dataclass(frozen=True)
class Outputs:
    """The places at which the load files hold loads."""

    known: tuple[Output, ...]
    by_span: tuple[Output, ...]  # those from which a section is served by its span, from the root outward
    shared: OutputsInput
    place: Place


def resolve_outputs(given: OutputsInput | None, place: Place) -> Outputs:
    """`place` is that of `load_outputs`."""
    given = given or OutputsInput()
    known = [Output("gauge", int(number), at.span, at.twist) for number, at in given.gauges.items()]
    known += [Output("node", int(number), at.span, at.twist) for number, at in given.nodes.items()]
    if given.elastodyn is not None:
        if known:
            raise place.error("`elastodyn` gives the gauges and nodes. Remove it, or remove `gauges` and `nodes`.")
        known = read_elastodyn(place.at("elastodyn").path(given.elastodyn))
    known += [Output("position", at.span, at.span, at.twist) for at in given.positions]
    kinds = list(dict.fromkeys(f"{output.kind}s" for output in known))
    if given.use and given.use not in kinds:
        raise place.at("use").error(f"no {given.use} are given. List them, or remove `use`.")
    use = given.use or (kinds[0] if kinds else "")
    # Of two outputs at one span, the first serves. The root's own channels serve unless an output lies there.
    by_span = {output.span or 0.0: output for output in reversed(known) if f"{output.kind}s" == use}
    by_span.setdefault(0.0, Output(span=0.0))
    return Outputs(tuple(known), tuple(by_span[span] for span in sorted(by_span)), given, place)


def _at_span(outputs: Outputs, span: float, place: Place) -> list[Output]:
    spans = [output.span or 0.0 for output in outputs.by_span]
    nearest = min(range(len(spans)), key=lambda index: abs(spans[index] - span))
    if abs(spans[nearest] - span) <= SAME_SPAN * spans[-1]:
        return [outputs.by_span[nearest]]
    if len(spans) == 1:
        raise place.error(
            f"nothing says which channels hold the loads at {span:g} m. Give the section `loads`, such as "
            "{gauge: 1}, or give the spans of the gauges or nodes under the job's `load_outputs`."
        )
    if not 0 < span < spans[-1]:
        raise place.error(
            f"the span {span:g} m lies beyond the outermost load output, {outputs.by_span[-1]} at {spans[-1]:g} m, and "
            "loads are not extrapolated. Move the section inward, or add an output."
        )
    outer = nearest + (spans[nearest] < span)
    share = (span - spans[outer - 1]) / (spans[outer] - spans[outer - 1])
    return [replace(outputs.by_span[outer - 1], weight=1 - share), replace(outputs.by_span[outer], weight=share)]


def _named(channels: ChannelsInput, point: LoadPoint, frame: Frame | None, place: Place) -> Output:
    written: list[ChannelInput | None] = [getattr(channels, name) for name in COMPONENTS]
    if frame is None:
        raise place.error("named channels need their frame. Add `frame: pitched`, `frame: coned` or `frame: twisted`.")
    absent = tuple(name for name, channel in zip(COMPONENTS, written, strict=True) if channel is None)
    if len(absent) == len(COMPONENTS):
        raise place.at("channels").error(f"no channel is named. Name those of {', '.join(COMPONENTS)}.")
    if absent != point.zero:
        raise place.error(
            "each component needs either a channel or a place in `zero`. For the channels named here, "
            f"write `zero: [{', '.join(absent)}]`."
        )
    if point.blades and len(point.blades) > 1 and any(c and "{blade}" not in c.name for c in written):
        raise place.at("channels").error("for several blades, each name needs {blade} in place of the blade's number.")
    named = (
        channel.named("force" if name[0] == "F" else "moment", place.at("channels", name)) if channel else None
        for name, channel in zip(COMPONENTS, written, strict=True)
    )
    return Output("channels", channels=tuple(named))


def _chosen(given: LoadsInput, outputs: Outputs, span: float, place: Place) -> list[Output]:
    numbers: dict[Kind, float | None] = {"gauge": given.gauge, "node": given.node, "position": given.position}
    for kind, number in numbers.items():
        if number is not None:
            unlisted = Output(kind, number, number if kind == "position" else None)
            return [next((o for o in outputs.known if (o.kind, o.number) == (kind, number)), unlisted)]
    return [Output(span=0.0)] if given.at else _at_span(outputs, span, place)


def resolve_load_point(
    given: LoadsInput | None, outputs: Outputs, span: float, twist_degrees: float, place: Place
) -> LoadPoint:
    """A section's load point. If `given` names no place, the span decides. `place` is that of the section's `loads`."""
    given, shared = given or LoadsInput(), outputs.shared
    blades, pitch = given.blades or shared.blades or (1,), given.pitch or shared.pitch
    point = LoadPoint(
        span=span,
        twist=twist_degrees,
        blades=None if blades == "all" else blades,
        zero=(shared.zero if given.zero is None else given.zero) or (),
        offset=given.offset,
        body=given.body or shared.body,
        pitch=pitch.named("angle", (place if given.pitch else outputs.place).at("pitch")) if pitch else None,
    )
    if given.channels:
        chosen = [_named(given.channels, point, given.frame or shared.frame, place)]
    else:
        chosen = _chosen(given, outputs, span, place)
    framed = []
    for output in chosen:
        # Root channels have no twisted form, so a frame that is meant for the outputs beyond does not bind them.
        alone = len(chosen) == 1
        frame = given.frame or shared.frame
        if output.kind == "root" and frame == "twisted" and not (alone and given.frame):
            frame = None
        if given.twist is not None:
            if not alone or frame not in (None, "twisted") or (output.kind == "root" and not frame):
                raise place.at("twist").error(
                    "this is the twist of one output's twisted axes, and does not fit here. The section's own `twist` "
                    "goes beside its `span`, and that of gauges or nodes under `load_outputs`."
                )
            output, frame = replace(output, twist=given.twist), "twisted"
        framed.append(replace(output, frame=frame))
    return replace(point, outputs=tuple(framed))
