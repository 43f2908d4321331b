"""ElastoDyn's main input file, and the blade file that it names."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.loads.models.blade_model import BladeModel, ModelOutput, Properties
from bladefatigue.loads.models.fast_input import FastInput

MAX_NODES = 999  # channel names have three digits for the node


def blade_table(file: FastInput) -> dict[str, Floats]:
    """The columns of a blade file, by their names in lower case. Which there are differs between versions."""
    count = file.whole("NBlInpSt", 1, 100_000)
    heading = file.heading("BlFract", "StrcTwst")
    names = re.findall(r"\w+", re.split("[!#]", file.lines[heading])[0].lower())
    columns = dict(zip(names, file.rows(heading + 2, count, len(names), "the table").T, strict=True))
    file.check_fractions("BlFract", columns["blfract"])
    return columns


def _properties(file: FastInput, table: dict[str, Floats], length: float) -> Properties | None:
    """As ElastoDyn uses them, which is times the file's adjustment factors."""
    factors = {"bmassden": "AdjBlMs", "flpstff": "AdjFlSt", "edgstff": "AdjEdSt"}
    if not set(factors) <= set(table):
        return None
    values = np.array([table[column] * (file.optional(factor) or 1.0) for column, factor in factors.items()])
    if np.any(values <= 0):
        raise file.error("a mass or stiffness in the table is not above zero. Correct it.")
    fractions = table["blfract"]
    if len(fractions) == 1:  # a uniform blade
        fractions, values = np.array([0.0, 1.0]), np.repeat(values, 2, axis=1)
    return Properties(fractions * length, *values)


def with_rotor(model: BladeModel, file: FastInput) -> BladeModel:
    """The model with the hub radius, cone and tilt of ElastoDyn's main file, whose angles count downwind."""
    cone, tilt = (file.optional(name) for name in ("PreCone(1)", "ShftTilt"))
    return replace(
        model,
        hub_radius=file.optional("HubRad"),
        cone=None if cone is None else 0.0 - cone,
        tilt=None if tilt is None else 0.0 - tilt,
    )


def gauge_outputs(file: FastInput, count_name: str, list_name: str, nodes: list[ModelOutput]) -> list[ModelOutput]:
    """Gauge g is the node that entry g of a list names, in ElastoDyn and in BeamDyn."""
    count = file.whole(count_name, 0, 9)
    listed = file.numbers(list_name, count) if count else []
    indices = [file.checked_whole(f"an entry of {list_name}", node, 1, len(nodes)) - 1 for node in listed]
    return [replace(nodes[index], kind="gauge", number=gauge) for gauge, index in enumerate(indices, 1)]


def read_elastodyn(path: Path) -> BladeModel:
    """Node j lies (j - 0.5) (TipRad - HubRad) / BldNodes from the root, and its axes are twisted by StrcTwst."""
    file = FastInput(path)
    length = file.number("TipRad") - file.number("HubRad")
    if length <= 0:
        raise file.error("TipRad is not above HubRad. Correct them.")
    count = file.whole("BldNodes", 1, MAX_NODES)
    blade = FastInput(file.needed_file("BldFile(1)", "the twist of the outputs"))
    table = blade_table(blade)
    axis_spans, axis_twists = table["blfract"] * length, table["strctwst"]
    spans = (np.arange(count) + 0.5) / count * length
    nodes = [
        ModelOutput("node", number, float(span), float(np.interp(span, axis_spans, axis_twists)))
        for number, span in enumerate(spans, 1)
    ]
    model = BladeModel(
        "ElastoDyn",
        length,
        (*gauge_outputs(file, "NBlGages", "BldGagNd", nodes), *nodes),
        axis_spans,
        axis_twists,
        files=(path, blade.path),
        properties=_properties(blade, table, length),
        property_file=blade.path,
    )
    return with_rotor(model, file)
