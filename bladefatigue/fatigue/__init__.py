"""S-N data, constant-life diagrams, safety factors and the damage kernel."""

from bladefatigue.counting import Counting
from bladefatigue.fatigue.boerstra import Boerstra
from bladefatigue.fatigue.criterion import Criterion
from bladefatigue.fatigue.damage import batch_damage, plain_damage, point_damage
from bladefatigue.fatigue.diagrams import Curve, Diagram, LinearGoodman, PlainCurve, ShiftedGoodman
from bladefatigue.fatigue.factors import GAMMA_M0, Factors, gl_factors
from bladefatigue.fatigue.kernel.batch import Batch, Part
from bladefatigue.fatigue.piecewise import PiecewiseLinear
from bladefatigue.fatigue.strength_loss import StrengthLoss

__all__ = [
    "GAMMA_M0",
    "Batch",
    "Boerstra",
    "Counting",
    "Criterion",
    "Curve",
    "Diagram",
    "Factors",
    "LinearGoodman",
    "Part",
    "PiecewiseLinear",
    "PlainCurve",
    "ShiftedGoodman",
    "StrengthLoss",
    "batch_damage",
    "gl_factors",
    "plain_damage",
    "point_damage",
]
