"""The job's `load_outputs`: where along the blade the load files hold loads."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, field_validator

from bladefatigue.common.errors import InputError, Note, assumption
from bladefatigue.common.schema import Angle, Length, Model, NotNegative
from bladefatigue.common.yamlfile import Place
from bladefatigue.job.inputs.channels import ChannelChoice
from bladefatigue.loads import LoadTable
from bladefatigue.loads.catalogue import Entry, body_pattern, catalogue
from bladefatigue.loads.choice import is_at, listed
from bladefatigue.loads.formats import open_file
from bladefatigue.loads.lookup import is_invalid
from bladefatigue.loads.models import BladeModel, read_model
from bladefatigue.loads.point import BENDING, COMPONENTS, Output

ROOT = Output(span=0.0)


def _numbered(written: Any) -> Any:
    """A list counts from 1."""
    if isinstance(written, list):
        return {str(number): item for number, item in enumerate(written, 1)}
    if isinstance(written, dict):
        if wrong := [key for key in written if not re.fullmatch("[1-9][0-9]{0,5}", str(key))]:
            raise ValueError(f"the key '{wrong[0]}' is not the number of a gauge or node. Count from 1")
        return {str(key): item for key, item in written.items()}
    return written


class SpanInput(Model):
    span: NotNegative[Length]
    twist: Angle | None = None

    @classmethod
    def shorthand(cls, written: Any) -> Any:
        return written if isinstance(written, dict) else {"span": written}


_Spans = Annotated[dict[str, SpanInput], BeforeValidator(_numbered)]


class OutputsInput(ChannelChoice):
    model: str | None = None
    elastodyn: str | None = None
    gauges: _Spans = Field(default_factory=dict)
    nodes: _Spans = Field(default_factory=dict)
    positions: tuple[SpanInput, ...] = ()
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
    model: BladeModel | None = None
    notes: tuple[Note, ...] = ()

    @property
    def reach(self) -> float:
        """The outermost span (m) that can be served."""
        return self.by_span[-1].span or 0.0

    @property
    def innermost(self) -> float:
        """The innermost span (m) that can be served. It is 0 unless the files lack the root's loads."""
        return self.by_span[0].span or 0.0


def _model(given: OutputsInput, place: Place) -> BladeModel | None:
    keys = [key for key in ("model", "elastodyn") if getattr(given, key) is not None]
    if len(keys) > 1:
        raise place.error("found `model` and `elastodyn` together. Keep `model`, which takes ElastoDyn's file too.")
    if keys and (given.gauges or given.nodes):
        raise place.error(f"`{keys[0]}` gives the gauges and nodes. Remove it, or remove `gauges` and `nodes`.")
    return read_model(place.at(keys[0]).path(getattr(given, keys[0]))) if keys else None


def _blade_entries(sample: Path | LoadTable | None, body: str | None) -> list[Entry] | None:
    """The sound load channels of a file. None if it cannot be opened, which the reading of its loads will report."""
    try:
        channels = open_file(sample).channels if sample else None
    except InputError:
        channels = None
    if channels is None:
        return None
    own = body_pattern(body)[0] if body else ""
    return [entry for entry in catalogue(channels) if entry.body == own and not is_invalid(channels[entry.column])]


def _holding(outputs: Sequence[Output], entries: Sequence[Entry], names: Sequence[str]) -> list[Output]:
    """Those outputs at which there is a channel for each of the components `names`."""
    wanted = {COMPONENTS.index(name) for name in names}
    return [one for one in outputs if wanted <= {entry.component for entry in entries if is_at(entry, one)}]


def _held(known: list[Output], entries: list[Entry], given: OutputsInput) -> list[Output]:
    """The model's outputs that the files hold, of one kind, and the root if they hold that too."""
    needed = [name for name in COMPONENTS if name not in (given.zero or ())]
    bending = [name for name in needed if name in BENDING] or needed
    held = _holding(known, entries, bending)
    kinds = [[one for one in held if one.kind == kind] for kind in dict.fromkeys(one.kind for one in held)]
    if given.use:
        best = [one for one in held if f"{one.kind}s" == given.use]
    elif given.model:  # the kind with most outputs that need no further `zero`
        best = max(kinds, key=lambda kind: (len(_holding(kind, entries, needed)), len(kind)), default=[])
    else:
        best = kinds[0] if kinds else []
    return [*best, ROOT] if not best or _holding([ROOT], entries, bending) else best


def resolve_outputs(given: OutputsInput | None, place: Place, sample: Path | LoadTable | None = None) -> Outputs:
    """`place` is that of `load_outputs`. `sample`, any of the job's load files, shows which outputs a model wrote."""
    given = given or OutputsInput()
    model = _model(given, place)
    known = [Output("gauge", int(number), at.span, at.twist) for number, at in given.gauges.items()]
    known += [Output("node", int(number), at.span, at.twist) for number, at in given.nodes.items()]
    if model:
        known = [Output(o.kind, o.number, o.span, o.twist, source=model.code, sign=o.sign) for o in model.outputs]
    known += [Output("position", at.span, at.span, at.twist) for at in given.positions]
    kinds = list(dict.fromkeys(f"{output.kind}s" for output in known))
    if given.use and given.use not in kinds:
        raise place.at("use").error(f"no {given.use} are given. List them, or remove `use`.")
    serving = [*(output for output in known if f"{output.kind}s" == (given.use or kinds[0])), ROOT]
    notes = list(model.notes) if model else []
    if model and (entries := _blade_entries(sample, given.body or model.body)) is not None:
        serving = _held(known, entries, given)
        if (first := serving[0]) is not ROOT:
            numbers = listed(one.number for one in serving if one is not ROOT)
            text = f"The spans and twists of {model.code}'s {first.kind}s {numbers} come from {model.files[0].name}."
            notes.append(assumption(text))
    by_span = {output.span or 0.0: output for output in reversed(serving)}  # of two at one span, the first serves
    return Outputs(tuple(known), tuple(by_span[span] for span in sorted(by_span)), given, place, model, tuple(notes))
