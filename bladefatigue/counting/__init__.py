"""Turning points, rainflow cycles and the residue."""

from bladefatigue.counting.count import Counting, rainflow
from bladefatigue.counting.cycles import Cycles, Residue

__all__ = ["Counting", "Cycles", "Residue", "rainflow"]
