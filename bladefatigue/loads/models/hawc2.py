"""A HAWC2 model: its blade body, and the section loads that its `output` blocks ask for.

HAWC2 has x to the leading edge and y to the suction side, and its twist is positive about +z, away from feather.
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError, Note, assumption, doubt
from bladefatigue.loads.models.blade_model import (
    BladeModel,
    Centre,
    HalfChordLine,
    ModelOutput,
    Properties,
    arc_lengths,
)
from bladefatigue.loads.models.hawc2_rotor import centre_line, cone_and_tilt, find_body, hub_radius
from bladefatigue.loads.models.htc import Block, Command, Htc
from bladefatigue.loads.models.st_file import bending_stiffness, read_st

_ELEMENT_AXES = ("local", "local_element")  # turned by the structural pitch as well as by the twist
_CENTRES: dict[str, Centre] = {"c2def": "half_chord", "default": "elastic_centre", "elastic": "elastic_centre"}


@dataclass(frozen=True, eq=False)
class _Blade:
    name: str
    spans: Floats  # m, of the c2_def sections
    twists: Floats  # deg towards feather, at `spans`
    node_spans: Floats
    table: dict[str, Floats] | None  # the st file's set, with r stretched to the body's length as HAWC2 does

    def twist(self, span: float) -> float:
        return float(np.interp(span, self.spans, self.twists))

    def element_twist(self, element: int) -> float:
        """Of the principal axes at the middle of an element, which counts from 1."""
        middle = float(self.node_spans[element - 1 : element + 1].mean())
        pitch = np.interp(middle, self.table["r"], self.table["pitch"]) if self.table else 0.0
        return self.twist(middle) - float(pitch)


def _blade_body(htc: Htc) -> tuple[str, Block]:
    """The body that carries the aerodynamics of blade 1, or else the one that is named like it."""
    links = [link.word(2) for aero in htc.top.blocks("aero") for link in aero.all("link") if link.word(0) == "1"]
    for name in links or ("blade1", "blade_1", "blade"):
        if body := find_body(htc, name):
            return name, body
    cure = "Give the model's main htc file."
    if htc.absent:
        cure = (
            f"It continues in {', '.join(htc.absent)}, which is not found. Keep the model's folders as HAWC2 ran them."
        )
    raise InputError(f"{htc.path}: there is no main_body called {links[0] if links else 'blade1'}. {cure}")


def _structure(htc: Htc, body: Block, length: float) -> tuple[Path, dict[str, Floats]] | tuple[None, None]:
    for block in body.blocks("timoschenko_input"):
        named, chosen = block.find("filename"), block.find("set")
        if named and (path := htc.named_file(named)):
            table = read_st(path, *(map(int, chosen.numbers(2)) if chosen else ()))
            return path, table | {"r": (table["r"] - table["r"][0]) / np.ptp(table["r"]) * length}
    return None, None


def _node_spans(body: Block, spans: Floats) -> Floats:
    given = body.find("node_distribution")
    if given is None or given.word(0) == "c2_def":
        return spans
    if given.word(0) != "uniform" or not 2 <= (count := given.numbers(1, skip=1)[0]) <= 10_000:
        raise given.error("this node_distribution is not known. Write c2_def, or uniform with a number of nodes.")
    return np.linspace(0, spans[-1], int(count))


def _requests(htc: Htc, blade: str, *sensors: str) -> list[Command]:
    """Those that go to the result files. A controller's `output` block lies deeper."""
    commands = [command for block in htc.top.children if block.name == "output" for command in block.all("mbdy")]
    return [command for command in commands if command.word(0) in sensors and command.word(1) == blade]


def _nodes(htc: Htc, blade: _Blade) -> list[ModelOutput]:
    """Every node. `mbdy momentvec BODY ELEMENT END AXES` gives loads about the elastic centre."""
    twists = {number: blade.twist(span) for number, span in enumerate(blade.node_spans, 1)}
    for request in _requests(htc, blade.name, "momentvec", "forcevec"):
        if request.word(4) in _ELEMENT_AXES:
            element, end = map(int, request.numbers(2, skip=2))
            if not 1 <= element < len(blade.node_spans) or end not in (1, 2):
                raise request.error(f"write an element from 1 to {len(blade.node_spans) - 1}, and then 1 or 2.")
            twists[element + end - 1] = blade.element_twist(element)
    return [
        ModelOutput("node", number, float(span), twists[number], "elastic_centre")
        for number, span in enumerate(blade.node_spans, 1)
    ]


