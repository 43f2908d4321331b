"""From a table of coupon tests to S-N curves, a diagram, a plot and a material block."""

from bladefatigue.coupons.columns import SHOWN_UNIT
from bladefatigue.coupons.fitting import FitOptions, FittedLaminate, fit_table
from bladefatigue.coupons.laminates import Laminate

__all__ = ["SHOWN_UNIT", "FitOptions", "FittedLaminate", "Laminate", "fit_table"]
