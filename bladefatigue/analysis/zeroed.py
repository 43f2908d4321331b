"""What is lost where a job takes some of the six loads as zero.

How large a zeroed load would have been is unknown. So each mode's stress is worked out under loads in the proportions
that are usual for a blade, with and without the zeroed ones.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bladefatigue.common.errors import Note, doubt
from bladefatigue.job.checked import Job
from bladefatigue.job.sources import Station
from bladefatigue.loads import COMPONENTS
from bladefatigue.results.groups import assessed_groups, lasts
from bladefatigue.results.records import Section
from bladefatigue.results.structure import Omission, Structure

# Forces are the bending moment over a lever of this many section widths. On the NREL 5 MW blade the levers of thrust
# and weight run from about ten widths at the root to three at two thirds of the span.
LEVER = 5.0
TORSION = 0.05  # of the bending moment
NEARLY_ALL = 0.95  # share of a mode's stress: with more than this zeroed, nothing is left to assess
NOTICEABLE = 0.15  # a stress that is this much too low makes the life about five times too long


def lost_shares(structure: Structure, station: Station) -> dict[tuple[str, str], float]:
    """For each material and mode, the share of its largest stress that the zeroed loads would give."""
    if not (station.point and station.point.zero):
        return {}
    force = 1 / (LEVER * np.ptp(structure.mesh.nodes, axis=0).max())
    usual = np.array([force, force, force, 1.0, 1.0, TORSION])
    kept = np.array([name not in station.point.zero for name in COMPONENTS])
    shares = {}
    for group in structure.groups:
        parts = np.abs(structure.points.unit_response[group.start : group.stop]) * usual
        if not group.detail and (whole := parts.sum(axis=1).max()) > 0:
            shares[group.material, group.mode] = float(1 - parts[:, kept].sum(axis=1).max() / whole)
    return shares


def _zeroed(station: Station) -> str:
    return ", ".join(station.point.zero if station.point else ())


def _is_unloaded(mode: str, share: float, station: Station) -> bool:
    """The axial force is small beside a blade's bending, but is a load of its own, as in a pull test."""
    pulled = mode != "shear" and station.point is not None and "Fz" not in station.point.zero
    return share > NEARLY_ALL and not pulled


def zeroed_load_doubts(structure: Structure, station: Station) -> list[Note]:
    """None where a bending moment is zeroed, since the loads then have a graver doubt of their own."""
    if station.point and {"Mx", "My"} & set(station.point.zero):
        return []
    notes = []
    for (material, mode), share in lost_shares(structure, station).items():
        if share > NOTICEABLE:
            outcome = "it cannot be assessed" if _is_unloaded(mode, share, station) else "its life is too long"
            text = (
                f"The loads that `zero` leaves out ({_zeroed(station)}) usually give about "
                f"{round(100 * share, -1):.0f} % of the {mode} stress in {material}, so {outcome}. "
                "Add those channels to the load files."
            )
            notes.append(doubt("zeroed_loads", text))
    return notes


def without_unloaded_modes(job: Job, sections: Sequence[Section]) -> list[Section]:
    """The sections, with the modes that zeroed loads drive marked as not assessed. One that fails even so stays."""
    marked = []
    for section in sections:
        station = job.stations[section.name]
        shares = lost_shares(section.structure, station)
        unloaded = tuple(
            Omission(group.material, group.mode, f"the loads that drive it are taken as zero ({_zeroed(station)})")
            for group in assessed_groups(section).values()
            if _is_unloaded(group.mode, shares.get((group.material, group.mode), 0.0), station)
            and lasts(section, group)
        )
        marked.append(replace(section, unloaded=unloaded))
    return marked
