"""A criterion of each kind, in MPa."""

from bladefatigue.fatigue import (
    Boerstra,
    Criterion,
    Curve,
    Factors,
    LinearGoodman,
    PiecewiseLinear,
    PlainCurve,
    ShiftedGoodman,
    StrengthLoss,
)

# Fitted to the MD2 coupons of Nijssen, R.P.L., "OptiDAT - fatigue of wind turbine materials database", regular updates
# via www.kc-wmc.nl.
MD2 = PiecewiseLinear(
    552.4,
    459.7,
    (
        Curve(0.5, 861.7, 10.54),
        Curve(0.1, 754.1, 10.13),
        Curve(-0.4, 870.8, 7.58),
        Curve(-1, 598.4, 8.42),
        Curve(-2.5, 703.8, 10.26),
        Curve(10, 475.8, 23.37),
        Curve(2, 610.5, 29.69),
    ),
)
BOERSTRA = Boerstra(600, 450, 250, 1e3, 10, 1.5, 0.8, D=500)
FACTORS = Factors(mean=1.5, amplitude=1.2)
NO_FACTORS = Factors(1, 1)

CRITERIA = {
    "shifted Goodman": Criterion(ShiftedGoodman(793.05, 542.49, 10), FACTORS),
    "odd m": Criterion(ShiftedGoodman(700, 700, 9), FACTORS),
    "fractional m": Criterion(ShiftedGoodman(500, 800, 13.7), FACTORS),
    "m below one": Criterion(ShiftedGoodman(500, 800, 0.6), FACTORS),
    "unsigned mean": Criterion(ShiftedGoodman(500, 800, 14), FACTORS, unsigned_mean=True),
    "linear Goodman": Criterion(LinearGoodman(552.4, 459.7, Curve(-1, 598.4, 8.42)), FACTORS),
    "plain curve": Criterion(PlainCurve(80, 2e6, 3), FACTORS),
    "knee": Criterion(PlainCurve(40, 2e6, 3, 5e6, 5, 600, 600), FACTORS),
    "piecewise": Criterion(MD2, FACTORS),
    "piecewise, unsigned": Criterion(MD2, FACTORS, unsigned_mean=True),
    "residual stress": Criterion(ShiftedGoodman(793.05, 542.49, 10), FACTORS, residual=40),
    "Boerstra": Criterion(BOERSTRA, FACTORS),
    "Boerstra, early loss": Criterion(BOERSTRA, FACTORS, strength_loss=StrengthLoss(0.25)),
    "Boerstra, fractional loss": Criterion(BOERSTRA, FACTORS, strength_loss=StrengthLoss(0.3, 2.6), residual=-20),
    "piecewise, loss": Criterion(MD2, FACTORS, strength_loss=StrengthLoss(0.25, 1)),
    "Goodman, loss": Criterion(ShiftedGoodman(793.05, 542.49, 10), FACTORS, strength_loss=StrengthLoss(1, 1)),
    "Goodman, loss, unsigned": Criterion(ShiftedGoodman(700, 700, 9), FACTORS, True, StrengthLoss(2, 2)),
}
