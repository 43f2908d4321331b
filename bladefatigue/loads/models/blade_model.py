"""What an aeroelastic model says of its blade, whichever code it is written for."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np

from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import Note

Centre = Literal["axis", "half_chord", "elastic_centre"]


@dataclass(frozen=True)
class ModelOutput:
    """A place along the blade at which the model can write loads."""

    kind: Literal["gauge", "node", "position"]
    number: float  # of the gauge or node; for a position, metres from the root
    span: float  # m, along the blade's axis from its root
    twist: float  # deg towards feather, of the output's twisted axes
    centre: Centre = "axis"  # the point of the section that the moments are about
    sign: int = 1  # the factor with which the loads are written


@dataclass(frozen=True, eq=False)
class Properties:
    """Mass and bending stiffness at stations along a blade. They are linear in between."""

    spans: Floats  # m
    mass: Floats  # kg/m
    flap_stiffness: Floats  # N m², about the principal axis nearest the chord
    edge_stiffness: Floats  # N m², about the other one


@dataclass(frozen=True, eq=False)
class HalfChordLine:
    """HAWC2's blade axis. Points are (x, y) in the section frame, in m."""

    from_pitch_axis: Floats  # (stations, 2), at the model's `axis_spans`; right only for a blade without sweep
    elastic_spans: Floats
    elastic_centres: Floats  # (len(elastic_spans), 2), from the half chord


@dataclass(frozen=True, eq=False)
class BladeModel:
    """Blade 1 of an aeroelastic model. What its files do not say is None."""

    code: Literal["ElastoDyn", "BeamDyn", "HAWC2"]
    length: float  # m, along the blade's axis
    outputs: tuple[ModelOutput, ...]  # all that it could write, whether or not they are switched on
    axis_spans: Floats  # m
    axis_twists: Floats  # deg towards feather, at `axis_spans`
    files: tuple[Path, ...]  # all that were read, the given one first
    properties: Properties | None = None
    property_file: Path | None = None  # the blade's own file, which holds `properties`
    half_chord_line: HalfChordLine | None = None
    body: str | None = None  # HAWC2's name for the blade
    hub_radius: float | None = None  # m, from the rotor's apex to the blade's root
    cone: float | None = None  # deg, positive with the tips upwind
    tilt: float | None = None  # deg, positive with the shaft's upwind end raised
    output_start: float | None = None  # s of simulated time, before which nothing is written
    notes: tuple[Note, ...] = ()

    def twist_at(self, span: float) -> float:
        return float(np.interp(span, self.axis_spans, self.axis_twists))

    def reference_point(
        self, output: ModelOutput, span: float, half_chord: tuple[float, float] | None
    ) -> tuple[float, float]:
        """The point (x, y) of the section at `span` about which the output's moments are taken.

        `half_chord` is the middle of that section's chord. Without it, the blade is taken to have no sweep.
        """
        line = self.half_chord_line
        if output.centre == "axis" or line is None:
            return 0.0, 0.0
        point = _point_at(span, self.axis_spans, line.from_pitch_axis) if half_chord is None else np.array(half_chord)
        if output.centre == "elastic_centre":
            point = point + _point_at(span, line.elastic_spans, line.elastic_centres)
        return float(point[0]), float(point[1])


def _point_at(span: float, spans: Floats, points: Floats) -> Floats:
    return np.array([np.interp(span, spans, column) for column in points.T])


def flap_and_edge(bending: Floats) -> Floats:
    """The principal values (..., 2) of 2×2 bending stiffnesses about x and y: that nearest y, then that nearest x."""
    lower_first = np.linalg.eigvalsh(bending)
    return np.where((bending[..., 1, 1] <= bending[..., 0, 0])[..., None], lower_first, lower_first[..., ::-1])


def principal_bending(stiffness: Floats) -> Floats:
    """The flapwise and edgewise stiffness (..., 2) of 6×6 matrices in the section frame, with no other load acting.

    They are those about the principal axes through the tension centre, whatever point the matrices refer to.
    """
    return flap_and_edge(np.linalg.inv(np.linalg.inv(stiffness)[..., 3:5, 3:5]))


def arc_lengths(points: Floats) -> Floats:
    """The distance along straight lines through `points` (n, 3), from the first to each."""
    return np.concatenate([[0.0], np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))])
