"""One small blade of our own, in both versions of windIO. The inner half is a tube, so positions have closed forms."""

import numpy as np
import yaml

from bladefatigue.section.formats.windio import read_windio

LENGTH, DIAMETER, TWIST = 40.0, 3.0, 10.0
PERIMETER = np.pi * DIAMETER


def curve(*values, grid=None):
    values = values * 2 if len(values) == 1 else values
    return {"grid": list(grid or np.linspace(0, 1, len(values)).tolist()), "values": [float(v) for v in values]}


def anchor(name, handle):
    return {"anchor": {"name": name, "handle": f"{handle}_nd_arc"}}


def coordinates(thickness, points=61):
    """A circle, or a symmetric NACA four-digit airfoil with its open trailing edge."""
    angle = np.linspace(0, 2 * np.pi, points)
    x = (1 + np.cos(angle)) / 2
    half = 5 * thickness * (0.2969 * np.sqrt(x) - 0.126 * x - 0.3516 * x**2 + 0.2843 * x**3 - 0.1015 * x**4)
    y = np.sin(angle) / 2 if thickness == 1 else np.where(angle < np.pi, half, -half)
    return {"x": x.round(6).tolist(), "y": y.round(6).tolist()}


def materials():
    glass = {"name": "glass", "orth": 1, "rho": 1900, "E": [3e10, 1.4e10, 1.2e10], "G": [7e9, 4e9, 3.5e9]}
    glass |= {"nu": [0.4, 0.3, 0.35], "Xt": [6e8, 8e7, 0], "Xc": [5e8, 0, 0], "S": [0, 0, 0], "m": 10}
    foam = {"name": "foam", "orth": 0, "rho": 130, "E": 1.3e8, "nu": 0.3}
    return [glass, foam, {"name": "steel", "orth": 0, "rho": 7800, "E": 2e11, "nu": 0.3}]


def _layer(name, material, thickness, **keys):
    return {"name": name, "material": material, "thickness": curve(thickness)} | keys


def _axis():
    return {"x": curve(0), "y": curve(0), "z": curve(0, LENGTH)}


def version_1():
    shape = {"airfoil_position": {"grid": [0, 0.5, 1], "labels": ["round", "round", "thin"]}}
    shape |= {"chord": curve(DIAMETER), "twist": curve(np.radians(TWIST)), "pitch_axis": curve(0.5)}
    cap = {"side": "suction", "width": curve(0.6), "offset_y_pa": curve(0), "rotation": {"fixed": "twist"}}
    layers = [
        _layer("skin", "glass", 0.03),
        _layer("cap", "glass", 0.02, **cap),
        _layer("strip", "glass", 0.005, start_nd_arc={"fixed": "TE"}, width=curve(0.3)),
        _layer("core", "foam", 0.02, start_nd_arc={"fixed": "strip"}, end_nd_arc={"fixed": "cap"}),
        _layer("wall", "glass", 0.01, web="spar"),
    ]
    webs = [{"name": "spar", "offset_y_pa": curve(0), "rotation": {"fixed": "twist"}}]
    blade = {"outer_shape_bem": shape | {"reference_axis": _axis()}}
    blade |= {"internal_structure_2d_fem": {"webs": webs, "layers": layers}}
    airfoils = [
        {"name": name, "relative_thickness": thickness, "coordinates": coordinates(thickness)}
        for name, thickness in (("round", 1), ("thin", 0.3))
    ]
    return {"components": {"blade": blade}, "airfoils": airfoils, "materials": materials()}


def version_2():
    """The same as version 1 over the tube."""
    middle, half_cap = 0.25 - TWIST / 360, 0.3 / PERIMETER
    placed = [{"name": name, "spanwise_position": at} for name, at in (("round", 0), ("round", 0.5), ("thin", 1))]
    shape = {"chord": curve(DIAMETER), "twist": curve(TWIST), "section_offset_y": curve(DIAMETER / 2)}
    shape |= {"rthick": curve(1, 1, 0.3), "airfoils": placed}
    anchors = [
        {"name": "cap", "start_nd_arc": curve(middle - half_cap), "end_nd_arc": curve(middle + half_cap)},
        {"name": "strip", "start_nd_arc": anchor("TE", "start"), "end_nd_arc": curve(0.3 / PERIMETER)},
        {"name": "spar", "start_nd_arc": curve(middle), "end_nd_arc": curve(middle + 0.5)},
    ]

    def edges(name):
        return {"start_nd_arc": anchor(name, "start"), "end_nd_arc": anchor(name, "end")}

    layers = [
        _layer("skin", "glass", 0.03, **edges("TE")),
        _layer("cap", "glass", 0.02, **edges("cap")),
        _layer("strip", "glass", 0.005, **edges("strip")),
        _layer("core", "foam", 0.02, start_nd_arc=anchor("strip", "end"), end_nd_arc=anchor("cap", "start")),
        _layer("wall", "glass", 0.01, web="spar", **edges("height")),
    ]
    height = {"name": "height", "start_nd_arc": curve(0), "end_nd_arc": curve(1)}
    structure = {"anchors": anchors, "webs": [{"name": "spar", "anchors": [height]} | edges("spar")], "layers": layers}
    airfoils = [
        {"name": name, "rthick": thickness, "coordinates": coordinates(thickness)}
        for name, thickness in (("round", 1), ("thin", 0.3))
    ]
    blade = {"reference_axis": _axis(), "outer_shape": shape, "structure": structure}
    return {"windIO_version": "2.0", "components": {"blade": blade}, "airfoils": airfoils, "materials": materials()}


def blade_of(data):
    return data["components"]["blade"]


def structure_of(data):
    return blade_of(data).get("structure") or blade_of(data)["internal_structure_2d_fem"]


def layer_of(data, name):
    return next(layer for layer in structure_of(data)["layers"] if layer["name"] == name)


def save(data, folder):
    path = folder / "blade.yaml"
    path.write_text(yaml.safe_dump(data, default_flow_style=None, sort_keys=False))
    return path


def station(path, fraction):
    blade = read_windio(path)
    return blade.station(fraction, blade.elastic_materials()[0])
