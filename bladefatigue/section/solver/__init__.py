"""A mesh to the 6×6 stiffness, and to ply stress per unit load."""

from bladefatigue.section.solver.solution import SectionModel, Solution
from bladefatigue.section.solver.warping import solve

__all__ = ["SectionModel", "Solution", "solve"]
