"""The stress in bond lines beside the closed forms of thin-walled box beams, and bonds on published blades."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.common import print_table
from bladefatigue.common.arrays import Floats
from bladefatigue.common.errors import InputError
from bladefatigue.common.layout import figure
from bladefatigue.job.inputs.blade import windio_blade
from bladefatigue.section.geometry import BOND_NAME, Foot, Geometry, Layer, TrailingEdgeBond, Web
from bladefatigue.section.material import elastic_material
from bladefatigue.section.mesher import mesh_section
from bladefatigue.section.outline import airfoil_outline
from bladefatigue.section.points import assessment_points
from bladefatigue.section.solver import solve
from validation.files import shared_folder

WALL = elastic_material("wall", 1900, E=20e9, nu=0.3)[0]
ADHESIVE = elastic_material("adhesive", 1100, E=4.56e9, nu=0.3)[0]
CHORD, HEIGHT, THICKNESS = 1.0, 0.4, 0.002  # of the box, outside, and of all its walls
WIDTH, BOND_LINE = 0.04, 0.001  # of a foot
BOND_LENGTH = 0.01
BOX = airfoil_outline(np.array([(1, 0.2), (0, 0.2), (0, -0.2), (1, -0.2)]), CHORD, 0.5)
FX, MX, MY, MZ = 0, 3, 4, 5
AXIAL, THROUGH = 0, 4  # the stress along the span, and the shear 13 through the bond line


def _bond(geometry: Geometry, name: str) -> tuple[Floats, Floats, Floats]:
    """The mean stress (6, 6) of the bond of that name, and the positions and stresses of its other points."""
    mesh = mesh_section(geometry)
    points = assessment_points(mesh, solve(mesh))
    its = np.array([layer.bond and layer.name == name for layer in mesh.layers])[points.layer]
    (mean,) = points.stress[its & points.bond_mean]
    return mean, points.xy[its & ~points.bond_mean], points.stress[its & ~points.bond_mean]


def _web_foot() -> list[tuple[str, float, float]]:
    """A box with a web in its middle, under a shear force along the web.

    Let q0 be the flow at the middle of each outer wall. Equilibrium then gives the flow everywhere, and q0 follows
    from the warping being continuous round a cell. That includes the term of Saint-Venant's flexure for the Poisson
    contraction, which thin-walled theory often drops: in this wide box it is 13 % of the flow in the bond.
    """
    feet = tuple(Foot(side, ADHESIVE, BOND_LINE, WIDTH) for side in ("suction", "pressure"))
    web = Web("web", (Layer("web", WALL, THICKNESS),), (0.5, 0.5), feet=feet)
    mean, xy, stress = _bond(Geometry(BOX, (Layer("wall", WALL, THICKNESS),), (web,)), "web bond line (suction side)")

    t, half, arm = THICKNESS, (CHORD - THICKNESS) / 2, (HEIGHT - THICKNESS) / 2
    bond_arm, flange_arm, web_arm = arm - t / 2 - BOND_LINE / 2, arm - 3 * t / 4 - BOND_LINE, arm - t - BOND_LINE
    bond_area, flange_area = WIDTH * BOND_LINE * ADHESIVE.E1 / WALL.E1, WIDTH * t / 2
    inertia = 4 * half * t * arm**2 + 2 * t * (2 * arm**3 + web_arm**3) / 3
    inertia += 2 * (bond_area * bond_arm**2 + flange_area * flange_arm**2)
    # Along half a cell the flow falls by the first moment passed, over the inertia.
    at_corner, along_top = t * arm**2 / 2 / inertia, t * half * arm / inertia
    foot = (bond_area * bond_arm + flange_area * flange_arm) / inertia
    in_web = t * web_arm**2 / 3 / inertia  # its mean rise from the foot inward
    outer_loss = arm * at_corner / 3 + half * (at_corner + along_top / 2)
    inner_gain = web_arm * (2 * (at_corner + along_top) + foot + in_web)
    contraction = WALL.nu12 / (1 + WALL.nu12) * t * arm * half**2 / 2 / inertia
    q0 = (outer_loss + inner_gain + contraction) / (arm + half + 2 * web_arm)
    flow = 2 * (at_corner + along_top - q0) + bond_area * bond_arm / 2 / inertia
    outermost = xy[:, 0].argmax()
    strain = xy[outermost, 0] / (WALL.E1 * inertia)
    return [
        ("Web foot: shear under Fx", abs(mean[THROUGH, FX]), abs(flow) / WIDTH),
        ("Web foot: axial stress under My", -stress[outermost, AXIAL, MY], ADHESIVE.E1 * strain),
    ]


def _trailing_edge() -> list[tuple[str, float, float]]:
    """A box whose aft wall is adhesive alone, under a torque (Bredt's formula) and an edgewise moment."""
    half_flat = HEIGHT / 2 / (2 * (CHORD + HEIGHT))  # as a fraction of the perimeter
    channel = Layer("wall", WALL, THICKNESS, arc=(half_flat, 1 - half_flat))
    bond = TrailingEdgeBond(ADHESIVE, BOND_LENGTH)
    mean, xy, stress = _bond(Geometry(BOX, (channel,), trailing_edge_bond=bond), BOND_NAME)

    t, width, height = THICKNESS, THICKNESS + BOND_LENGTH, HEIGHT - THICKNESS  # the adhesive also stands in the opening
    enclosed = (CHORD - t / 2 - width / 2) * height
    stiffness = np.array(
        [WALL.E1 * t * (HEIGHT - 2 * t), 2 * WALL.E1 * t * CHORD, ADHESIVE.E1 * width * (HEIGHT - 2 * t)]
    )
    y, length = np.array([t - CHORD, 0, CHORD - width]) / 2, np.array([t, CHORD, width])
    centre = stiffness @ y / stiffness.sum()
    bending = stiffness @ ((y - centre) ** 2 + length**2 / 12)
    aftmost = xy[:, 1].argmax()
    strain = (xy[aftmost, 1] - centre) / bending
    return [
        ("Trailing edge: shear under Mz", abs(mean[THROUGH, MZ]), 1 / (2 * enclosed * width)),
        ("Trailing edge: axial stress under Mx", stress[aftmost, AXIAL, MX], ADHESIVE.E1 * strain),
    ]


def comparisons() -> list[tuple[str, float, float]]:
    """What is compared, our stress per unit load, and the closed form's."""
    return _web_foot() + _trailing_edge()


def with_bonds(geometry: Geometry) -> Geometry:
    """With 150 mm of adhesive in the trailing edge, at least 3 mm thick, and feet 150 mm wide on 5 mm."""
    feet = tuple(Foot(side, ADHESIVE, 0.005, 0.15) for side in ("suction", "pressure"))
    webs = tuple(replace(web, feet=feet) for web in geometry.webs)
    return replace(geometry, webs=webs, trailing_edge_bond=TrailingEdgeBond(ADHESIVE, 0.15, thickness=0.003))


def _sweep(file: Path) -> list[object]:
    """Every hundredth of a blade's span with bonds added: how many solve, and how many hold all their bonds."""
    blade, solved, complete = windio_blade(file)[0], 0, 0
    spans = np.linspace(0, blade.reach[1], 101)
    for span in spans:
        shape = blade.cut(span).shape
        assert isinstance(shape, Geometry)
        try:
            mesh = solve(mesh_section(with_bonds(shape))).mesh
        except InputError as error:
            print(f"\nREFUSED {file.name} at {span:.4g} m: {error}")
            continue
        solved += 1
        complete += sum(layer.bond for layer in mesh.layers) == 1 + 2 * len(shape.webs)
    return [file.stem, len(spans), solved, complete]


def main() -> None:
    print_table(
        "Bonds in thin-walled boxes: stress in Pa per N or N m",
        ["", "Ours", "Closed form", "Ratio"],
        [[name, figure(ours, 4), figure(exact, 4), f"{ours / exact:.4f}"] for name, ours, exact in comparisons()],
    )
    if files := sorted((shared_folder() / "public" / "blades" / "windio_v2").glob("IEA-*.yaml")):
        header = ["Blade", "Stations", "Solved", "With every bond"]
        print_table("Published blades with bonds added", header, [_sweep(file) for file in files])
