"""From a table of coupon tests to S-N curves, a plot and a material block."""

from bladefatigue.coupons.block import material_block
from bladefatigue.coupons.laminates import Laminate, fit_laminates
from bladefatigue.coupons.table import SHOWN_UNIT, read_coupons

__all__ = ["SHOWN_UNIT", "Laminate", "fit_laminates", "material_block", "read_coupons"]
