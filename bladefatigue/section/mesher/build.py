"""From a geometry to a checked mesh."""

from dataclasses import replace

import numpy as np

from bladefatigue.section.geometry import Geometry, Layer
from bladefatigue.section.mesh import Mesh, MeshLayer
from bladefatigue.section.mesher import sizing
from bladefatigue.section.mesher.account import check_areas, removal_notes
from bladefatigue.section.mesher.cells import quadratic_mesh
from bladefatigue.section.mesher.check import check_mesh
from bladefatigue.section.mesher.contour import trace
from bladefatigue.section.mesher.errors import MeshError
from bladefatigue.section.mesher.feet import PlacedFoot, foot_cells, place_feet
from bladefatigue.section.mesher.gap import find_gap
from bladefatigue.section.mesher.layup import lay_up
from bladefatigue.section.mesher.shell import build_shell
from bladefatigue.section.mesher.spine import find_spine
from bladefatigue.section.mesher.stations import place_stations
from bladefatigue.section.mesher.survey import Survey, survey_wall
from bladefatigue.section.mesher.trailing_edge import PlacedBond, bond_cells, check_bond, place_bond
from bladefatigue.section.mesher.wall import Wall
from bladefatigue.section.mesher.webs import PlacedWeb, place_webs, web_cells


def mesh_section(geometry: Geometry, element_size: float | None = None) -> Mesh:
    """Quadratic elements, each of one layer. The notes say what there was no room for.

    `element_size` (m) is the length of the longest elements, a hundredth of the perimeter by default.
    """
    contour = trace(geometry.outline)
    size, size_notes = sizing.chosen_size(geometry.outline, element_size)
    sizing.check_count(contour.length / size, size)
    layup = lay_up(contour, geometry)
    spine = find_spine(contour, layup)
    if geometry.trailing_edge_bond:
        check_bond(geometry.trailing_edge_bond, contour)
    gap = find_gap(contour, spine, layup, geometry)
    # Beside a steep step in a very thick wall, a spine that gives way fully can make two rays cross.
    for sharing in (1.0, 0.5, 0.0):
        wall = Wall(contour, spine, layup, gap, sharing)
        survey = survey_wall(wall)
        webs, web_notes = place_webs(wall, survey, geometry.webs, size)
        bond, bond_notes = place_bond(wall, survey, geometry.trailing_edge_bond, webs)
        feet, foot_notes = place_feet(wall, survey, geometry.webs, webs, bond.front if bond else None)
        mesh = _elements(wall, survey, webs, feet, bond, size)
        try:
            check_mesh(mesh)
            check_areas(mesh, wall, survey, webs, feet)
        except MeshError as error:
            fault = error
        else:
            notes = *size_notes, *layup.notes, *removal_notes(wall, survey), *web_notes, *bond_notes, *foot_notes
            bends = wall.rays(contour.tight_bends)
            return replace(mesh, notes=notes, details=wall.inner(bends)[~bends.full])
    cure = "Check the outline and the layers' thickness and edges there, or try another element_size."
    raise MeshError(f"the mesh fails its check: {fault} {cure}", fault.layer, fault.position)


def _elements(
    wall: Wall, survey: Survey, webs: list[PlacedWeb], feet: list[PlacedFoot], bond: PlacedBond | None, size: float
) -> Mesh:
    thickest = np.where(wall.layup.is_core, sizing.THICKEST_ROW, sizing.THICKEST_PLY_ROW)
    rows = sizing.whole(survey.rays.thickness.max(axis=0) / (thickest * size))
    under_webs = [foot for web in webs for foot in web.feet]
    ends = np.concatenate([bond.ends if bond else [], *(foot.ends for foot in feet)])
    stations = place_stations(wall, survey, under_webs, ends, bond.front[0] if bond else -1.0, size, rows)
    in_webs = sum(len(web.layer_of_row) * (len(web.heights) - 1) for web in webs)
    present = wall.rays(stations.arc).thickness > 0
    sizing.check_count(in_webs + ((present | np.roll(present, 1, axis=0)) @ rows).sum(), size)

    shell = build_shell(wall, survey, stations, rows.astype(int))
    nodes, parts = shell.nodes, [shell.cells]
    layers = [_meshed(wall.layup.layers[index], "shell") for index in np.argsort(wall.layup.written_order)]
    for index, web in enumerate(webs):
        under = stations.nearest(web.feet)
        stands_on = shell.inner[under]
        for foot in (foot for foot in feet if foot.web == index):
            nodes, cells, inner = foot_cells(foot, shell, stations, nodes, size, len(layers))
            stands_on[foot.side] = inner[under[foot.side]]
            parts.append(cells)
            layers += foot.mesh_layers
        nodes, cells = web_cells(web, nodes, stands_on, len(layers))
        parts.append(cells)
        layers += [_meshed(layer, web.name) for layer in web.layers]
    if bond:
        nodes, cells = bond_cells(bond, wall, shell, stations, nodes, size, len(layers))
        parts.append(cells)
        layers.append((bond.layer, 0.0))
    return quadratic_mesh(nodes, parts, layers)


def _meshed(layer: Layer, part: str) -> tuple[MeshLayer, float]:
    return MeshLayer(layer.name, layer.material, part, layer.stress_concentration), layer.angle
