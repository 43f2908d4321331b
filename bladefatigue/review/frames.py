"""Results as DataFrames: by section, by point and by file."""

from typing import TYPE_CHECKING

import numpy as np

from bladefatigue.results import ResultData
from bladefatigue.results.groups import assessed_points, point_groups
from bladefatigue.results.lives import life_years
from bladefatigue.results.records import PLY_COMPONENTS, Section

if TYPE_CHECKING:
    import pandas as pd


def section_frame(results: ResultData) -> "pd.DataFrame":
    """Bending and torsional stiffness are those of the free section: the inverse of its compliance's diagonal."""
    import pandas as pd

    rows = {}
    for name, section in results.sections.items():
        structure = section.structure
        compliance, (x, y) = np.linalg.inv(structure.stiffness), structure.tension_centre
        pull = np.array([0.0, 0.0, 1.0, y, -x, 0.0])  # a unit axial force at the tension centre
        rows[name] = {
            "span": structure.span,
            "twist": structure.twist,
            "mass_per_length": structure.mass_per_length,
            "EA": 1 / (pull @ compliance @ pull),
            "EI_edge": 1 / compliance[3, 3],
            "EI_flap": 1 / compliance[4, 4],
            "GJ": 1 / compliance[5, 5],
        }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("section")


def point_frame(results: ResultData, section: Section) -> "pd.DataFrame":
    import pandas as pd

    structure, points = section.structure, section.structure.points
    layers = [structure.mesh.layers[number] for number in points.layer]
    groups = [structure.groups[number] for number in point_groups(section)]
    columns = {
        "material": [group.material for group in groups],
        "mode": [group.mode for group in groups],
        "component": [PLY_COMPONENTS[number] for number in points.component],
        "layer": [layer.name for layer in layers],
        "part": [layer.part for layer in layers],
        "x": points.xy[:, 0],
        "y": points.xy[:, 1],
        "damage": section.damage,
        "life_years": life_years(section.damage, section.exposure, results.run.lifetime.design_life),
        "static_exposure": section.exposure,
        "assessed": assessed_points(section),
    }
    return pd.DataFrame(columns).rename_axis("point")


def file_frame(results: ResultData) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(vars(results.run.files)).rename_axis("file")
