"""Materials and sections for the tests of the mesher and the assessment points."""

from dataclasses import replace

import numpy as np

from bladefatigue.section.geometry import Foot, Geometry, Layer, TrailingEdgeBond, Web
from bladefatigue.section.material import elastic_material
from bladefatigue.section.outline import airfoil_outline, circle, cst_coordinates
from bladefatigue.section.solver.elements import quadrature

GELCOAT = elastic_material("gelcoat", 1235, E=3.44e9, nu=0.3)[0]
TRIAX = elastic_material("triax", 1850, E1=27.7e9, E2=13.65e9, G12=7.2e9, nu12=0.39)[0]
BIAX = elastic_material("biax", 1780, E1=13.6e9, E2=13.3e9, G12=11.8e9, nu12=0.49)[0]
CARBON = elastic_material("carbon", 1220, E1=114.5e9, E2=8.39e9, G12=5.99e9, nu12=0.27)[0]
GLASS = elastic_material("glass", 1920, E1=39.4e9, E2=15.14e9, G12=5.5e9, nu12=0.29)[0]
FOAM = elastic_material("foam", 200, E=0.256e9, G=22e6, nu=0.3)[0]
ADHESIVE = elastic_material("adhesive", 1100, E=4.56e9, nu=0.35)[0]


def airfoil(thickness=0.24, trailing_edge=0.0, chord=1.0):
    """A cambered airfoil of about that relative thickness."""
    half = 1.3 * thickness * np.array([1, 1, 0.9, 0.7])
    camber = np.array([0.02, 0.05, 0.1, 0.15])
    return airfoil_outline(cst_coordinates(camber + half, camber - half, trailing_edge), chord, 0.35)


def sandwich_web(name, x_over_c, face=0.002, core=0.01):
    layers = Layer(f"{name} fore", BIAX, face), Layer(f"{name} core", FOAM, core), Layer(f"{name} aft", BIAX, face)
    return Web(name, layers, x_over_c)


def blade_section(trailing_edge=0.005):
    """A chord of 1 m with caps, panels that meet in the tail, a trailing-edge strip and two webs."""
    layers = (
        Layer("gelcoat", GELCOAT, 1e-4),
        Layer("outer skin", TRIAX, 0.001),
        Layer("cap", CARBON, 0.012, x_over_c=(0.25, 0.45)),
        Layer("strip", GLASS, 0.002, x_over_c=(0.88, 0.97)),
        Layer("fore core", FOAM, 0.006, x_over_c=(0.03, 0.25)),
        Layer("aft core", FOAM, 0.02, x_over_c=(0.45, 0.97)),
        Layer("inner skin", TRIAX, 0.001),
    )
    webs = sandwich_web("fore web", (0.25, 0.25)), sandwich_web("aft web", (0.45, 0.45))
    return Geometry(airfoil(0.3, trailing_edge), layers, webs)


def layer_areas(mesh):
    areas = np.bincount(mesh.layer, quadrature(mesh)[1].sum(axis=1))
    return {layer.name: area for layer, area in zip(mesh.layers, areas, strict=True)}


def random_section(seed):
    """An outline from a thin tip to a round root, with a layup that may be far too thick for it."""
    rng = np.random.default_rng(seed)

    def spread(low, high):
        return float(np.exp(rng.uniform(np.log(low), np.log(high))))

    chord, thickness = spread(0.1, 8), spread(0.08, 0.7)
    outline = circle(chord) if rng.random() < 0.05 else airfoil_outline(_random_shape(rng, thickness), chord, 0.35)
    scale = chord * thickness * spread(0.1, 3)
    edges = [0.0, 1.0, *rng.uniform(0, 1, 4), rng.uniform(0.9, 1), rng.uniform(0, 0.05)]

    def stretch():
        ends = rng.choice(edges, 2, replace=False) + rng.choice([0, 0, 0, 1e-9, 1e-5, 1e-3], 2) * rng.normal(size=2)
        return tuple(ends.clip(0, 1).tolist())

    layers = [Layer("gelcoat", GELCOAT, scale * spread(1e-4, 3e-3)), Layer("outer", TRIAX, scale * spread(3e-3, 0.05))]
    for index in range(rng.integers(0, 7)):
        material = [CARBON, GLASS, FOAM, FOAM][rng.integers(4)]
        depth = scale * spread(0.003, 0.3 if material.core else 0.15) * (rng.random() > 0.1)
        side = [None, None, "suction", "pressure"][rng.integers(4)]
        place = {"arc": stretch()} if rng.random() < 0.3 else {"x_over_c": tuple(sorted(stretch())), "side": side}
        layers.append(Layer(f"layer {index}", material, depth, rng.choice([0, 30]), **place))
    if rng.random() < 0.8:
        layers.append(Layer("inner", TRIAX, scale * spread(3e-3, 0.05)))
    webs = []
    for index in range(rng.integers(0, 4)):
        at = 0.15 + 0.2 * index + rng.uniform(0, 0.1)
        at = next((edge for edge in edges if abs(edge - at) < 0.03), at)
        slant = rng.choice([0, rng.uniform(-1, 1) * min(0.03, thickness / 8)])
        face, core = chord * spread(2e-4, 3e-3), chord * spread(2e-3, 0.02)
        webs.append(sandwich_web(f"web {index}", (at - slant, at + slant), face, core))
    return Geometry(outline, tuple(layers), tuple(webs))


def _random_shape(rng, thickness):
    half = 1.3 * thickness * rng.uniform([0.5, 0.7, 0.6, 0.4, 0.05], [1.3, 1.3, 1.3, 1.2, 1.1])
    camber = rng.uniform(-0.1, 0.3, 5) * [thickness, 1, 1, 1, 1]
    flat = rng.choice([0, 0, 1e-4, 0.002, 0.01, 0.1 * thickness, 0.5 * thickness])
    points = cst_coordinates(camber + half, camber - half, flat)[:: rng.choice([1, 4, 12, 20])]
    return points.round(6) if len(points) < 200 else points


def bonded(geometry, length, width, thickness, towards="both", least=0.0):
    """The geometry with a trailing-edge bond of that length, and feet on every web."""
    feet = tuple(Foot(side, ADHESIVE, thickness, width, towards=towards) for side in ("suction", "pressure"))
    bond = TrailingEdgeBond(ADHESIVE, length, thickness=least) if length else None
    return replace(geometry, webs=tuple(replace(web, feet=feet) for web in geometry.webs), trailing_edge_bond=bond)


def random_bonded_section(seed):
    rng, geometry = np.random.default_rng(seed + 1), random_section(seed)
    length, width, thickness = geometry.outline.chord * rng.uniform([0.01, 0.03, 2e-4], [0.15, 0.08, 2e-3])
    towards = ["both", "leading_edge", "trailing_edge"][rng.integers(3)]
    geometry = bonded(geometry, length * (rng.random() < 0.8), width, thickness, towards, thickness * rng.integers(3))
    return replace(geometry, touching_sides=[None, None, "joined"][rng.integers(3)])
