"""The trailing-edge adhesive and the web flanges of a windIO 2 blade, at one station."""

from collections.abc import Mapping
from contextlib import suppress

from bladefatigue.section.formats.windio.entry import Entry
from bladefatigue.section.formats.windio.parts import END, START
from bladefatigue.section.formats.windio.placement import OffGrid, Positions
from bladefatigue.section.formats.windio.structure import NARROWEST, THINNEST, Structure
from bladefatigue.section.geometry import Foot, TrailingEdgeBond
from bladefatigue.section.material import Material


def _arcs(positions: Positions, *references: Entry) -> tuple[float, float]:
    """Two arc fractions, rising. Raises OffGrid where they are not given, or lie on one another."""
    ties = (positions.parts.tie(one.find("anchor") or one) for one in references)  # windIO's guide has both forms
    low, high = sorted(positions.tied(tie, tie.handle) for tie in ties)
    if (high - low) * positions.perimeter.length < NARROWEST:
        raise OffGrid
    return low, high


def trailing_edge_bond(
    structure: Structure, positions: Positions, materials: Mapping[str, Material]
) -> TrailingEdgeBond | None:
    if entry := structure.entry.find("trailing_edge_adhesive"):
        with suppress(OffGrid):
            suction = _arcs(positions, entry["anchor_ss_start"], entry["anchor_ss_end"])
            low, high = _arcs(positions, entry["anchor_ps_start"], entry["anchor_ps_end"])
            pressure = (high, 1.0) if low == 0 else (low, high)  # `TE` is at both 0 and 1
            return TrailingEdgeBond(materials[structure.material(entry)], suction=suction, pressure=pressure)
    return None


def web_feet(
    structure: Structure, web: Entry, ends: tuple[float, float], positions: Positions, materials: Mapping[str, Material]
) -> tuple[Foot, ...]:
    """`ends` are the web's arc fractions on the suction and the pressure side."""
    feet: dict[str, Foot] = {}
    for flange in web["flanges"].items() if "flanges" in web else ():
        thickness = flange["bondline"]["thickness"].curve().or_zero(positions.fraction)
        side = flange["side"].choice(["suction", "pressure", "both"], "side")
        try:
            arc = _arcs(positions, flange[START], flange[END])
        except OffGrid:
            continue
        if thickness < THINNEST:
            continue
        adhesive = materials[structure.material(flange["bondline"])]
        # A flange on both sides has its anchors on one. On the other it lies likewise about the web's end.
        opposite = (sum(ends) - arc[1], sum(ends) - arc[0])
        suction, pressure = sorted([arc, opposite]) if side == "both" else (arc, arc)
        for foot in (
            Foot("suction", adhesive, thickness, arc=suction),
            Foot("pressure", adhesive, thickness, arc=pressure),
        ):
            if side in (foot.side, "both") and feet.setdefault(foot.side, foot) is not foot:
                raise flange.error(f"the web has two flanges on the {foot.side} side. Write one T flange over both.")
    return tuple(feet.values())