def _positions(htc: Htc, blade: _Blade) -> tuple[list[ModelOutput], list[Note]]:
    """Those of `mbdy forcemomentvec_interp BODY CENTRE AXES DISTANCE SIGN`."""
    found: dict[float, ModelOutput] = {}
    faults = []
    for request in _requests(htc, blade.name, "forcemomentvec_interp"):
        span, sign = request.numbers(2, skip=4)
        element = int(np.clip(np.searchsorted(blade.node_spans, span), 1, len(blade.node_spans) - 1))
        twist = blade.element_twist(element) if request.word(3) in _ELEMENT_AXES else blade.twist(span)
        centre = _CENTRES.get(request.word(2), "elastic_centre")
        output = ModelOutput("position", span, span, twist, centre, -1 if sign < 0 else 1)
        first = found.setdefault(span, output)
        if request.word(2) not in _CENTRES or abs(sign) != 1:
            faults.append(f"{request.where}: the loads are read as if about the elastic centre, with a factor of ±1.")
        elif (first.centre, first.sign) != (output.centre, output.sign):
            faults.append(f"{request.where}: the loads at {span:g} m are asked for with two centres or signs.")
    cure = "Ask for each position once, about c2def or default, with the factor 1."
    return [found[span] for span in sorted(found)], [doubt("load_channels", f"{text} {cure}") for text in faults[:1]]


def _half_chord_line(line: Floats, table: dict[str, Floats] | None) -> HalfChordLine:
    # Out of the rotor's plane, c2_def holds the prebend too. So only its x tells how far back the half chord lies.
    towards_trailing_edge = -line[:, 0] / np.cos(np.radians(line[:, 3]))
    from_pitch_axis = np.column_stack([np.zeros(len(line)), towards_trailing_edge])
    if table is None:
        return HalfChordLine(from_pitch_axis, np.zeros(1), np.zeros((1, 2)))
    return HalfChordLine(from_pitch_axis, table["r"], np.column_stack([table["y_e"], -table["x_e"]]))


def _output_start(htc: Htc) -> float | None:
    times = (command for block in htc.top.children if block.name == "output" for command in block.all("time"))
    return next((command.numbers(1)[0] for command in times), None)


def _notes_without_structure(htc: Htc, blade: _Blade) -> list[Note]:
    text = f"{htc.path}: the st file of {blade.name} is not found, so its mass and stiffness are not known"
    requests = _requests(htc, blade.name, "momentvec", "forcevec", "forcemomentvec_interp")
    if any(word.lower() in _ELEMENT_AXES for request in requests for word in request.words):
        return [doubt("load_channels", f"{text}, nor how the elements' local axes are turned. Put the file back.")]
    return [assumption(f"{text}. Its elastic centre is taken to lie at half chord.")]


def read_hawc2(path: Path) -> BladeModel:
    """Spans are measured along the half-chord line, in straight pieces between the sections of c2_def."""
    htc = Htc(path)
    name, body = _blade_body(htc)
    line = centre_line(body)
    spans = arc_lengths(line[:, :3])
    if np.any(np.diff(spans) <= 0):
        raise InputError(f"{body.where}: two sections of the body's c2_def lie at one point. Remove one.")
    st_path, table = _structure(htc, body, spans[-1])
    blade = _Blade(name, spans, 0.0 - line[:, 3], _node_spans(body, spans), table)
    positions, notes = _positions(htc, blade)
    cone, tilt = cone_and_tilt(htc, name)
    return BladeModel(
        "HAWC2",
        float(spans[-1]),
        (*_nodes(htc, blade), *positions),
        spans,
        blade.twists,
        files=(*htc.files, *([st_path] if st_path else [])),
        properties=Properties(table["r"], table["m"], *bending_stiffness(table).T) if table else None,
        property_file=st_path,
        half_chord_line=_half_chord_line(line, table),
        body=name,
        hub_radius=hub_radius(htc, name),
        cone=cone,
        tilt=tilt,
        output_start=_output_start(htc),
        notes=(*notes, *([] if table else _notes_without_structure(htc, blade))),
    )
