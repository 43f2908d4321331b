"""The area of every material in the mesh against the layup, and the report of what there was no room for."""

import numpy as np

from bladefatigue.common.arrays import Bools, Floats
from bladefatigue.common.errors import Note, assumption, warning
from bladefatigue.section.mesh import Mesh
from bladefatigue.section.mesher.errors import MeshError
from bladefatigue.section.mesher.feet import PlacedFoot
from bladefatigue.section.mesher.survey import Survey
from bladefatigue.section.mesher.wall import Wall
from bladefatigue.section.mesher.webs import PlacedWeb
from bladefatigue.section.solver.elements import jacobians

_AREA_TOLERANCE = 0.02
_WORTH_A_NOTE = 1e-4  # of a layer's area
_WORTH_A_WARNING = 0.02  # of the shell's axial stiffness, lost with plies that have no room


def check_areas(mesh: Mesh, wall: Wall, survey: Survey, webs: list[PlacedWeb], feet: list[PlacedFoot]) -> None:
    """Each material must have the area of its layers, less what is reported as removed. Bonds fill what is left."""
    areas, allowed = _shell_areas(wall, survey)
    areas = np.concatenate([areas, *(web.areas for web in webs)])
    layers = [*wall.layup.layers, *(layer for web in webs for layer in web.layers)]
    for foot in feet:  # it adds its flange, and shortens its web
        flange, shortened = foot.layers[1:], webs[foot.web].layers
        layers += [*flange, *shortened]
        areas = np.append(areas, [layer.thickness * foot.width for layer in flange])
        areas = np.append(areas, [-layer.thickness * foot.height for layer in shortened])
    allowed = np.pad(allowed, (0, len(areas) - len(allowed))) + _AREA_TOLERANCE * abs(areas)
    meshed = np.bincount(mesh.layer, jacobians(mesh)[1].sum(axis=1)) * [not layer.bond for layer in mesh.layers]
    for material in dict.fromkeys(layer.material for layer in layers):
        its = np.array([layer.material == material for layer in layers])
        found = meshed @ [layer.material == material for layer in mesh.layers]
        if abs(found - areas @ its) > allowed @ its + 1e-5 * meshed.sum():
            name = layers[int((areas * its).argmax())].name
            raise MeshError(
                f"material '{material.name}' has {found:.4g} m² in the mesh but {areas @ its:.4g} m² in the layup, "
                f"most of it in layer '{name}'.",
                name,
            )


def _shell_areas(wall: Wall, survey: Survey) -> tuple[Floats, Floats]:
    """Each layer's thickness times its length at mid-depth, and by how much a right mesh may differ from that.

    The formula takes layers to stack along the normal. They stack along rays, which lean in a fan, and so an edge at
    some depth lies a little to one side. Where the sides are joined, the layers also fill the least gap.
    """
    contour, rays = wall.contour, survey.rays
    moment = rays.thickness * (np.cumsum(rays.thickness, axis=1) - rays.thickness / 2)
    shortening = 2 * np.tan(contour.turn / 2)
    at_points = moment[np.searchsorted(survey.arc, contour.arc)]
    areas = np.trapezoid(rays.thickness, survey.arc, axis=0) - shortening @ at_points

    lean = np.sqrt(np.maximum((rays.length / np.maximum(rays.reach, 1e-300)) ** 2 - 1, 0))
    moved_edges = np.maximum(lean[1:], lean[:-1]) @ abs(np.diff(moment, axis=0))
    filled = np.where(rays.full, abs(rays.reach / np.maximum(rays.thickness.sum(axis=1), 1e-300) - 1), 0)
    filling = np.trapezoid(filled[:, None] * rays.thickness, survey.arc, axis=0)
    return areas, moved_edges + filling + 0.1 * abs(shortening) @ at_points


def removal_notes(wall: Wall, survey: Survey) -> list[Note]:
    """How much of each layer there was no room for, and where."""
    rays, x_over_c = survey.rays, wall.contour.x_over_c(survey.arc)
    lost = rays.nominal - rays.thickness
    lost_areas, areas = np.asarray(np.trapezoid([lost, rays.nominal], survey.arc, axis=1))
    shares, is_core = lost_areas / areas, wall.layup.is_core

    def listed(chosen: Bools) -> str:
        return ", ".join(
            f"{100 * shares[i]:.3g} % of '{wall.layup.layers[i].name}' (x/c {_stretches(x_over_c, lost[:, i])})"
            for i in np.flatnonzero(chosen & (shares >= _WORTH_A_NOTE))
        )

    notes = []
    if cores := listed(is_core):
        notes.append(
            assumption(f"The laminates do not fit, so the core is thinned first: removed {cores}.", "cores thinned")
        )
    if plies := listed(~is_core):
        moduli = np.array([layer.material.E1 for layer in wall.layup.layers]) * ~is_core
        stiffness_lost = (lost_areas @ moduli) / (areas @ moduli)
        text = f"The innermost plies end where they have no room: removed {plies}."
        if stiffness_lost > _WORTH_A_WARNING or shares[~is_core].max() > 0.9:
            cure = (
                f"That is {100 * stiffness_lost:.2g} % of the shell's axial stiffness. Check their thickness and edges."
            )
            notes.append(warning(f"{text} {cure}", "plies cut"))
        else:
            notes.append(assumption(text, "plies cut"))
    if wall.sharing < 1:
        notes.append(
            assumption("Beside a steep step, the thicker side could not use all the room that the other left.")
        )
    if len(survey.joints) and rays.full.any():
        joined = _stretches(x_over_c, rays.full.astype(float))
        notes.append(
            assumption(f"The two sides are bonded where their laminates meet, at x/c {joined}.", "sides joined")
        )
    if (apart := rays.tight & ~rays.full & (wall.spine.place(survey.arc) < wall.gap.bond_front)).any():
        touching = _stretches(x_over_c, apart.astype(float))
        notes.append(assumption(f"The two sides touch at x/c {touching}, and are not joined there.", "sides apart"))
    return notes


def _stretches(x_over_c: Floats, amount: Floats) -> str:
    """The chord fractions at which there is an amount on either side, such as '0.000 to 0.010 and 0.881 to 0.976'."""
    found = np.sort(x_over_c[amount > 1e-6 * amount.max()].clip(0, 1))
    groups = np.split(found, np.flatnonzero(np.diff(found) > 0.005) + 1)
    return " and ".join(" to ".join(dict.fromkeys(f"{end:.3f}" for end in group[[0, -1]])) for group in groups)
