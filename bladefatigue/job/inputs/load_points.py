"""A section's `loads`: the outputs or channels that it takes its loads from."""

from dataclasses import replace
from typing import Any, Literal

from pydantic import model_validator

from bladefatigue.common.schema import Angle, Length, Model, NotNegative, Positive, Whole
from bladefatigue.common.units import shown
from bladefatigue.common.yamlfile import Place
from bladefatigue.job.inputs.channels import ChannelChoice, ChannelInput
from bladefatigue.job.inputs.load_outputs import ROOT, Outputs
from bladefatigue.loads.choice import POSITION_TOLERANCE
from bladefatigue.loads.models import BladeModel
from bladefatigue.loads.point import BENDING, COMPONENTS, Frame, Kind, LoadPoint, Output
from bladefatigue.section.geometry import Geometry

SAME_SPAN = 2e-4  # of the outermost output's span: a section this near to an output takes it alone


class ChannelsInput(Model):
    Fx: ChannelInput | None = None
    Fy: ChannelInput | None = None
    Fz: ChannelInput | None = None
    Mx: ChannelInput | None = None
    My: ChannelInput | None = None
    Mz: ChannelInput | None = None


class LoadsInput(ChannelChoice):
    at: Literal["root"] | None = None
    gauge: Positive[Whole] | None = None
    node: Positive[Whole] | None = None
    position: NotNegative[Length] | None = None
    channels: ChannelsInput | None = None
    twist: Angle | None = None
    offset: tuple[Length, Length] | None = None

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


def _at_span(outputs: Outputs, span: float, place: Place) -> list[Output]:
    spans = [output.span or 0.0 for output in outputs.by_span]
    nearest = min(range(len(spans)), key=lambda index: abs(spans[index] - span))
    if abs(spans[nearest] - span) <= SAME_SPAN * spans[-1]:
        return [outputs.by_span[nearest]]
    if outputs.reach == 0 and outputs.model:
        raise place.error(
            f"the load files hold both bending moments at none of {outputs.model.code}'s outputs, so nothing gives the "
            f"loads at {span:g} m. Switch such outputs on in the model; `bladefatigue inspect` shows what a file holds."
        )
    if outputs.reach == 0:
        raise place.error(
            f"nothing says which channels hold the loads at {span:g} m. Give the section `loads`, such as "
            "{gauge: 1}, or give the job `load_outputs`, with the `model` or the spans of the gauges or nodes."
        )
    if not spans[0] < span < spans[-1]:
        side, way = ("beyond the outermost", "inward") if span > spans[-1] else ("inboard of the innermost", "outward")
        raise place.error(
            f"the span {span:g} m lies {side} load output, {outputs.by_span[nearest]} at {spans[nearest]:g} m, and "
            f"loads are not extrapolated. Move the section {way}, or add an output."
        )
    outer = nearest + (spans[nearest] < span)
    return list(outputs.by_span[outer - 1 : outer + 1])


def _named(channels: ChannelsInput, point: LoadPoint, frame: Frame | None, place: Place) -> Output:
    written: list[ChannelInput | None] = [getattr(channels, name) for name in COMPONENTS]
    if frame is None:
        raise place.error("named channels need their frame. Add `frame: pitched`, `frame: coned` or `frame: twisted`.")
    absent = tuple(name for name, channel in zip(COMPONENTS, written, strict=True) if channel is None)
    if len(absent) == len(COMPONENTS):
        raise place.at("channels").error(f"no channel is named. Name those of {', '.join(COMPONENTS)}.")
    if bending := [name for name in BENDING if name in absent and name not in point.zero]:
        raise place.at("channels").error(
            f"no channel is named for {' and '.join(bending)}, and no life can be told without both bending moments. "
            "Name their channels."
        )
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
            near = (o for o in outputs.known if o.kind == kind and abs(o.number - number) < POSITION_TOLERANCE / 2)
            return [next(near, unlisted)]
    return [ROOT] if given.at else _at_span(outputs, span, place)


def _on_chord(shape: object, fraction: float) -> tuple[float, float] | None:
    """The point at this fraction of the chord. None for a mesh file, which has no chord."""
    return (0.0, shape.outline.leading_edge + fraction * shape.outline.chord) if isinstance(shape, Geometry) else None


def _reference_point(model: BladeModel, output: Output, point: LoadPoint, shape: object) -> tuple[float, float] | None:
    """The point of the section that the output's moments are about. None if the output is not the model's."""
    if output.kind == "root":
        own = [one for one in model.outputs if one.span == 0]
    else:
        own = [one for one in model.outputs if (one.kind, one.number) == (output.kind, output.number)]
    if not own:
        return None
    half_chord = _on_chord(shape, 0.5)
    x, y = model.reference_point(own[0], point.span, half_chord)
    middle = half_chord[1] if half_chord and own[0].centre != "axis" else 0.0
    return x, 2 * middle - y if point.anticlockwise else y  # the model's own distances along y are mirrored too


def resolve_load_point(
    given: LoadsInput | None, outputs: Outputs, span: float, twist_degrees: float, place: Place, shape: object = None
) -> LoadPoint:
    """A section's load point. If `given` names no place, the span decides. `place` is that of the section's `loads`.

    `shape` is the section's Geometry or Mesh. HAWC2 and Bladed give moments about points of its chord.
    """
    given, shared = given or LoadsInput(), outputs.shared
    blades, pitch = given.blades or shared.blades or (1,), given.pitch or shared.pitch
    rotation = given.rotation or shared.rotation
    point = LoadPoint(
        span=span,
        twist=twist_degrees,
        blades=None if blades == "all" else blades,
        zero=(shared.zero if given.zero is None else given.zero) or (),
        offset=given.offset,
        quarter_chord=_on_chord(shape, 0.25),
        body=given.body or shared.body or (outputs.model.body if outputs.model else None),
        pitch=pitch.resolve((place if given.pitch else outputs.place).at("pitch")) if pitch else None,
        anticlockwise=None if rotation is None else rotation == "anticlockwise",
    )
    if given.channels:
        chosen = [_named(given.channels, point, given.frame or shared.frame, place)]
    else:
        chosen = _chosen(given, outputs, span, place)
    if outputs.model and given.offset is None:
        point = replace(point, offset=_reference_point(outputs.model, chosen[-1], point, shape))
    if point.anticlockwise:  # feather is the other way about z in a mirrored HAWC2 model
        chosen = [replace(one, twist=-(one.twist or 0.0)) if one.source == "HAWC2" else one for one in chosen]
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
