"""The `loads:` line of a job that takes given channels. It is tried on the file's header before it is offered."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

from bladefatigue.common.errors import InputError
from bladefatigue.loads.catalogue import Entry
from bladefatigue.loads.point import BENDING, COMPONENTS, Frame, LoadPoint, Output
from bladefatigue.loads.recipe import make_recipe
from bladefatigue.loads.source import Channel


def _written(point: LoadPoint) -> str:
    (output,) = point.outputs
    keys = ["at: root" if output.kind == "root" else f"{output.kind}: {output.number:g}"]
    keys += [f"body: {point.body}"] if point.body else []
    keys += [f"blades: {point.blades[0]}"] if point.blades and point.blades != (1,) else []
    keys += [f"frame: {output.frame}"] if output.frame else []
    keys += ["pitch: 0 deg"] if point.pitch is not None else []
    keys += [f"zero: [{', '.join(point.zero)}]"] if point.zero else []
    return "root" if keys == ["at: root"] else f"{{{', '.join(keys)}}}"


def suggested_loads(
    channels: Sequence[Channel], entries: Sequence[Entry], item: Mapping[str, Any], items: Sequence[Mapping[str, Any]]
) -> str | None:
    """The line for one of the `items` of an overview, at its first place and blade, with the least `zero`.

    None if no line gives both bending moments from those channels.
    """
    if not set(BENDING) <= set(item["components"]):
        return None
    here = [other for other in items if other["at"] == item["at"] and {*item["numbers"][:1]} <= {*other["numbers"]}]
    has_choice = len({other["frame"] for other in here}) > 1
    frame: Frame | None = (item["frame"] or "twisted") if has_choice or not item["frame"] else None
    output = Output(item["at"], item["numbers"][0] if item["numbers"] else 0, frame=frame)
    anywhere = {name for other in here for name in other["components"]}
    for pitch, held in product((None, 0.0), (anywhere, item["components"], BENDING)):
        zero = tuple(name for name in COMPONENTS if name not in held)
        point = LoadPoint((output,), blades=(item["blades"][0],), zero=zero, body=item["body"], pitch=pitch)
        try:
            make_recipe(channels, entries, point)
        except InputError:
            continue
        return _written(point)
    return None
