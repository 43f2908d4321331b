"""A record of power production beside the loads that the blade's own mass must cause.

Outboard of a span s, let M be the mass and S its first moment about s. On a hub of radius R that turns at Ω,

    the mean axial force is Ω² (S + (R + s) M), and
    the moment in the rotor's plane swings once a revolution with the amplitude g S.

Cone and tilt change these by under 2 % and are left out.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from bladefatigue.beam.mass import MassDistribution
from bladefatigue.common.arrays import Floats
from bladefatigue.job.sources import Station
from bladefatigue.loads import Record, turn

GRAVITY = 9.81  # m/s²
# Sound simulations of the NREL 5 MW and IEA 15 MW give 0.95 to 1.2. Loads that are too low are the danger.
LOWEST, HIGHEST = 0.8, 1.4
# The wind swings the moment in the rotor's plane too, and pitch turns some of the flapwise swing into it. Together
# that is up to about this share of the flapwise swing.
_FROM_THE_WIND = 0.4
_BENT = 0.1  # rad: by about this slope of a bent blade, its thrust has a part along z
_FEWEST_REVOLUTIONS = 2


@dataclass(frozen=True)
class Ratio:
    """A simulated load over the one that the mass must cause."""

    span: float
    value: float
    allowance: float = 0.0  # how much of `value` may have other causes

    @property
    def fits(self) -> bool:
        return LOWEST - self.allowance <= self.value <= HIGHEST + self.allowance


@dataclass(frozen=True)
class Ratios:
    """From the root outward. A load that the job takes as zero has none."""

    centrifugal: list[Ratio]
    weight: list[Ratio]

    @property
    def fit(self) -> bool:
        return all(ratio.fits for ratio in (*self.centrifugal, *self.weight))


def _rotation(record: Record) -> tuple[Floats, float] | None:
    """The rotor's angle (rad) and its mean squared speed (rad²/s²). None unless it is known to turn."""
    steps = np.diff(record.time)
    if record.azimuth is not None:
        angle = np.unwrap(record.azimuth)
    elif record.rotor_speed is not None:
        angle = np.append(0.0, np.cumsum(steps * (record.rotor_speed[1:] + record.rotor_speed[:-1]) / 2))
    else:
        return None
    if abs(angle[-1] - angle[0]) < 2 * math.pi * _FEWEST_REVOLUTIONS:
        return None
    speed = np.diff(angle)[steps > 0] / steps[steps > 0] if record.rotor_speed is None else record.rotor_speed
    return angle, float(np.mean(speed**2))


def load_ratios(
    record: Record, stations: Mapping[str, Station], mass: MassDistribution, hub_radius: float
) -> Ratios | None:
    """Of the first blade that the record holds. None if it does not show a turning rotor."""
    if (rotation := _rotation(record)) is None:
        return None
    angle, speed_squared = rotation
    harmonics = np.linalg.pinv(np.column_stack([np.ones_like(angle), np.cos(angle), np.sin(angle)]))[1:]
    ratios = Ratios([], [])
    for name, station in sorted(stations.items(), key=lambda item: item[1].span):
        loads, span = record.loads[name][0], station.span
        zero = set(station.point.zero if station.point else ())
        outboard, moment = mass.moment(0, span), mass.moment(1, span)
        if "Fz" not in zero:
            centrifugal = speed_squared * (moment + (hub_radius + span) * outboard)
            shear, _, axial = loads[:3].mean(axis=1) / centrifugal
            ratios.centrifugal.append(Ratio(span, float(axial), _BENT * abs(float(shear))))
        if "Mx" not in zero:
            untwisted = turn(loads[3], loads[4], -math.radians(station.twist))
            in_plane, flapwise = (float(np.hypot(*harmonics @ one)) / (GRAVITY * moment) for one in untwisted)
            ratios.weight.append(Ratio(span, in_plane, _FROM_THE_WIND * flapwise))
    return ratios
