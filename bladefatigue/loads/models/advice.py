"""Which outputs to switch on in a model, where its load files lack some."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from bladefatigue.loads.catalogue import body_pattern
from bladefatigue.loads.models.blade_model import BladeModel
from bladefatigue.loads.point import COMPONENTS

_LONGEST_STRETCH = 0.3  # of the blade's length, between outputs or beyond the last
_FAST_OPERATING = {
    "wind": "add Wind1VelX to InflowWind's OutList",
    "rotor_speed": "add RotSpeed to ElastoDyn's OutList",
}
_HAWC2_OPERATING = {
    "wind": "add `wind free_wind 1 0 0 -HUB_HEIGHT;` to the output block",
    "rotor_speed": "add `aero omega;` to the output block",
}


@dataclass(frozen=True)
class HeldOutputs:
    """What one load file holds of a model's outputs."""

    spans: tuple[float, ...]  # m, rising, of those with all six loads; 0 for the root
    advice: tuple[str, ...]  # sentences; none if nothing is lacking


def _along_the_span(model: BladeModel) -> str:
    if model.code == "ElastoDyn":
        return (
            "In ElastoDyn's input, under NODE OUTPUTS, set BldNd_BladesOut to 1 and list FLx, FLy, FLz, MLx, MLy and "
            "MLz. Before OpenFAST 2.4, spread nine gauges with BldGagNd and list Spn1FLxb1 to Spn9MLzb1."
        )
    if model.code == "BeamDyn":
        return "In BeamDyn's input, list FxL, FyL, FzL, MxL, MyL and MzL in the OutList for all blade stations."
    return (
        f"In the htc file's output block, add `mbdy forcemomentvec_interp {model.body} c2def local_aero DISTANCE 1;` "
        f"for distances from 0 to {0.95 * model.length:.0f} m, about every {model.length / 20:.2g} m."
    )


def _at_the_root(model: BladeModel) -> str:
    return {
        "ElastoDyn": "Add RootFxb1, RootFyb1, RootFzb1, RootMxb1, RootMyb1 and RootMzb1 to ElastoDyn's OutList.",
        "BeamDyn": "Add RootFxr, RootFyr, RootFzr, RootMxr, RootMyr and RootMzr to BeamDyn's OutList.",
        "HAWC2": f"Add `mbdy forcemomentvec_interp {model.body} c2def local_aero 0 1;` to the output block.",
    }[model.code]


def _spans(model: BladeModel, item: Mapping[str, Any]) -> list[float]:
    """Those of one item of an overview's `blade_loads`."""
    if item["at"] in ("root", "position"):
        return item["numbers"] or [0.0]
    return [output.span for output in model.outputs if output.kind == item["at"] and output.number in item["numbers"]]


def held_outputs(model: BladeModel, overview: Mapping[str, Any]) -> HeldOutputs:
    """`overview` is that of one of the model's load files."""
    body = body_pattern(model.body or "blade1")[0]
    items = [item for item in overview["blade_loads"] if body_pattern(item["body"] or "blade1")[0] == body]
    own = [item for item in items if item["source"].startswith(model.code)]
    if items and not own:
        code = items[0]["source"].split()[0]
        text = f"The blade loads are {code}'s, but the model's blade is {model.code}'s. Give the model that wrote them."
        return HeldOutputs((), (text,))
    complete = [item for item in own if len(item["components"]) == len(COMPONENTS)]
    spans = sorted({span for item in complete for span in _spans(model, item)})
    advice = [] if 0 in spans else [f"The files lack some of the six loads at the root. {_at_the_root(model)}"]
    inner, outer = max(pairwise([0.0, *spans, model.length]), key=lambda pair: pair[1] - pair[0])
    if outer - inner > _LONGEST_STRETCH * model.length:
        advice.append(f"No output between {inner:.3g} and {outer:.3g} m has all six loads. {_along_the_span(model)}")
    for name, cure in (_HAWC2_OPERATING if model.code == "HAWC2" else _FAST_OPERATING).items():
        if overview["operating"][name] is None:
            advice.append(f"The files lack the {name.replace('_', ' ')}, by which the loads are checked: {cure}.")
    return HeldOutputs(tuple(spans), tuple(advice))
